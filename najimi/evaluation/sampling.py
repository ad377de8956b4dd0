"""Seeded samples of text: from a corpus of any size, and from a trigram."""

import hashlib
import heapq
from collections.abc import Iterable

import numpy as np

from najimi.lm.arrayfile import Array
from najimi.lm.ngrams import LEVELS, last_word, locate, pack, without_first
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import END, ID_BITS, MAX_TOKENS, START
from najimi.text.sentence import Sentence

SEED = 2006
MAX_SENTENCE_WORDS = 200
MAX_REDRAWS = 30
BATCH = 2000


def sample_corpus(sentences: Iterable[Sentence], count: int) -> list[Sentence]:
    """Up to `count` sentences with distinct texts, shuffled, in one pass and bounded memory.

    They are those with the lowest hashes, so the corpus's order does not matter.
    """
    kept: dict[bytes, Sentence] = {}
    for sentence in sentences:
        if sentence.text:
            kept.setdefault(hashlib.blake2b(sentence.text.encode()).digest(), sentence)
        if len(kept) > 2 * count:
            kept = {key: kept[key] for key in heapq.nsmallest(count, kept)}
    return [kept[key] for key in heapq.nsmallest(count, kept)]


def sample_model(model: Trigram, words: int) -> list[list[str]]:
    """Sentences drawn from the model until they hold `words` words, their ends included."""
    sampler, tokens = Sampler(model), model.vocabulary.tokens
    sentences: list[list[str]] = []
    while True:
        for ids in sampler.sentences(BATCH):
            sentences.append([tokens[index] for index in ids])
            words -= len(ids) + 1
            if words <= 0:
                return sentences


class Sampler:
    """Draws the next word of many sentences at once."""

    def __init__(self, model: Trigram, seed: int = SEED) -> None:
        self._keys = model.ngrams.keys
        self._random = np.random.default_rng(seed)
        # The mass before each n-gram. A history's n-grams are adjacent, so it owns one stretch.
        self._before = [
            np.append(0, np.exp(model.log_p[level]).cumsum(dtype=np.float64)) for level in LEVELS
        ]

    def sentences(self, count: int) -> list[list[int]]:
        words = np.full((count, MAX_SENTENCE_WORDS + 1), END)
        words[:, 0] = START
        rows = np.arange(count)
        for at in range(1, MAX_SENTENCE_WORDS + 1):
            history = words[rows, max(at - 2, 0) : at]
            words[rows, at] = self._draw(pack(*history.T), history.shape[1])
            if not len(rows := rows[words[rows, at] != END]):
                break
        return [row[row != END].tolist() for row in words[:, 1:]]

    def following(self, first: Array, second: Array) -> Array:
        """A word after each pair of words."""
        return self._draw(pack(first, second), 2)

    def _draw(self, history: Array, level: int) -> Array:
        before, keys = self._before[level], self._keys[level]
        chance = self._random.random(len(history))
        if level == 0:
            return np.asarray(np.searchsorted(before[1:-1], chance * before[-1], "right"))
        first = np.searchsorted(keys, history << ID_BITS)
        last = np.searchsorted(keys, history << ID_BITS | MAX_TOKENS - 1, "right")
        rows = np.searchsorted(before, before[first] + chance, "right") - 1
        listed = rows < last
        words = np.empty_like(history)
        words[listed] = last_word(keys[rows[listed]])
        # Backing off covers only the words that the history does not list: draw until one comes.
        pending = np.flatnonzero(~listed)
        for _ in range(MAX_REDRAWS):
            if not len(pending):
                break
            words[pending] = self._draw(without_first(history[pending], level - 1), level - 1)
            pending = pending[locate(keys, pack(history[pending], words[pending]))[1]]
        return words

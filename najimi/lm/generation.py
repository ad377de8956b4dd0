"""Draws words from a trigram. It keeps little beside the model, which may be large and mapped."""

from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from najimi.jit import allocating_kernel
from najimi.lm.arrayfile import Array
from najimi.lm.mixture import Mixture
from najimi.lm.ngrams import LEVELS, last_word, locate, pack, without_first, without_last
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import END, ID_BITS, MAX_TOKENS, START, UNKNOWN

MAX_SENTENCE_WORDS = 200
MAX_REDRAWS = 30
BLOCK = 16
CHUNK = BLOCK << 14

_LAST_WORD = MAX_TOKENS - 1


class _Level(NamedTuple):
    """A history's n-grams are adjacent, so it owns one stretch of the level's whole mass."""

    keys: Array
    log_p: Array
    before: Array  # The mass before each block of n-grams.


class Sampler:
    def __init__(self, model: Trigram, seed: int) -> None:
        self._model, self.random = model, np.random.default_rng(seed)
        self._levels = tuple(_level(model.ngrams.keys[n], model.log_p[n]) for n in LEVELS)

    def sentences(self, count: int) -> list[list[int]]:
        words = np.full((count, MAX_SENTENCE_WORDS + 2), END)
        words[:, 1] = START
        rows = np.arange(count)
        for at in range(2, MAX_SENTENCE_WORDS + 2):
            words[rows, at] = self.following(words[rows, at - 2], words[rows, at - 1])
            if not len(rows := rows[words[rows, at] != END]):
                break
        return [row[row != END].tolist() for row in words[:, 2:]]

    def following(self, first: Array, second: Array) -> Array:
        """A word after each pair of words."""
        return _following(self._levels, first << ID_BITS | second, self.random)

    def preceding(self, words: Array) -> Array:
        """For each word, one that stood before it, drawn by how often. START where none did."""
        points = self.random.random(len(words)) * self._times_preceded[words]
        order = np.lexsort((points, words))
        drawn, waiting = (
            np.full(len(words), START),
            np.full(len(self._model.vocabulary), len(words)),
        )
        waiting[words[order[::-1]]] = np.arange(len(words))[::-1]
        _preceding(*self._bigrams, words[order], points[order], waiting, drawn)
        return drawn[np.argsort(order)]

    def preceding_pairs(self, first: Array, second: Array) -> Array:
        """For each pair of words, one that stood before it.

        Listed trigrams get their share of the pair's occurrences. For the rest, only the pair's
        first word is heeded.
        """
        model, pairs = self._model, pack(first, second)
        bigrams, trigrams = model.ngrams.keys[1:]
        is_wanted = np.zeros(len(model.vocabulary), bool)
        is_wanted[second] = True
        starts = range(0, len(trigrams), CHUNK)
        some = (
            at + np.flatnonzero(is_wanted[last_word(trigrams[at : at + CHUNK])]) for at in starts
        )
        rows = np.concatenate([np.empty(0, np.int64), *some])
        rows = rows[np.isin(without_first(trigrams[rows], 2), pairs)]
        rows = rows[np.argsort(without_first(trigrams[rows], 2), kind="stable")]
        heads, tails = without_last(trigrams[rows]), without_first(trigrams[rows], 2)
        times = model.frequency[1][np.searchsorted(bigrams, heads)] * np.exp(model.log_p[2][rows])
        before = np.r_[0, times.cumsum(dtype=np.float64)]
        low, high = (before[np.searchsorted(tails, pairs, side)] for side in ("left", "right"))
        at, found = locate(bigrams, pairs)
        total = np.maximum(model.frequency[1][at] * found, high - low)
        points = low + self.random.random(len(pairs)) * total
        drawn, is_listed = self.preceding(first), points < high
        drawn[is_listed] = without_last(
            heads[np.searchsorted(before, points[is_listed], "right") - 1]
        )
        return drawn

    @property
    def _bigrams(self) -> tuple[Array, Array]:
        return self._levels[1].keys, _read_only(self._model.frequency[1], np.float32)

    @cached_property
    def _times_preceded(self) -> Array:
        return _by_last_word(*self._bigrams, len(self._model.vocabulary))


class MixtureSampler(Sampler):
    """Draws each next word from one of the trigrams, picked by their shares after that history.

    Its ids are those of `tokens`: the static trigram's, and then the components' other words.
    """

    def __init__(self, mixture: Mixture, seed: int) -> None:
        super().__init__(mixture.static, seed)
        known = mixture.static.vocabulary.ids
        self._parts = [
            (c, Sampler(c.trigram, seed + n)) for n, c in enumerate(mixture.components, 1)
        ]
        own = [component.trigram.vocabulary.tokens for component in mixture.components]
        others = dict(
            zip({t: None for some in own for t in some if t not in known}, count(len(known)))
        )
        self.tokens = [*mixture.static.vocabulary.tokens, *others]
        self._shared_ids = [
            np.array([known.get(t) or others.get(t, 0) for t in some]) for some in own
        ]

    def following(self, first: Array, second: Array) -> Array:
        static = len(self._model.vocabulary)
        words = super().following(
            *(np.where(ids < static, ids, UNKNOWN) for ids in (first, second))
        )
        for (component, sampler), shared in zip(self._parts, self._shared_ids, strict=True):
            own = np.full(len(self.tokens), UNKNOWN)
            own[shared] = np.arange(len(shared))
            is_drawn = self.random.random(len(words)) < component.share_after(
                own[first], own[second]
            )
            words[is_drawn] = shared[sampler.following(own[first][is_drawn], own[second][is_drawn])]
        return words


def _read_only(array: Array, dtype: type) -> Array:
    """One type for arrays in memory and mapped ones, so that each kernel compiles once."""
    view: Array = np.ascontiguousarray(array, dtype).view()
    view.flags.writeable = False
    return view


def _level(keys: Array, log_p: Array) -> _Level:
    chunks = (np.exp(log_p[at : at + CHUNK]) for at in range(0, len(log_p), CHUNK))
    sums = (np.add.reduceat(chunk, np.arange(0, len(chunk), BLOCK)) for chunk in chunks)
    before = np.concatenate([[0], *sums]).cumsum(dtype=np.float64)
    return _Level(_read_only(keys, np.int64), _read_only(log_p, np.float32), before)


@allocating_kernel
def _row_after(level: _Level, first: int, mass: float) -> int:
    """The row in which the mass from the start of row `first` on passes `mass`."""
    mass += level.before[first // BLOCK]
    for row in range(first - first % BLOCK, first):
        mass += np.exp(level.log_p[row])
    block = int(np.searchsorted(level.before, mass, "right")) - 1
    mass -= level.before[block]
    for row in range(block * BLOCK, len(level.keys)):
        mass -= np.exp(level.log_p[row])
        if mass < 0:
            return max(row, first)
    return len(level.keys)


@allocating_kernel
def _listed(level: _Level, history: int, chance: float) -> int:
    """One of the history's own words, or -1 if the chance falls on backing off."""
    row = _row_after(level, int(np.searchsorted(level.keys, history << ID_BITS)), chance)
    is_own = row < len(level.keys) and level.keys[row] >> ID_BITS == history
    return int(level.keys[row] & _LAST_WORD) if is_own else -1


@allocating_kernel
def _lists(level: _Level, history: int, word: int) -> bool:
    key = history << ID_BITS | word
    row = np.searchsorted(level.keys, key)
    return bool(row < len(level.keys) and level.keys[row] == key)


@allocating_kernel
def _after_word(levels: tuple[_Level, ...], previous: int, random: np.random.Generator) -> int:
    unigrams, word = levels[0], _listed(levels[1], previous, random.random())
    # Backing off covers only the words that the history does not list: draw until one comes.
    for _ in range(MAX_REDRAWS if word < 0 else 0):
        row = _row_after(unigrams, 0, random.random() * unigrams.before[-1])
        word = min(row, len(unigrams.keys) - 1)
        if not _lists(levels[1], previous, word):
            break
    return word


@allocating_kernel
def _following(levels: tuple[_Level, ...], pairs: Array, random: np.random.Generator) -> Array:
    words = np.empty_like(pairs)
    for at, pair in enumerate(pairs):
        word = _listed(levels[2], pair, random.random())
        for _ in range(MAX_REDRAWS if word < 0 else 0):
            word = _after_word(levels, pair & _LAST_WORD, random)
            if not _lists(levels[2], pair, word):
                break
        words[at] = word
    return words


@allocating_kernel
def _by_last_word(keys: Array, counts: Array, words: int) -> Array:
    totals = np.zeros(words)
    for row, key in enumerate(keys):
        totals[key & _LAST_WORD] += counts[row]
    return totals


@allocating_kernel
def _preceding(
    keys: Array, counts: Array, words: Array, points: Array, waiting: Array, drawn: Array
) -> None:
    """One pass serves all the draws. They are sorted, and `waiting` has each word's next one."""
    passed = np.zeros(len(waiting))
    for row, key in enumerate(keys):
        word = key & _LAST_WORD
        passed[word] += counts[row]
        for at in range(waiting[word], len(words)):
            if words[at] != word or points[at] >= passed[word]:
                break
            drawn[at], waiting[word] = key >> ID_BITS, at + 1

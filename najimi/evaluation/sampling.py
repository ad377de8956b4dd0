"""Seeded samples of text: from a corpus of any size, and from a trigram."""

import hashlib
import heapq
from collections.abc import Iterable, Iterator

from najimi.conversion.converter import MAX_READING
from najimi.evaluation.entropy import as_mixture
from najimi.lm.generation import MixtureSampler
from najimi.lm.mixture import Mixture
from najimi.lm.trigram import Trigram
from najimi.text.sentence import Sentence

SEED = 2006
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


def scorable(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Those that can be converted, and whose errors can then be counted."""
    return (s for s in sentences if s.text and 0 < len(s.reading or "") <= MAX_READING)


def sample_model(model: Trigram | Mixture, words: int) -> list[list[str]]:
    """Sentences drawn from the model until they hold `words` words, their ends included."""
    sampler = MixtureSampler(as_mixture(model), SEED)
    sentences: list[list[str]] = []
    while True:
        for ids in sampler.sentences(BATCH):
            sentences.append([sampler.tokens[index] for index in ids])
            words -= len(ids) + 1
            if words <= 0:
                return sentences

"""Sets of n-grams, each packed into one integer so that NumPy can sort and join them.

Lists that go by order are indexed by the history's length: 0 unigrams, 1 bigrams, 2 trigrams.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import END, ID_BITS

LEVELS = (0, 1, 2)


def pack(*columns: Array) -> Array:
    """Keys that sort by first word, then second, then third."""
    keys = columns[0].astype(np.int64)
    for column in columns[1:]:
        keys <<= ID_BITS
        keys |= column
    return keys


def unpack(keys: Array, level: int) -> list[Array]:
    return [last_word(keys >> ID_BITS * shift) for shift in range(level, -1, -1)]


def last_word(keys: Array) -> Array:
    return without_first(keys, 1)


def without_last(keys: Array) -> Array:
    return keys >> ID_BITS


def without_first(keys: Array, level: int) -> Array:
    return keys & (1 << ID_BITS * level) - 1


def windows(stream: Array, level: int) -> Array:
    """The key of every run of `level + 1` ids that lies within one sentence."""
    columns = [stream[k : max(k, len(stream) - level + k)] for k in range(level + 1)]
    inside = np.ones(len(columns[0]), bool)
    for column in columns[:-1]:
        inside &= column != END
    return pack(*columns)[inside]


def tally(keys: Array) -> tuple[Array, Array]:
    """The distinct keys in order, and how often each occurs."""
    ordered = np.sort(keys)
    is_first = np.ones(len(ordered), bool)
    is_first[1:] = ordered[1:] != ordered[:-1]
    firsts = np.flatnonzero(is_first)
    return ordered[firsts], np.diff(firsts, append=len(ordered))


def locate(keys: Array, wanted: Array) -> tuple[Array, Array]:
    """Where each wanted key stands among the sorted `keys`, and whether it is there at all."""
    if not len(keys):
        return np.zeros(len(wanted), np.int64), np.zeros(len(wanted), bool)
    rows = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return rows, keys[rows] == wanted


@dataclass(frozen=True, eq=False)
class Ngrams:
    """Sorted keys by level. Every word has a unigram, and both halves of a trigram are bigrams."""

    keys: tuple[Array, Array, Array]

    @classmethod
    def closed(cls, words: int, bigrams: Array, trigrams: Array) -> "Ngrams":
        """The smallest set that holds these keys, which may come in any order and repeat."""
        trigrams, _ = tally(trigrams)
        halves = without_last(trigrams), without_first(trigrams, 2)
        return cls((np.arange(words), tally(np.concatenate([bigrams, *halves]))[0], trigrams))

    def union(self, other: "Ngrams") -> "Ngrams":
        unigrams, bigrams, trigrams = (
            tally(np.concatenate(pair))[0] for pair in zip(self.keys, other.keys, strict=True)
        )
        return Ngrams((unigrams, bigrams, trigrams))

    @cached_property
    def history(self) -> tuple[Array, Array, Array]:
        """For each n-gram, the row one level down that lacks its last word."""
        unigrams, bigrams, trigrams = self.keys
        return (
            np.zeros_like(unigrams),
            without_last(bigrams),
            np.searchsorted(bigrams, without_last(trigrams)),
        )

    @cached_property
    def shorter(self) -> tuple[Array, Array, Array]:
        """For each n-gram, the row one level down that lacks its first word."""
        unigrams, bigrams, trigrams = self.keys
        # Looking keys up nearly in order keeps the binary searches in the processor's cache, and
        # sorting indexes tagged with their keys' top bits is several times quicker than argsort.
        tails = without_first(trigrams, 2)
        order = np.sort(tails >> ID_BITS // 2 << 31 | np.arange(len(tails))) & (1 << 31) - 1
        rows = np.empty_like(order)
        rows[order] = np.searchsorted(bigrams, tails[order])
        return np.zeros_like(unigrams), last_word(bigrams), rows

    def sum_by_history(self, level: int, values: Array) -> Array:
        histories = len(self.keys[level - 1]) if level else 1
        return np.bincount(self.history[level], values, histories).astype(np.float64, copy=False)

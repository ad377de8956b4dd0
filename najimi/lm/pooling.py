"""The counts of several texts as one, with a weight for each text."""

from collections.abc import Iterable

import numpy as np

from najimi.lm.arrayfile import Array
from najimi.lm.kneser_ney import Counts
from najimi.lm.ngrams import Ngrams, tally, windows

Tally = tuple[Array, Array, Array]  # Sorted keys, their counts, and their weighted counts.


def pooled(texts: Iterable[tuple[Array, float]], words: int, damping: float = 1.0) -> Counts:
    """Count streams of ids one at a time, each with its weight.

    Within a text, c occurrences of a trigram count as c ** damping. Below 1, what one text
    repeats counts for less than what many texts share.
    """
    raw, weighted = np.zeros(words, np.int64), np.zeros(words)
    bigrams: list[Tally] = []
    trigrams: list[Tally] = []
    for stream, weight in texts:
        counts = np.bincount(stream, minlength=words)
        raw += counts
        weighted += weight * counts
        bigrams.append(_tally(windows(stream, 1), weight, 1))
        trigrams.append(_tally(windows(stream, 2), weight, damping))
    levels = (np.arange(words), raw, weighted), _merged(bigrams), _merged(trigrams)
    keys, counted, weighed = zip(*levels, strict=True)
    return Counts(Ngrams(keys), counted, weighed)


def _tally(occurrences: Array, weight: float, damping: float) -> Tally:
    keys, counts = tally(occurrences)
    return keys, counts.astype(np.int32), weight * counts.astype(np.float32) ** damping


def _merged(tallies: list[Tally]) -> Tally:
    keys, counts, weighted = map(np.concatenate, zip(*tallies, strict=True))
    tallies.clear()
    order = np.argsort(keys, kind="stable")  # It merges the runs that are already in order.
    keys = keys[order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    counts, weighted = (np.add.reduceat(column[order], firsts) for column in (counts, weighted))
    return keys[firsts], counts, weighted

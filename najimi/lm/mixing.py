"""Weighted sums of trigrams: what interpolation and count merging have in common."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from najimi.lm.arrayfile import Array
from najimi.lm.ngrams import LEVELS, Ngrams
from najimi.lm.trigram import NEVER, Trigram
from najimi.lm.vocabulary import START


def aligned(*models: Trigram) -> list[Trigram]:
    """The models over one set of n-grams. Each vocabulary must be a beginning of the largest."""
    vocabulary = max((model.vocabulary for model in models), key=len)
    ngrams = reduce(Ngrams.union, (model.ngrams for model in models))
    return [model.with_vocabulary(vocabulary).listing(ngrams) for model in models]


def interpolate(first: Trigram, second: Trigram, weight: float) -> Trigram:
    """(1 - weight) * first + weight * second, for aligned models."""
    return blended_frequencies(mix(first, second, [1 - weight] * 3), second, weight)


def merge_counts(first: Trigram, second: Trigram) -> Trigram:
    """Add the expected counts of two aligned models (Bacchiani et al., equation 5).

    With c(h, w) = C(h) * P(w | h), that is a mixture whose weight is each history's share of C(h).
    """
    overall = first.size / (first.size + second.size)
    shares: list[float | Array] = [overall]
    for a, b in zip(first.frequency, second.frequency, strict=True):
        shares.append(np.divide(a, a + b, out=np.full_like(a, overall), where=a + b > 0))
    return blended_frequencies(mix(first, second, shares), second, 1 - overall)


def blended_frequencies(first: Trigram, second: Trigram, weight: float) -> Trigram:
    """The first model, as if from a corpus as long as both, with `weight` of it like the second.

    Pruning goes by these frequencies, and so keeps what an adapted model's own domain needs.
    """
    size = first.size + second.size
    own, other = (1 - weight) * size / first.size, weight * size / second.size
    pairs = zip(first.frequency, second.frequency, strict=True)
    return replace(first, frequency=[own * a + other * b for a, b in pairs], size=size)


def scaled(model: Trigram, factor: float) -> Trigram:
    """The model as if its corpus had been `factor` times as long."""
    frequency = [factor * counts for counts in model.frequency]
    return replace(model, frequency=frequency, size=factor * model.size)


def mix(first: Trigram, second: Trigram, shares: Sequence[float | Array]) -> Trigram:
    """`shares` is the first model's weight: by level, one number or one for each history."""
    log_p = []
    for level in LEVELS:
        share = np.asarray(shares[level], np.float32)
        if share.ndim:
            share = share[first.ngrams.history[level]]
        p = share * np.exp(first.log_p[level]) + (1 - share) * np.exp(second.log_p[level])
        log_p.append(np.log(np.maximum(p, np.finfo(np.float32).tiny)))
    log_p[0][START] = NEVER
    return first.with_log_p(log_p)

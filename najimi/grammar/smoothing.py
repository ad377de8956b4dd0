"""Conditional distributions, smoothed by deleted interpolation (Bacchiani et al., equation 25).

    P(y | x1..xj) = (1 - μ) P̂(y | x1..xj) + μ P(y | x1..xj-1)

The contexts form a trie with a level for each feature. Those of a level that have about the same
count, and about the same count for each outcome, share one μ, which EM fits on held-out events.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from najimi.grammar.events import Floats, Rows
from najimi.grammar.priors import Prior

Indices = NDArray[np.intp]

COUNT_BUCKETS = 9  # Each four times the last.
FRACTIONAL_BUCKETS = 4  # Of those, the ones for counts below 1.
DENSITY_BUCKETS = 10  # Each twice the last.
BUCKETS = COUNT_BUCKETS * DENSITY_BUCKETS
DIVERSITY_WEIGHT = 3.0  # Before any fitting, μ is Witten and Bell's, with this factor.
PRIOR_EVENTS = 10.0  # That first guess counts as this many held-out events in each bucket.
EM_ROUNDS = 12

_SHIFT = 32  # A key is a context's index, and below it a feature or an outcome.


class Observations(NamedTuple):
    features: Rows
    outcomes: Rows
    counts: Floats


class Table(NamedTuple):
    """A distribution as the search reads it. Context 0 is the trie's root."""

    first_child: Rows
    feature: Rows
    backoff: Floats
    first_entry: Rows
    outcome: Rows
    weight: Floats


def first_guess(levels: int) -> Floats:
    """μ for each level and bucket."""
    density = 2.0 ** np.arange(DENSITY_BUCKETS)
    count = 2 * 4.0 ** (np.arange(COUNT_BUCKETS) - FRACTIONAL_BUCKETS)
    evidence = np.outer(np.minimum(count, 1), density).ravel()
    return np.tile(DIVERSITY_WEIGHT / (DIVERSITY_WEIGHT + evidence), (levels, 1))


class Counts:
    """Every sample's count of each entry: a context with an outcome."""

    def __init__(self, samples: Sequence[Observations]) -> None:
        features, outcomes, counts = map(np.concatenate, zip(*samples, strict=True))
        sample = np.repeat(np.arange(len(samples)), [len(each.counts) for each in samples])
        context_keys, entry_keys, tallies = [np.array([-1])], [], []
        context = np.zeros(len(counts), np.int64)
        for column in features.T:
            keys, context = np.unique(context << _SHIFT | column, return_inverse=True)
            context += sum(map(len, context_keys))
            context_keys.append(keys)
            keys, entry = np.unique(context << _SHIFT | outcomes, return_inverse=True)
            entry_keys.append(keys)
            tally = np.bincount(sample * len(keys) + entry, counts, len(samples) * len(keys))
            tallies.append(tally.reshape(len(samples), -1))
        self.levels = len(entry_keys)
        self.level = np.repeat(np.arange(-1, self.levels), list(map(len, context_keys)))
        self.context_keys, self.entry_keys = map(np.concatenate, (context_keys, entry_keys))
        self.context_of_entry = self.entry_keys >> _SHIFT
        self.by_sample = np.hstack(tallies)

    def locate(self, features: Rows, outcomes: Rows) -> tuple[Indices, Indices]:
        """Each event's context and entry on each level, or -1 where it was never seen."""
        contexts, context = [], np.zeros(len(outcomes), np.int64)
        for column in features.T:
            context = _find(self.context_keys, context << _SHIFT | column)
            contexts.append(context)
        found = np.array(contexts)
        return found, _find(self.entry_keys, found << _SHIFT | outcomes)


def _find(keys: Indices, wanted: Indices) -> Indices:
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[at] == wanted, at, -1)


@dataclass(frozen=True, eq=False)
class Distribution:
    counts: Counts
    frequency: Floats  # P̂ of each entry.
    bucket: Indices  # Of each context, as an index into the flattened `mu`.
    mu: Floats

    @classmethod
    def estimate(cls, counts: Counts, priors: Sequence[Prior], mu: Floats | None) -> "Distribution":
        """Each sample after the first has a prior."""
        contexts, size = counts.context_of_entry, len(counts.context_keys)
        merged = counts.by_sample[0]
        for prior, domain in zip(priors, counts.by_sample[1:], strict=True):
            merged = prior.combine(merged, domain, contexts)
        totals = np.bincount(contexts, merged, size)
        # An outcome counted less than once is that much of an outcome.
        diversity = np.bincount(contexts, np.minimum(merged, 1), size)
        totals[0] = diversity[0] = 1
        by_count = np.clip(np.log2(totals) // 2 + FRACTIONAL_BUCKETS, 0, COUNT_BUCKETS - 1)
        by_density = np.clip(np.log2(totals / diversity).round(), 0, DENSITY_BUCKETS - 1)
        bucket = np.maximum(counts.level, 0) * BUCKETS + by_count * DENSITY_BUCKETS + by_density
        if mu is None:
            mu = first_guess(counts.levels)
        elif mu.shape != (counts.levels, BUCKETS) or not np.all((mu > 0) & (mu < 1)):
            raise ValueError("the smoothing is not one fraction for each bucket")
        return cls(counts, merged / totals[contexts], bucket.astype(np.intp), mu)

    def probabilities(self, features: Rows, outcomes: Rows, base: Floats | float) -> Floats:
        """`base` is each outcome's probability with no context at all."""
        seen, buckets, frequencies = self._evidence(features, outcomes)
        backoffs = np.where(seen, self.mu.flat[buckets], 1)
        return np.asarray(_interpolate(backoffs, frequencies, base)[-1])

    def fitted(self, heldout: Observations, base: Floats | float) -> "Distribution":
        """With the μ that make the held-out events likeliest."""
        seen, buckets, frequencies = self._evidence(heldout.features, heldout.outcomes)
        mu = guess = first_guess(self.counts.levels).ravel()
        for _ in range(EM_ROUNDS):
            backoffs = np.where(seen, mu[buckets], 1)
            below = _interpolate(backoffs, frequencies, base)
            # How much of each event gets down to each level, and how much goes on below it.
            passing = backoffs * below[:-1] / below[1:]
            passed = heldout.counts * np.cumprod(passing[::-1], axis=0)[::-1]
            reached = np.vstack([passed[1:], heldout.counts])
            down, total = (np.bincount(buckets[seen], n[seen], len(mu)) for n in (passed, reached))
            mu = (down + PRIOR_EVENTS * guess) / (total + PRIOR_EVENTS)
        return Distribution(self.counts, self.frequency, self.bucket, mu.reshape(self.mu.shape))

    @cached_property
    def table(self) -> Table:
        counts, backoff = self.counts, self.mu.ravel()[self.bucket]
        starts = np.arange(len(backoff) + 1) << _SHIFT
        return Table(
            first_child=np.searchsorted(counts.context_keys, starts).astype(np.int32),
            feature=counts.context_keys.astype(np.int32),
            backoff=backoff,
            first_entry=np.searchsorted(counts.entry_keys, starts).astype(np.int32),
            outcome=counts.entry_keys.astype(np.int32),
            weight=(1 - backoff[counts.context_of_entry]) * self.frequency,
        )

    def _evidence(
        self, features: Rows, outcomes: Rows
    ) -> tuple[NDArray[np.bool_], Indices, Floats]:
        contexts, entries = self.counts.locate(features, outcomes)
        frequencies = np.where(entries >= 0, self.frequency[entries], 0)
        return contexts >= 0, self.bucket[contexts], frequencies


def _interpolate(backoffs: Floats, frequencies: Floats, base: Floats | float) -> Floats:
    """The base, and then the smoothed probability on each level."""
    levels = [np.broadcast_to(base, backoffs.shape[1])]
    for mu, frequency in zip(backoffs, frequencies, strict=True):
        levels.append((1 - mu) * frequency + mu * levels[-1])
    return np.array(levels)

"""Whether a difference between two versions is more than the luck of the test sentences."""

import numpy as np
import scipy
from numpy.typing import NDArray

CONFIDENCE = 0.95
RESAMPLES = 2000
SEED = 2005


def mcnemar(fixed: int, broken: int) -> float:
    """McNemar's exact two-sided p-value, from the sentences that only one version got right.

    >>> round(mcnemar(fixed=6, broken=0), 5)
    0.03125
    """
    if fixed == broken:
        return 1.0
    return min(1.0, 2 * float(scipy.special.bdtr(min(fixed, broken), fixed + broken, 0.5)))


def reduction_interval(
    old_errors: NDArray[np.int64], new_errors: NDArray[np.int64]
) -> tuple[float, float]:
    """The paired bootstrap's percentile interval for the relative error reduction."""
    old, new = _resampled_sums(old_errors, new_errors)
    # Leaving out the resamples with no old error would leave out the new version's worst ones.
    return _interval((old - new) / np.maximum(old, 1))


def rate_interval(errors: NDArray[np.int64], lengths: NDArray[np.int64]) -> tuple[float, float]:
    """The bootstrap's percentile interval for the error rate."""
    wrong, characters = _resampled_sums(errors, lengths)
    return _interval(wrong / np.maximum(characters, 1))


def _resampled_sums(
    first: NDArray[np.int64], second: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Sentences with the same two counts are interchangeable, so a resample is one multinomial
    draw over the distinct pairs. The cost hardly grows with the corpus, and order does not matter.
    """
    width, size = int(second.max()) + 1, len(first)
    pairs, frequencies = np.unique(first * width + second, return_counts=True)
    draws = np.random.default_rng(SEED).multinomial(size, frequencies / size, size=RESAMPLES)
    return draws @ (pairs // width), draws @ (pairs % width)


def _interval(values: NDArray[np.float64]) -> tuple[float, float]:
    tail = (1 - CONFIDENCE) / 2
    low, high = np.quantile(values, [tail, 1 - tail])
    return float(low), float(high)

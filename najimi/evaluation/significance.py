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
    """The paired bootstrap's percentile interval for the relative error reduction.

    Sentences with the same two error counts are interchangeable, so a resample is one multinomial
    draw over the distinct pairs. The cost hardly grows with the corpus, and order does not matter.
    """
    width = int(new_errors.max()) + 1
    pairs, frequencies = np.unique(old_errors * width + new_errors, return_counts=True)
    size = len(old_errors)
    draws = np.random.default_rng(SEED).multinomial(size, frequencies / size, size=RESAMPLES)
    old, new = draws @ (pairs // width), draws @ (pairs % width)
    # Leaving out the resamples with no old error would leave out the new version's worst ones.
    reductions = (old - new) / np.maximum(old, 1)
    tail = (1 - CONFIDENCE) / 2
    low, high = np.quantile(reductions, [tail, 1 - tail])
    return float(low), float(high)

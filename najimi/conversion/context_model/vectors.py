"""What training and scoring share: the layout of a word's vectors, and arithmetic on them."""

import math

import numba
import numpy as np

from najimi.jit import inlined
from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import START

# A word has a vector as the word to score, as one of the bag, and at each neighbouring place.
OUTPUT, BAG, FIRST_NEIGHBOUR = 0, 1, 2
NEIGHBOURS = (-2, -1, 1, 2)
ROLES = FIRST_NEIGHBOUR + len(NEIGHBOURS)
# The bag holds the content words within each of these distances, so the nearest count twice.
WINDOWS = (4, 14)
REACH = max(WINDOWS)


# Free to add in any order, which lets the processor add many at once.
@numba.njit(fastmath={"reassoc", "contract"}, forceinline=True, _nrt=False)  # type: ignore[untyped-decorator]
def dot(first: Array, second: Array) -> float:
    total = np.float32(0)
    for at in range(len(first)):
        total += np.float32(first[at]) * np.float32(second[at])
    return total  # type: ignore[return-value]


@inlined
def add(total: Array, vector: Array, factor: float) -> None:
    for at in range(len(total)):
        total[at] += np.float32(factor) * np.float32(vector[at])


@inlined
def assign(target: Array, vector: Array, factor: float) -> None:
    for at in range(len(target)):
        target[at] = np.float32(factor) * np.float32(vector[at])


@inlined
def neighbour(rows: Array, at: int, index: int) -> int:
    """The row of a word's neighbour. A sentence's edges repeat beyond its ends."""
    offset = NEIGHBOURS[index]
    row: int = rows[min(max(at + (1 if offset > 0 else -1), 0), len(rows) - 1)]
    if row != START:
        row = rows[min(max(at + offset, 0), len(rows) - 1)]
    return row


@inlined
def fill_bag(bag: Array, sums: Array, counts: Array, at: int) -> float:
    """Sum the bag around a word, from running sums over the words. Gives its normaliser."""
    own = len(WINDOWS)
    first, last = max(at - WINDOWS[0], 0), min(at + WINDOWS[0] + 1, len(counts) - 1)
    start, end = max(at - WINDOWS[1], 0), min(at + WINDOWS[1] + 1, len(counts) - 1)
    for k in range(len(bag)):
        around = (sums[last, k] - sums[first, k]) + (sums[end, k] - sums[start, k])
        bag[k] = around - np.float32(own) * (sums[at + 1, k] - sums[at, k])
    count = counts[last] - counts[first] + counts[end] - counts[start]
    return 1 / math.sqrt(own + count - own * (counts[at + 1] - counts[at]))

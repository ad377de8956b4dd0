"""What training and scoring share: the layout of a word's vectors, and arithmetic on them."""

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
def neighbour(rows: Array, at: int, index: int) -> int:
    """The row of a word's neighbour. A sentence's edges repeat beyond its ends."""
    offset = NEIGHBOURS[index]
    row: int = rows[min(max(at + (1 if offset > 0 else -1), 0), len(rows) - 1)]
    if row != START:
        row = rows[min(max(at + offset, 0), len(rows) - 1)]
    return row

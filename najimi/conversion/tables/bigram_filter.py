"""Whether one token ever followed another: a Bloom filter that spares most n-gram searches.

Each token has its own stretch of the filter. All the words at a position are tried after the same
few tokens, so they read the same few cache lines.
"""

import numpy as np

from najimi.conversion.hashing import Key, signature_bit
from najimi.jit import Record, inlined, kernel
from najimi.lm.arrayfile import Array

KEYS_PER_CELL = 8  # At this load, `may_follow` is wrong for about 3% of other keys.
_HALF, _SIX = np.uint64(32), np.uint64(6)


def build_followers(tokens: Array, first: Array, second: Array) -> Array:
    """The filter for these pairs of rows. Sets each token's `first_cell` and `cells`."""
    sizes = np.bincount(first, minlength=len(tokens)) // KEYS_PER_CELL + 1
    tokens["first_cell"], tokens["cells"] = np.cumsum(sizes) - sizes, sizes
    cells = np.zeros(sizes.sum(), np.uint64)
    _fill(cells, tokens, first, second)
    return cells


@inlined
def may_follow(cells: Array, before: Record, key: Key) -> bool:
    """`before` is a token, or a hypothesis that ends in one."""
    cell, bits = _place(before, key)
    return bool(cells[cell] & bits == bits)


@inlined
def _place(before: Record, key: Key) -> tuple[Key, Key]:
    bits = signature_bit(key) | signature_bit(key >> _SIX) | signature_bit(key >> _SIX >> _SIX)
    return before.first_cell + ((key >> _HALF) * before.cells >> _HALF), bits


@kernel
def _fill(cells: Array, tokens: Array, first: Array, second: Array) -> None:
    for at in range(len(first)):
        cell, bits = _place(tokens[first[at]], tokens[second[at]].key)
        cells[cell] |= bits

"""The kernels behind `najimi.conversion.scope`."""

import numpy as np

from najimi.conversion.hashing import SEED, Key, join
from najimi.conversion.search.costs import Edges, Scorer, begin, dictionary_cost, follow, token_row
from najimi.conversion.search.mixing import adjustment, follow_layer, layer_row, mixed
from najimi.jit import inlined, kernel
from najimi.lm.arrayfile import Array

KANA_ORDER = 4
BITS_PER_NGRAM = 8
_CELL_BITS, _LOW_SIX, _ONE = np.uint64(6), np.uint64(63), np.uint64(1)


@kernel
def weigh_path(
    scorer: Scorer, shares: Array, edges: Edges, path: Array, states: Array
) -> tuple[int, int]:
    """The path's f0 as a cost: without the scorer's layer, and with it at the share `shares[0]`."""
    tables, layer, state = scorer.tables, scorer.layer, states[0]
    begin(scorer, state, edges.lead)
    without = with_layer = 0
    for steps in (path, edges.tail):
        for step in steps:
            token, row = tables.tokens[token_row(tables, step.key)], layer_row(layer, step.key)
            own, common = follow_layer(layer, state, row), dictionary_cost(tables, state, step)
            static = follow(tables, state, token, join(state.token, token.key), state)
            without += common + static + token.adjustment
            with_layer += common + mixed(layer, shares[0], static, own.cost)
            with_layer += adjustment(token, row)
            state.key, state.right = step.key, step.right
            state.layer_row, state.layer_pair = row, own.pair
    return without, with_layer


def kana_filter(codes: Array) -> Array:
    """A bit set of the text's n-grams. Its size is a power of two, so two sets can be merged."""
    cells = np.zeros(1 << (len(codes) * BITS_PER_NGRAM // 64).bit_length(), np.uint64)
    _fill(cells, codes)
    return cells


@kernel
def coverage(cells: Array, codes: Array) -> float:
    """The share of the text's n-grams that the set has."""
    count, found = len(codes) - KANA_ORDER + 1, 0
    for start in range(count):
        key = _key(codes, start)
        found += cells[_cell(cells, key)] & _ONE << (key & _LOW_SIX) != 0
    return found / max(count, 1)


@kernel
def _fill(cells: Array, codes: Array) -> None:
    for start in range(len(codes) - KANA_ORDER + 1):
        key = _key(codes, start)
        cells[_cell(cells, key)] |= _ONE << (key & _LOW_SIX)


@inlined
def _key(codes: Array, start: int) -> Key:
    key = SEED
    for at in range(start, start + KANA_ORDER):
        key = join(key, np.uint64(codes[at]))
    return key


@inlined
def _cell(cells: Array, key: Key) -> Key:
    return key >> _CELL_BITS & np.uint64(len(cells) - 1)

"""A layer's trigram, mixed into the static one a word at a time (see `najimi.lm.mixture`).

A hypothesis's state in the layer is `layer_row`, its last word's, and `layer_pair`, the slot of
its last two words or MISSING.
"""

from typing import NamedTuple

import numpy as np

from najimi.conversion.hashing import MISSING, Key, find, join
from najimi.conversion.tables.bigram_filter import may_follow
from najimi.conversion.tables.layer_tables import LayerTables
from najimi.conversion.tables.ngram_table import find_ngram
from najimi.jit import Record, inlined
from najimi.lm.vocabulary import UNKNOWN


class LayerStep(NamedTuple):
    """A word's cost in the layer's trigram alone, and the `layer_pair` that it leads to."""

    cost: int
    pair: int


@inlined
def layer_row(layer: LayerTables, key: Key) -> int:
    slot = find(layer.rows, key)
    return layer.rows[slot].row if slot != MISSING else UNKNOWN


@inlined
def follow_layer(layer: LayerTables, history: Record, row: int) -> LayerStep:
    before, token, slot = layer.tokens[history.layer_row], layer.tokens[row], MISSING
    if may_follow(layer.followers, before, token.key):
        slot = find_ngram(layer.bigrams, join(before.key, token.key))
    cost = layer.bigrams[slot].cost + 0 if slot != MISSING else before.backoff + token.cost
    if history.layer_pair != MISSING:
        trigram = MISSING
        if slot != MISSING:
            trigram = find_ngram(layer.trigrams, join(np.uint64(history.layer_pair), token.key))
        cost += layer.bigrams[history.layer_pair].backoff
        cost = layer.trigrams[trigram].cost if trigram != MISSING else cost
    return LayerStep(cost, slot)


@inlined
def share_after(layer: LayerTables, history: Record) -> Record:
    if history.layer_pair != MISSING:
        return layer.bigram_shares[history.layer_pair]
    return layer.token_shares[history.layer_row]


@inlined
def mixed(layer: LayerTables, share: Record, static_cost: int, layer_cost: int) -> int:
    """The cost of the mixture. It never falls as either cost rises, so it keeps lower bounds."""
    one, other = static_cost + share.rest, layer_cost + share.own
    cost: int = min(one, other) - layer.log_add[min(abs(one - other), len(layer.log_add) - 1)]
    return cost


@inlined
def adjustment(token: Record, row: int) -> int:
    """The token's own adjustment, less the penalty for an unknown word if the layer knows it."""
    cost: int = token.adjustment - (row > UNKNOWN) * token.penalty
    return cost

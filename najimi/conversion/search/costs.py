"""The cost of one more word: the score's formula, in the integers that the kernels add up.

A cost is -500 times a score, so lower is better.
"""

from typing import NamedTuple

import numpy as np

from najimi.conversion.dictionary.lexicon import Lexicon
from najimi.conversion.hashing import MISSING, OVERFLOW, Key, find, join, signature_bit
from najimi.conversion.search.mixing import adjustment, follow_layer, layer_row, mixed, share_after
from najimi.conversion.tables.compiler import SCALE_BITS, Tables
from najimi.conversion.tables.layer_tables import LayerTables
from najimi.conversion.tables.ngram_table import find_ngram
from najimi.jit import Record, inlined, kernel
from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import UNKNOWN

# The lexicon that a word comes from. A NUMBER, or its counter, comes from `numbers`.
DICTIONARY, ADDED, PERSONAL, LAYER, TEAM, NOWHERE, NUMBER = range(7)
NO_PAIR = np.uint64(0)
NO_STEP = -1
NO_KEYS = np.frombuffer(b"", np.uint64)

# One word of a path, over reading[start:end]. `key`, `left`, `right` and `cost` say all that any
# version needs to score it. The last three fields link it into a lattice.
STEP = np.dtype(
    [
        ("key", "u8"),
        ("left", "u2"),
        ("right", "u2"),
        ("cost", "i4"),
        ("source", "i4"),
        ("word", "i4"),
        ("start", "i4"),
        ("end", "i4"),
        ("text_end", "i4"),
        ("previous", "i4"),
        ("sibling", "i4"),
        ("total", "i4"),
    ]
)
# All that the future depends on is `key`, `right` and `pair`: the key of the last two tokens if
# the trigram can tell them from the last one alone. Those, and `layer_pair`, are its Viterbi
# state.
HYPOTHESIS = np.dtype(
    [
        ("key", "u8"),
        ("pair", "u8"),
        ("token", "u8"),
        ("total", "i4"),
        ("best", "i4"),
        ("steps", "i4"),
        ("right", "i4"),
        ("backoff", "i4"),
        ("pair_backoff", "i4"),
        ("first_cell", "u4"),
        ("cells", "u4"),
        ("layer_row", "i4"),
        ("layer_pair", "i4"),
    ]
)


class Edges(NamedTuple):
    """The steps before a reading (at least one), and those after it.

    The context model also sees the words beyond them, whose keys are `earlier` and `later`.
    """

    lead: Array
    tail: Array
    earlier: Array = NO_KEYS
    later: Array = NO_KEYS


class Scorer(NamedTuple):
    """f0 with the layers that apply, the version's weights, and what a user and their team add."""

    tables: Tables
    layer: LayerTables
    weights: Array
    user_weights: Array
    user_words: Lexicon
    team_words: Lexicon

    def with_user_of(self, other: "Scorer") -> "Scorer":
        return Scorer(*self[:3], other.user_weights, other.user_words, other.team_words)


def lexicons_of(scorer: Scorer) -> list[Lexicon]:
    """By source."""
    tables = scorer.tables
    return [
        tables.dictionary,
        tables.added,
        scorer.user_words,
        scorer.layer.words,
        scorer.team_words,
    ]


@inlined
def token_row(tables: Tables, key: Key) -> int:
    slot = find(tables.rows, key)
    return tables.rows[slot].row if slot != MISSING else UNKNOWN


@inlined
def _end_in(state: Record, token: Record) -> None:
    state.token, state.backoff = token.key, token.backoff
    state.first_cell, state.cells = token.first_cell, token.cells


@inlined
def backed_off(history: Record, token: Record) -> int:
    cost: int = history.pair_backoff + history.backoff + token.cost
    return cost


@inlined
def follow(tables: Tables, history: Record, token: Record, bigram: Key, new: Record) -> int:
    """The trigram's cost of a token. `new`, which may be `history`, gets the state after it.

    `bigram` is the pair's key, or NO_PAIR if it is known not to be listed.
    """
    slot = find_ngram(tables.ngrams, bigram) if bigram != NO_PAIR else MISSING
    cost, pair, pair_backoff = backed_off(history, token), NO_PAIR, 0
    if slot != MISSING:
        listed, trigram = tables.ngrams[slot], join(history.pair, token.key)
        slot = find_ngram(tables.ngrams, trigram) if history.pair != NO_PAIR else MISSING
        cost = tables.ngrams[slot].cost if slot != MISSING else history.pair_backoff + listed.cost
        pair, pair_backoff = bigram if listed.backoff else NO_PAIR, listed.backoff
    new.pair, new.pair_backoff = pair, pair_backoff
    _end_in(new, token)
    return cost


@inlined
def clear_state(state: Record) -> None:
    """Forget the words, so that the hypothesis recombines with any other that has."""
    state.key, state.pair, state.right = NO_PAIR, NO_PAIR, 0
    state.layer_pair = MISSING


@inlined
def scaled(tables: Tables, cost: int) -> int:
    """A cost of the dictionary's, times its weight in the score."""
    return cost * tables.scale >> SCALE_BITS


@inlined
def dictionary_cost(tables: Tables, history: Record, step: Record) -> int:
    connection = tables.connections[history.right, step.left]
    return scaled(tables, connection) + scaled(tables, step.cost)


@inlined
def word_weight(weights: Array, key: Key) -> Record:
    """The word's slot, or else the last one, which always stays empty and so adds nothing."""
    slot = find(weights, key) if len(weights) > OVERFLOW else MISSING
    return weights[slot if slot != MISSING else len(weights) - 1]


@inlined
def pair_weight(weights: Array, before: Key, first: Key, second: Key) -> int:
    if before & signature_bit(first):
        slot = find(weights, join(first, second))
        if slot != MISSING:
            cost: int = weights[slot].cost
            return cost
    return 0


@inlined
def advance(scorer: Scorer, state: Record, path: Array) -> int:
    """Move a hypothesis along a path. Gives the part of the added cost that is due to weights."""
    tables, layer, weighted = scorer.tables, scorer.layer, 0
    for step in path:
        token = tables.tokens[token_row(tables, step.key)]
        cost = follow(tables, state, token, join(state.token, token.key), state)
        row = UNKNOWN
        if layer.is_mixed:
            row = layer_row(layer, step.key)
            in_layer = follow_layer(layer, state, row)
            cost = mixed(layer, share_after(layer, state), cost, in_layer.cost)
            state.layer_row, state.layer_pair = row, in_layer.pair
        state.total += cost + dictionary_cost(tables, state, step) + adjustment(token, row)
        for weights in (scorer.weights, scorer.user_weights):
            own = word_weight(weights, step.key)
            weighted += own.cost + pair_weight(weights, own.before, state.key, step.key)
        state.key, state.right = step.key, step.right
    state.total += weighted
    return weighted


@inlined
def begin(scorer: Scorer, state: Record, lead: Array) -> None:
    """Set a hypothesis to the state after `lead`, whose first word is taken as given."""
    state.key, state.right = lead[0].key, lead[0].right
    _end_in(state, scorer.tables.tokens[token_row(scorer.tables, state.key)])
    state.pair, state.pair_backoff, state.total = NO_PAIR, 0, 0
    state.layer_row = layer_row(scorer.layer, state.key) if scorer.layer.is_mixed else UNKNOWN
    state.layer_pair = MISSING
    advance(scorer, state, lead[1:])
    state.total, state.best, state.steps = 0, NO_STEP, NO_STEP


@kernel
def score_paths(scorer: Scorer, edges: Edges, steps: Array, found: Array, states: Array) -> None:
    """Fill in `total` and `weighted` for paths that lie between the lead and the tail."""
    state, first = states[0], 0
    for path in found:
        begin(scorer, state, edges.lead)
        path.weighted = advance(scorer, state, steps[first : path.end])
        path.weighted += advance(scorer, state, edges.tail)
        path.total, first = state.total, path.end

"""Extends a beam by the words that start at its position, in three stages of rising cost.

    options   an entry that may make the beam where it ends, after some hypothesis
    arcs      an option after one hypothesis, whose lower bound would make that beam
    steps     an arc at its exact cost, which takes a search of the n-gram table

A *lower bound* is never above the real cost, so pruning by it is safe. An *estimate* may be, so
pruning by it risks a path. All of a position's arcs ask for their n-grams before any is read, so
the waits for memory overlap.
"""

from typing import NamedTuple

import numpy as np

from najimi.conversion.hashing import MISSING, home, join
from najimi.conversion.search.costs import (
    DICTIONARY,
    NO_PAIR,
    Scorer,
    backed_off,
    follow,
    pair_weight,
    scaled,
    token_row,
    word_weight,
)
from najimi.conversion.search.lattice import (
    INFINITE,
    Lattice,
    admit,
    best_at,
    hypotheses_at,
    new_step,
)
from najimi.conversion.search.mixing import adjustment, follow_layer, layer_row, mixed, share_after
from najimi.conversion.search.prefix_search import lexicon_of
from najimi.conversion.tables.bigram_filter import may_follow
from najimi.conversion.tables.compiler import Tables
from najimi.conversion.tables.layer_tables import LayerTables
from najimi.jit import Record, inlined, prefetch
from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import UNKNOWN

BANNED = 1 << 24  # A weight this costly removes a word from the lattice.
NOT_KNOWN = -1
# How far a token's estimate lies from its cheapest n-gram towards its unigram, where it never
# followed the best hypothesis.
UNLISTED_QUARTERS = 3

# `own` is what the entry costs in any context. `before` is as in the weight tables.
OPTION = np.dtype(
    [("key", "u8"), ("before", "u8"), ("user_before", "u8")]
    + [(name, "i4") for name in ("match", "word", "row", "layer_row", "end", "own", "cost")]
    + [("left", "u2"), ("right", "u2")]
)
# `total` is all but the trigram's cost. `bigram` is NO_PAIR where there is surely none.
ARC = np.dtype(
    [("bigram", "u8")]
    + [(name, "i4") for name in ("option", "previous", "total", "lower_bound")]
    + [(name, "i4") for name in ("layer_cost", "layer_pair")]
)
# The cheapest way into a connection class, from the beam at `position`.
ARRIVAL = np.dtype([("position", "i4"), ("total", "i4")])


class Buffers(NamedTuple):
    matches: Array
    options: Array
    arcs: Array  # At least as many as the beam holds hypotheses.
    arrivals: Array  # By connection class.
    katakana: Array  # One OPEN_WORD.
    number: Array  # Two STEPs: a number and its counter.


class ArcBatch(NamedTuple):
    next_option: int
    arcs: int


@inlined
def select_options(
    scorer: Scorer, lattice: Lattice, buffers: Buffers, index: int, count: int
) -> int:
    """Add a match's promising entries to the `count` options so far. Gives the new count."""
    match, tables, layer = buffers.matches[index], scorer.tables, scorer.layer
    if not lattice.positions[match.start].count:
        return count
    lexicon, cutoff = lexicon_of(scorer, match.source), lattice.positions[match.end].cutoff
    best, is_dictionary = best_at(lattice, match.start), match.source == DICTIONARY
    for word in range(match.first, match.last):
        key = lexicon.words[word].key
        weight, user_weight = (
            word_weight(scorer.weights, key),
            word_weight(scorer.user_weights, key),
        )
        own = weight.cost + user_weight.cost
        min_pair = weight.min_pair_cost + user_weight.min_pair_cost
        if is_dictionary and _fails_heuristic(layer, match, word, best.total + own + min_pair):
            continue
        row = tables.dictionary_rows[word] if is_dictionary else token_row(tables, key)
        token, in_layer = tables.tokens[row], UNKNOWN
        if layer.is_mixed:
            in_layer = layer.dictionary_rows[word] if is_dictionary else layer_row(layer, key)
        own += adjustment(token, in_layer)
        so_far = best.total + own + scaled(tables, lexicon.words[word].cheapest + match.extra_cost)
        if so_far + min_pair + _min_cost(layer, token, in_layer) >= cutoff:
            continue
        estimate = min_pair + _estimate(scorer, best, token, in_layer)
        if so_far + estimate >= cutoff or user_weight.cost >= BANNED:
            continue
        for at in range(lexicon.words[word].entry, lexicon.words[word + 1].entry):
            entry = lexicon.entries[at]
            cost = own + scaled(tables, entry.cost + match.extra_cost)
            total = _arrival(tables, lattice, buffers, match.start, entry.left) + cost
            if total + estimate < cutoff and count < len(buffers.options):
                rivals = total + _homophone_cutoff(layer, token, in_layer, lattice.threshold)
                cutoff = min(cutoff, rivals)
                option, count = buffers.options[count], count + 1
                option.key, option.before, option.user_before = (
                    key,
                    weight.before,
                    user_weight.before,
                )
                option.match, option.word, option.row, option.end = index, word, row, match.end
                option.left, option.right, option.layer_row = entry.left, entry.right, in_layer
                option.cost, option.own = entry.cost + match.extra_cost, cost
    return count


@inlined
def _fails_heuristic(layer: LayerTables, match: Record, word: int, so_far: int) -> bool:
    """Heuristic pruning of a word, before its token has even been read from memory.

    It risks a rare word in just the context that makes it likely.
    """
    fails: bool = so_far + layer.estimates[word] >= match.cutoff
    return fails


@inlined
def _min_cost(layer: LayerTables, token: Record, in_layer: int) -> int:
    """The token's cheapest n-gram. It is safe to prune a word that is too dear even at that."""
    cost: int = token.min_cost
    if layer.is_mixed:
        return mixed(layer, layer.min_shares[0], cost, layer.tokens[in_layer].min_cost)
    return cost


@inlined
def _estimate(scorer: Scorer, best: Record, token: Record, in_layer: int) -> int:
    """A token that never followed the best hypothesis is seldom very likely after another.

    Pruning by this risks a collocation whose first word is not the best at its position.
    """
    layer, cost = scorer.layer, _estimate_after(scorer.tables.followers, best, token)
    if layer.is_mixed:
        before = layer.tokens[best.layer_row]
        own = _estimate_after(layer.followers, before, layer.tokens[in_layer])
        return mixed(layer, layer.min_shares[0], cost, own)
    return cost


@inlined
def _estimate_after(followers: Array, before: Record, token: Record) -> int:
    gap = (token.cost - token.min_cost) * UNLISTED_QUARTERS >> 2
    estimate: int = token.min_cost + (not may_follow(followers, before, token.key)) * gap
    return estimate


@inlined
def _homophone_cutoff(layer: LayerTables, token: Record, in_layer: int, threshold: int) -> int:
    """The beam threshold, applied before this option is in the beam: its homophones compete now.

    It takes the option to cost what its unigram does, and so risks them where it costs more.
    """
    cost: int = token.cost
    if layer.is_mixed:
        cost = mixed(layer, layer.token_shares[UNKNOWN], cost, layer.tokens[in_layer].cost)
    return cost + threshold


@inlined
def _arrival(tables: Tables, lattice: Lattice, buffers: Buffers, start: int, left: int) -> int:
    """The cheapest way into a class at this position. Homophones mostly share a few classes."""
    known = buffers.arrivals[left]
    if known.position != start:
        total = INFINITE
        for previous in hypotheses_at(lattice, start):
            history = lattice.hypotheses[previous]
            connection = scaled(tables, tables.connections[history.right, left])
            total = min(total, history.total + connection)
        known.position, known.total = start, total
    cheapest: int = known.total
    return cheapest


@inlined
def select_arcs(
    scorer: Scorer, lattice: Lattice, buffers: Buffers, taken: int, options: int
) -> ArcBatch:
    """Try options from `taken` on after each hypothesis, while the buffer has room.

    Safe: an arc is dropped only by its lower bound. That is its exact cost where the filter knows
    that the bigram is not listed, and has the token's cheapest n-gram elsewhere. A layer's tables
    are small, so its part is exact at once.
    """
    tables, layer, count = scorer.tables, scorer.layer, 0
    while taken < options and count + lattice.width <= len(buffers.arcs):
        option = buffers.options[taken]
        token, end = tables.tokens[option.row], lattice.positions[option.end]
        for previous in hypotheses_at(lattice, buffers.matches[option.match].start):
            history, arc = lattice.hypotheses[previous], buffers.arcs[count]
            total = history.total + option.own
            total += scaled(tables, tables.connections[history.right, option.left])
            total += pair_weight(scorer.weights, option.before, history.key, option.key)
            total += pair_weight(scorer.user_weights, option.user_before, history.key, option.key)
            listed = may_follow(tables.followers, history, token.key)
            unlisted_cost = backed_off(history, token)
            arc.option, arc.previous, arc.total = taken, previous, total
            arc.bigram = join(history.token, token.key) if listed else NO_PAIR
            min_cost = token.min_cost if listed else unlisted_cost
            if layer.is_mixed:
                arc.layer_cost, arc.layer_pair = follow_layer(layer, history, option.layer_row)
                min_cost = mixed(layer, share_after(layer, history), min_cost, arc.layer_cost)
            arc.lower_bound = total + min_cost
            count += arc.lower_bound < end.cutoff
        taken += 1
    return ArcBatch(taken, count)


@inlined
def take_steps(scorer: Scorer, lattice: Lattice, buffers: Buffers, arcs: int) -> None:
    """Give each arc its exact cost, and admit it if that is still below the cutoff."""
    tables, layer, new = scorer.tables, scorer.layer, lattice.newcomer[0]
    new.layer_row, new.layer_pair = UNKNOWN, MISSING
    for at in range(arcs):
        _prefetch_ngrams(tables, lattice, buffers, buffers.arcs[at])
    for at in range(arcs):
        arc = buffers.arcs[at]
        option, history = buffers.options[arc.option], lattice.hypotheses[arc.previous]
        end, token = lattice.positions[option.end], tables.tokens[option.row]
        if arc.lower_bound >= end.cutoff:
            continue
        cost = follow(tables, history, token, arc.bigram, new)
        if layer.is_mixed:
            cost = mixed(layer, share_after(layer, history), cost, arc.layer_cost)
            new.layer_row, new.layer_pair = option.layer_row, arc.layer_pair
        new.total = arc.total + cost
        if new.total < end.cutoff:
            step, match = new_step(lattice, arc.previous, new.total), buffers.matches[option.match]
            step.source, step.word = match.source, option.word
            step.start, step.end, step.cost = match.start, match.end, option.cost
            step.key, step.left, step.right = option.key, option.left, option.right
            new.key, new.right = option.key, option.right
            prefetch(tables.followers, token.first_cell)
            admit(lattice, option.end, new)


@inlined
def _prefetch_ngrams(tables: Tables, lattice: Lattice, buffers: Buffers, arc: Record) -> None:
    earlier = lattice.hypotheses[arc.previous].pair
    trigram = join(earlier, tables.tokens[buffers.options[arc.option].row].key)
    wanted = (arc.bigram != NO_PAIR) & (earlier != NO_PAIR)
    prefetch(tables.ngrams, home(arc.bigram, len(tables.ngrams)))
    prefetch(tables.ngrams, home(trigram if wanted else NO_PAIR, len(tables.ngrams)))

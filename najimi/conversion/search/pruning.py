"""The words that start at a position pass through three sieves, each dearer than the one before.

    options   an entry that has a hope of making the beam where it ends
    pairs     an option after one hypothesis, whose least possible cost would make it
    steps     a pair at its exact cost, which takes a search of the n-gram table

All of a position's pairs ask for their n-grams before any is read, so the waits for memory overlap.
"""

from typing import NamedTuple

import numpy as np

from najimi.conversion.search.costs import (
    DICTIONARY,
    NO_PAIR,
    Scorer,
    backed_off,
    end_in,
    listed_cost,
    pair_weight,
    scaled,
    token_row,
    word_weight,
)
from najimi.conversion.search.lattice import INFINITE, Lattice, admit, hypotheses_at, new_step
from najimi.conversion.search.prefix_search import lexicon_of
from najimi.conversion.tables.bigram_filter import may_follow
from najimi.conversion.tables.compiler import Tables
from najimi.conversion.tables.hashing import home, join
from najimi.jit import Record, inlined, prefetch
from najimi.lm.arrayfile import Array

BANNED = 1 << 24  # A weight this costly removes a word from the lattice.

# `own` is what the entry costs in any context. `before` is as in the weight tables.
OPTION = np.dtype(
    [("key", "u8"), ("before", "u8"), ("user_before", "u8")]
    + [(name, "i4") for name in ("match", "word", "row", "end", "own", "cost")]
    + [("left", "u2"), ("right", "u2")]
)
# `total` is all but the trigram's cost. `bigram` is NO_PAIR where there is surely none.
PAIR = np.dtype(
    [("bigram", "u8"), ("option", "i4"), ("previous", "i4"), ("total", "i4"), ("bound", "i4")]
)
ARRIVAL = np.dtype([("position", "i4"), ("total", "i4")])


class Sieves(NamedTuple):
    matches: Array
    options: Array
    pairs: Array  # At least as many as the beam holds hypotheses.
    arrivals: Array  # By connection class.


@inlined
def sift_options(scorer: Scorer, lattice: Lattice, sieves: Sieves, index: int, count: int) -> int:
    match, tables = sieves.matches[index], scorer.tables
    if not lattice.positions[match.start].count:
        return count
    lexicon, threshold = lexicon_of(scorer, match.source), lattice.positions[match.end].threshold
    best = lattice.hypotheses[match.start * lattice.beam]
    for word in range(match.first, match.last):
        key = lexicon.words[word].key
        own, floor, before = word_weight(scorer.weights, key)
        user_own, user_floor, user_before = word_weight(scorer.user_weights, key)
        own, floor, is_dictionary = own + user_own, floor + user_floor, match.source == DICTIONARY
        if is_dictionary and best.total + own + floor + tables.guesses[word] >= match.allowance:
            continue
        row = tables.dictionary_rows[word] if is_dictionary else token_row(tables, key)
        token = tables.tokens[row]
        own += token.correction
        least = best.total + own + scaled(tables, lexicon.words[word].cheapest + match.extra_cost)
        if least + floor + token.floor >= threshold or user_own >= BANNED:
            continue
        hope = floor + _hope(tables, best, token)
        if least + hope >= threshold:
            continue
        for at in range(lexicon.words[word].entry, lexicon.words[word + 1].entry):
            entry = lexicon.entries[at]
            cost = own + scaled(tables, entry.cost + match.extra_cost)
            total = _arrival(tables, lattice, sieves, match.start, entry.left) + cost
            if total + hope < threshold and count < len(sieves.options):
                # Homophones compete at once: this one will cost about what its unigram does.
                threshold = min(threshold, total + token.cost + lattice.width)
                option, count = sieves.options[count], count + 1
                option.key, option.before, option.user_before = key, before, user_before
                option.match, option.word, option.row, option.end = index, word, row, match.end
                option.left, option.right = entry.left, entry.right
                option.cost, option.own = entry.cost + match.extra_cost, cost
    return count


@inlined
def _hope(tables: Tables, best: Record, token: Record) -> int:
    """A token that never followed the best hypothesis is seldom very likely after another."""
    unlisted = not may_follow(tables.followers, best, token.key)
    hope: int = token.floor + unlisted * ((token.cost - token.floor) * 3 >> 2)
    return hope


@inlined
def _arrival(tables: Tables, lattice: Lattice, sieves: Sieves, start: int, left: int) -> int:
    """The cheapest way into a class at this position. Homophones mostly share a few classes."""
    known = sieves.arrivals[left]
    if known.position != start:
        total = INFINITE
        for previous in hypotheses_at(lattice, start):
            history = lattice.hypotheses[previous]
            total = min(
                total, history.total + scaled(tables, tables.connections[history.right, left])
            )
        known.position, known.total = start, total
    cheapest: int = known.total
    return cheapest


@inlined
def sift_pairs(
    scorer: Scorer, lattice: Lattice, sieves: Sieves, taken: int, options: int
) -> tuple[int, int]:
    """Pair options from `taken` on while there is room. Gives the next option, and the count."""
    tables, count = scorer.tables, 0
    while taken < options and count + lattice.beam <= len(sieves.pairs):
        option = sieves.options[taken]
        token, goal = tables.tokens[option.row], lattice.positions[option.end]
        for previous in hypotheses_at(lattice, sieves.matches[option.match].start):
            history, pair = lattice.hypotheses[previous], sieves.pairs[count]
            total = history.total + option.own
            total += scaled(tables, tables.connections[history.right, option.left])
            total += pair_weight(scorer.weights, option.before, history.key, option.key)
            total += pair_weight(scorer.user_weights, option.user_before, history.key, option.key)
            listed = may_follow(tables.followers, history, token.key)
            unlisted = backed_off(history, token)
            pair.option, pair.previous, pair.total = taken, previous, total
            pair.bigram = join(history.token, token.key) if listed else NO_PAIR
            pair.bound = total + (token.floor if listed else unlisted)
            count += pair.bound < goal.threshold
        taken += 1
    return taken, count


@inlined
def take_steps(tables: Tables, lattice: Lattice, sieves: Sieves, pairs: int) -> None:
    for at in range(pairs):
        _prefetch_ngrams(tables, lattice, sieves, sieves.pairs[at])
    for at in range(pairs):
        pair = sieves.pairs[at]
        option, history = sieves.options[pair.option], lattice.hypotheses[pair.previous]
        if pair.bound >= lattice.positions[option.end].threshold:
            continue
        token, new = tables.tokens[option.row], lattice.hypotheses[-1]
        cost, new.pair, new.pair_backoff = listed_cost(tables, history, token, pair.bigram)
        new.total = pair.total + cost
        if new.total < lattice.positions[option.end].threshold:
            step, match = new_step(lattice, pair.previous, new.total), sieves.matches[option.match]
            step.source, step.word = match.source, option.word
            step.start, step.end, step.cost = match.start, match.end, option.cost
            step.key, step.left, step.right = option.key, option.left, option.right
            new.key, new.right = option.key, option.right
            end_in(new, token)
            prefetch(tables.followers, token.first_cell)
            admit(lattice, option.end)


@inlined
def _prefetch_ngrams(tables: Tables, lattice: Lattice, sieves: Sieves, pair: Record) -> None:
    earlier = lattice.hypotheses[pair.previous].pair
    trigram = join(earlier, tables.tokens[sieves.options[pair.option].row].key)
    wanted = (pair.bigram != NO_PAIR) & (earlier != NO_PAIR)
    prefetch(tables.ngrams, home(pair.bigram, len(tables.ngrams)))
    prefetch(tables.ngrams, home(trigram if wanted else NO_PAIR, len(tables.ngrams)))

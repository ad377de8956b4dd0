"""The beam search that builds a lattice, one reading position after another.

Each position keeps its best few hypotheses, cheapest first. A word that starts there is tried
after each of them, unless a bound shows that it cannot make the beam where it ends. Every step
that does make it is kept, so that `nbest` can find the paths that came second.
"""

from typing import NamedTuple

import numpy as np

from app.convert.characters import KANA, KATAKANA, kana_index, kind_of, narrow, run_end
from app.convert.costs import (
    ADDED,
    DICTIONARY,
    NOWHERE,
    PERSONAL,
    Edges,
    Scorer,
    advance,
    backed_off,
    begin,
    dictionary_cost,
    may_be_listed,
    pair_weight,
    token_row,
    trigram_cost,
    word_weight,
)
from app.convert.hashing import SEED, find, join
from app.convert.lexicon import Lexicon
from app.convert.tables import SCALE_BITS
from app.jit import Record, inlined
from app.lm.arrayfile import Array

INFINITE = 1 << 30
BANNED = 1 << 24  # A weight this costly removes a word from the lattice.

# Nothing dearer than `threshold` enters this position's beam. No word reaches past `limit`.
POSITION = np.dtype([("count", "i4"), ("threshold", "i4"), ("limit", "i4")])


class Lattice(NamedTuple):
    """Position p's hypotheses start at p * beam. The last position holds only the goal."""

    positions: Array
    hypotheses: Array
    steps: Array
    used: Array  # used[0] steps are taken; if all are, the lattice is incomplete.
    beam: int
    width: int  # How much dearer than the best at its position a hypothesis may be.


class Span(NamedTuple):
    """A word of a lexicon, laid over reading[start:end]."""

    source: int
    word: int
    start: int
    end: int
    extra_cost: int


@inlined
def build_lattice(scorer: Scorer, lattice: Lattice, reading: Array, edges: Edges) -> None:
    """The caller sets each position's `limit`."""
    lead, tail = edges
    for position in lattice.positions:
        position.count, position.threshold = 0, INFINITE
    lattice.used[0], lattice.positions[0].count = 0, 1
    begin(scorer, lattice.hypotheses[0], lead)
    origin, spelling = -1, 0
    for start in range(len(reading)):
        _trim(lattice, start)
        origin, spelling = _extend_katakana(scorer, lattice, reading, start, (origin, spelling))
        if lattice.positions[start].count:
            _offer_words(scorer, lattice, reading, start)
        if 0 <= origin < start:
            ending = scorer.tables.spelling[kana_index(reading[start]), 0]
            span = Span(ADDED, KATAKANA, origin, start + 1, spelling + ending)
            _offer(scorer, lattice, scorer.tables.added, span)
    _finish(scorer, lattice, len(reading), tail)


@inlined
def lexicon_of(scorer: Scorer, source: int) -> Lexicon:
    if source == DICTIONARY:
        return scorer.tables.dictionary
    return scorer.tables.added if source == ADDED else scorer.user_words


@inlined
def _trim(lattice: Lattice, at: int) -> None:
    """Drop hypotheses that a later, better one has left outside the beam's width."""
    position, first = lattice.positions[at], at * lattice.beam
    while position.count and lattice.hypotheses[first + position.count - 1].total > (
        position.threshold
    ):
        position.count -= 1


@inlined
def _extend_katakana(
    scorer: Scorer, lattice: Lattice, reading: Array, at: int, run: tuple[int, int]
) -> tuple[int, int]:
    """Where the likeliest unknown katakana word that covers `at` starts, and its spelling cost.

    Spelling is a character bigram, so one open word is enough: no other can overtake it later.
    """
    if kind_of(reading[at]) != KANA:
        return -1, 0
    tables, kana = scorer.tables, kana_index(reading[at])
    origin, spelling = run
    if origin >= 0 and lattice.positions[origin].limit > at:
        spelling += tables.spelling[kana_index(reading[at - 1]), kana]
    else:
        origin = -1
    if lattice.positions[at].count:
        fresh = np.int64(tables.spelling[0, kana])
        if origin < 0:
            return at, fresh
        lead = lattice.hypotheses[at * lattice.beam].total
        lead -= lattice.hypotheses[origin * lattice.beam].total
        if lead < (spelling - fresh) * tables.scale >> SCALE_BITS:
            return at, fresh
    return origin, spelling


@inlined
def _offer_words(scorer: Scorer, lattice: Lattice, reading: Array, start: int) -> None:
    limit = lattice.positions[start].limit
    for source in (DICTIONARY, ADDED, PERSONAL):
        lexicon, key = lexicon_of(scorer, source), SEED
        for end in range(start + 1, limit + 1):
            key = join(key, np.uint64(narrow(reading[end - 1])))
            slot = find(lexicon.prefixes, key)
            if slot < 0:
                break
            first = lexicon.prefixes[slot].word
            if first >= 0:
                for word in range(first, first + lexicon.words[first].homophones):
                    _offer(scorer, lattice, lexicon, Span(source, word, start, end, 0))
    unknown = Span(ADDED, kind_of(reading[start]), start, run_end(reading, start, limit), 0)
    _offer(scorer, lattice, scorer.tables.added, unknown)


@inlined
def _offer(scorer: Scorer, lattice: Lattice, lexicon: Lexicon, span: Span) -> None:
    """Try a word after each hypothesis at its start, testing the cheapest bounds first."""
    tables, word, goal = scorer.tables, lexicon.words[span.word], lattice.positions[span.end]
    in_dictionary = span.source == DICTIONARY
    row = tables.dictionary_rows[span.word] if in_dictionary else token_row(tables, word.key)
    token = tables.tokens[row]
    own, pair_floor, before = word_weight(scorer.weights, word.key)
    user_own, user_floor, user_before = word_weight(scorer.user_weights, word.key)
    if user_own >= BANNED:
        return
    own += user_own + token.correction
    least = own + pair_floor + user_floor
    least += (word.cheapest + span.extra_cost) * tables.scale >> SCALE_BITS
    first = span.start * lattice.beam
    for previous in range(first, first + lattice.positions[span.start].count):
        history = lattice.hypotheses[previous]
        slack = goal.threshold - history.total - least
        if slack < token.floor:
            return
        last = tables.tokens[history.row]
        if not may_be_listed(last, token) and slack < backed_off(history, last, token):
            continue
        cost, pair, pair_backoff = trigram_cost(tables, history, token)
        if slack < cost:
            continue
        cost += history.total + own + pair_weight(scorer.weights, before, history.key, word.key)
        cost += pair_weight(scorer.user_weights, user_before, history.key, word.key)
        for entry in lexicon.entries[word.entry : lexicon.words[span.word + 1].entry]:
            entry_cost = entry.cost + span.extra_cost
            total = cost + dictionary_cost(tables, history.right, entry.left, entry_cost)
            if total <= goal.threshold:
                step, new = _new_step(lattice, span, previous, total), lattice.hypotheses[-1]
                step.key, step.left, step.right = word.key, entry.left, entry.right
                step.cost = entry_cost
                new.key, new.right, new.row = word.key, entry.right, row
                new.pair, new.pair_backoff, new.total = pair, pair_backoff, total
                _admit(lattice, span.end, new)


@inlined
def _finish(scorer: Scorer, lattice: Lattice, length: int, tail: Array) -> None:
    """Lead every hypothesis at the end through the tail to the goal, with a step of no text."""
    first, new = length * lattice.beam, lattice.hypotheses[-1]
    for previous in range(first, first + lattice.positions[length].count):
        lattice.hypotheses[-1] = lattice.hypotheses[previous]
        advance(scorer, new, tail)
        _new_step(lattice, Span(NOWHERE, 0, length, length, 0), previous, new.total)
        new.key, new.pair, new.right = SEED, SEED, 0
        _admit(lattice, length + 1, new)


@inlined
def _new_step(lattice: Lattice, span: Span, previous: int, total: int) -> Record:
    lattice.used[0] = min(lattice.used[0] + 1, len(lattice.steps))
    step = lattice.steps[lattice.used[0] - 1]
    step.source, step.word, step.start, step.end = span.source, span.word, span.start, span.end
    step.previous, step.total, step.sibling = previous, total, -1
    return step


@inlined
def _admit(lattice: Lattice, at: int, new: Record) -> None:
    """Merge the newest step into the hypothesis of its state, or give the state a place."""
    position, hypotheses, step = lattice.positions[at], lattice.hypotheses, lattice.used[0] - 1
    first = slot = at * lattice.beam
    while slot < first + position.count:
        old = hypotheses[slot]
        if (old.key == new.key) & (old.pair == new.pair) & (old.right == new.right):
            lattice.steps[step].sibling, old.steps = old.steps, step
            if old.total <= new.total:
                return
            break
        slot += 1
    else:
        position.count = min(position.count + 1, lattice.beam)
        slot = first + position.count - 1
    new.best = new.steps = step
    while slot > first and hypotheses[slot - 1].total > new.total:
        hypotheses[slot] = hypotheses[slot - 1]
        slot -= 1
    hypotheses[slot] = hypotheses[-1]
    position.threshold = min(hypotheses[first].total + lattice.width, INFINITE)
    if position.count == lattice.beam:
        position.threshold = min(position.threshold, hypotheses[first + lattice.beam - 1].total)

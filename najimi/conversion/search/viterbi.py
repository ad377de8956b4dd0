"""The forward pass: a Viterbi beam search that builds the lattice from left to right."""

import numpy as np

from najimi.conversion.characters import kana_index
from najimi.conversion.search.costs import (
    NOWHERE,
    NUMBER,
    Edges,
    Scorer,
    advance,
    begin,
    clear_state,
    scaled,
)
from najimi.conversion.search.heuristic import fill_heuristic
from najimi.conversion.search.lattice import (
    INFINITE,
    START,
    Lattice,
    admit,
    best_at,
    best_estimate,
    hypotheses_at,
    lower_cutoff,
    new_step,
    trim,
)
from najimi.conversion.search.number_steps import take_number_steps
from najimi.conversion.search.prefix_search import OUT_OF_ROOM, find_matches, is_katakana
from najimi.conversion.search.pruning import (
    NOT_KNOWN,
    Buffers,
    select_arcs,
    select_options,
    take_steps,
)
from najimi.conversion.tables.compiler import Tables
from najimi.jit import Record, inlined
from najimi.lm.arrayfile import Array

# The likeliest unknown katakana word that reaches `end`, and the cost of its spelling so far.
OPEN_WORD = np.dtype([(name, "i4") for name in ("start", "end", "spelling")])
NOT_OPEN = -1


@inlined
def build_lattice(
    scorer: Scorer, lattice: Lattice, buffers: Buffers, reading: Array, edges: Edges
) -> bool:
    """False if the lattice or a buffer is too small. The caller sets each position's `limit`."""
    # Once in thousands of readings the heuristic is so low that it prunes every real path.
    for heuristic_threshold in (lattice.heuristic_threshold, INFINITE):
        _reset(lattice, buffers, len(reading))
        begin(scorer, lattice.hypotheses[START], edges.lead)
        if not _forward(scorer, lattice, buffers, reading, heuristic_threshold):
            return False
        if lattice.positions[len(reading)].count:
            break
    _finish(scorer, lattice, len(reading), edges.tail)
    has_room: bool = lattice.used[0] < len(lattice.steps)
    return has_room


@inlined
def _reset(lattice: Lattice, buffers: Buffers, length: int) -> None:
    for at in range(length + 2):
        lattice.positions[at].count, lattice.positions[at].cutoff = 0, INFINITE
    for left in range(len(buffers.arrivals)):
        buffers.arrivals[left].position = NOT_KNOWN
    lattice.used[0], lattice.positions[0].count = 0, 1
    buffers.katakana[0].start = NOT_OPEN


@inlined
def _forward(
    scorer: Scorer, lattice: Lattice, buffers: Buffers, reading: Array, heuristic_threshold: int
) -> bool:
    """At each position in turn, extend its beam by the words that start there."""
    matches = find_matches(scorer, lattice.positions, reading, buffers.matches)
    fill_heuristic(scorer, lattice.positions, reading, buffers.matches[: max(matches, 0)])
    done = 0
    while done < matches:
        start, first, options = buffers.matches[done].start, done, 0
        max_estimate = best_estimate(lattice, start, len(reading)) + heuristic_threshold
        lower_cutoff(lattice.positions[start], max_estimate)
        trim(lattice, start)
        while done < matches and buffers.matches[done].start == start:
            match = buffers.matches[done]
            if is_katakana(match):
                _place_katakana(scorer.tables, lattice, reading, match, buffers.katakana[0])
            match.cutoff = lower_cutoff(lattice.positions[match.end], max_estimate)
            options = select_options(scorer, lattice, buffers, done, options)
            done += 1
        if options == len(buffers.options):
            return False
        taken = 0  # The buffer of arcs may not hold them all at once.
        while taken < options:
            taken, arcs = select_arcs(scorer, lattice, buffers, taken, options)
            take_steps(scorer, lattice, buffers, arcs)
        for index in range(first, done):  # After the words, whose cutoffs rule out most numbers.
            if buffers.matches[index].source == NUMBER:
                take_number_steps(scorer, lattice, buffers, index)
    return matches != OUT_OF_ROOM


@inlined
def _place_katakana(
    tables: Tables, lattice: Lattice, reading: Array, match: Record, word: Record
) -> None:
    """Stretch the match back to where the likeliest unknown katakana word to end with it starts.

    Spelling is a character bigram, so one open word is enough: no other can overtake it later.
    """
    at = match.start
    kana = kana_index(reading[at])
    fresh = tables.spelling[0, kana]
    goes_on = word.start != NOT_OPEN and word.end == at and lattice.positions[word.start].limit > at
    if goes_on:
        word.spelling += tables.spelling[kana_index(reading[at - 1]), kana]
    if goes_on and lattice.positions[at].count:
        saved = best_at(lattice, at).total - best_at(lattice, word.start).total
        goes_on = saved >= scaled(tables, word.spelling - fresh)
    if not goes_on:
        word.start, word.spelling = at, fresh
    match.start, match.extra_cost = word.start, word.spelling + tables.spelling[kana, 0]
    word.end = at + 1
    if not lattice.positions[word.start].count:
        word.start = NOT_OPEN


@inlined
def _finish(scorer: Scorer, lattice: Lattice, length: int, tail: Array) -> None:
    """Lead every hypothesis at the end through the tail to the goal, with a step of no text."""
    new = lattice.newcomer[0]
    for previous in hypotheses_at(lattice, length):
        lattice.newcomer[0] = lattice.hypotheses[previous]
        advance(scorer, new, tail)
        step = new_step(lattice, previous, new.total)
        step.source, step.word, step.start, step.end = NOWHERE, 0, length, length
        clear_state(new)
        admit(lattice, length + 1, new)

"""The beam search that builds a lattice, one reading position after another."""

from najimi.conversion.search.characters import KATAKANA, kana_index
from najimi.conversion.search.costs import ADDED, NOWHERE, Edges, Scorer, advance, begin, scaled
from najimi.conversion.search.heuristic import guess_rest
from najimi.conversion.search.lattice import (
    INFINITE,
    Lattice,
    admit,
    best_outlook,
    hypotheses_at,
    new_step,
    tighten,
    trim,
)
from najimi.conversion.search.prefix_search import find_matches
from najimi.conversion.search.pruning import Sieves, sift_options, sift_pairs, take_steps
from najimi.conversion.tables.compiler import Tables
from najimi.conversion.tables.hashing import SEED
from najimi.jit import Record, inlined
from najimi.lm.arrayfile import Array


@inlined
def build_lattice(
    scorer: Scorer, lattice: Lattice, sieves: Sieves, reading: Array, edges: Edges
) -> bool:
    """False if the lattice or a sieve is too small. The caller sets each position's `limit`."""
    # Once in thousands of readings the guesses are so hopeful that no real path clears the bar.
    for slack in (lattice.slack, INFINITE):
        if not _search(scorer, lattice, sieves, reading, (edges.lead, slack)):
            return False
        if lattice.positions[len(reading)].count:
            break
    _finish(scorer, lattice, len(reading), edges.tail)
    has_room: bool = lattice.used[0] < len(lattice.steps)
    return has_room


@inlined
def _search(
    scorer: Scorer, lattice: Lattice, sieves: Sieves, reading: Array, setting: tuple[Array, int]
) -> bool:
    lead, slack = setting
    for at in range(len(reading) + 2):
        lattice.positions[at].count, lattice.positions[at].threshold = 0, INFINITE
    for left in range(len(sieves.arrivals)):
        sieves.arrivals[left].position = -1
    lattice.used[0], lattice.positions[0].count = 0, 1
    begin(scorer, lattice.hypotheses[0], lead)
    matches = find_matches(scorer, lattice.positions, reading, sieves.matches)
    guess_rest(scorer, lattice.positions, reading, sieves.matches[: max(matches, 0)])
    done, katakana = 0, (-1, 0, 0)
    while done < matches:
        start, options = sieves.matches[done].start, 0
        bar = best_outlook(lattice, start, len(reading)) + slack
        tighten(lattice.positions[start], bar)
        trim(lattice, start)
        while done < matches and sieves.matches[done].start == start:
            match = sieves.matches[done]
            if match.source == ADDED and match.first == KATAKANA:
                katakana = _place_katakana(scorer.tables, lattice, reading, match, katakana)
            match.allowance = tighten(lattice.positions[match.end], bar)
            options = sift_options(scorer, lattice, sieves, done, options)
            done += 1
        if options == len(sieves.options):
            return False
        taken = 0  # The sieve of pairs may not hold them all at once.
        while taken < options:
            taken, pairs = sift_pairs(scorer, lattice, sieves, taken, options)
            take_steps(scorer.tables, lattice, sieves, pairs)
    return matches >= 0


@inlined
def _place_katakana(
    tables: Tables, lattice: Lattice, reading: Array, match: Record, last: tuple[int, int, int]
) -> tuple[int, int, int]:
    """Stretch the match back to where the likeliest unknown katakana word to end with it starts.

    Takes and gives that word's start, end and spelling cost. Spelling is a character bigram, so
    one open word is enough: no other can overtake it later.
    """
    (origin, end, spelling), at = last, match.start
    kana = kana_index(reading[at])
    fresh = tables.spelling[0, kana]
    is_open = origin >= 0 and end == at and lattice.positions[origin].limit > at
    if is_open:
        spelling += tables.spelling[kana_index(reading[at - 1]), kana]
    if is_open and lattice.positions[at].count:
        lead = lattice.hypotheses[at * lattice.beam].total
        lead -= lattice.hypotheses[origin * lattice.beam].total
        is_open = lead >= scaled(tables, spelling - fresh)
    if not is_open:
        origin, spelling = at, fresh
    match.start, match.extra_cost = origin, spelling + tables.spelling[kana, 0]
    return origin if lattice.positions[origin].count else -1, at + 1, spelling


@inlined
def _finish(scorer: Scorer, lattice: Lattice, length: int, tail: Array) -> None:
    """Lead every hypothesis at the end through the tail to the goal, with a step of no text."""
    new = lattice.hypotheses[-1]
    for previous in hypotheses_at(lattice, length):
        lattice.hypotheses[-1] = lattice.hypotheses[previous]
        advance(scorer, new, tail)
        step = new_step(lattice, previous, new.total)
        step.source, step.word, step.start, step.end = NOWHERE, 0, length, length
        new.key, new.pair, new.right = SEED, SEED, 0
        admit(lattice, length + 1)

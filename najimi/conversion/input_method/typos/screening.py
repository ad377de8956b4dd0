"""Estimates what undoing each possible slip would gain, so that only a few need a search.

A short phrase could hold several hundred slips. Here every word has its usual cost, whatever stands
beside it. The cheapest ways to each position and from it are then found once, and a slip needs only
the words that overlap it:

    こ ん [い → に] ち は     before[0] + こんにちは + after[5]
"""

from typing import NamedTuple

import numpy as np

from najimi.conversion.characters import KANA, LATIN, kind_of, narrow
from najimi.conversion.dictionary.lexicon import Lexicon
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import (
    MISSING,
    OVERFLOW,
    SEED,
    Key,
    code_points,
    decode,
    find,
    frozen,
    join,
)
from najimi.conversion.input_method.typos.slips import slip_table
from najimi.conversion.search.costs import DICTIONARY, Scorer, scaled, token_row
from najimi.conversion.search.decoder import Paths
from najimi.conversion.search.lattice import INFINITE
from najimi.conversion.search.prefix_search import LEXICONS, lexicon_of
from najimi.jit import Record, inlined, kernel, undispatched
from najimi.lm.arrayfile import Array

UNKNOWN_KANA, OTHER_CHARACTER = 16 * COST_PER_NAT, 14 * COST_PER_NAT
# A slip makes the words around it dear. Where the best path pays less than this for each character
# within REACH, none is sought: that skips most of a clean reading, and about one slip in a hundred.
USUAL_COST, REACH = int(3.4 * COST_PER_NAT), 2
# Usual costs cannot see that real words stand in the wrong place (しましや). The best path can.
EXCESS_WEIGHT = 0.3
LONGEST_WORD = 16
LONGEST_MEANT = 8

# The cheapest words for all that is `before` a position, and for all that is `after` it. `paid` is
# what the search's best path has cost so far.
POSITION = np.dtype([(name, "i4") for name in ("before", "after", "paid")])
# The beginning of some words of a lexicon, and the cost of all that stands before it.
BEGINNING = np.dtype([("key", "u8"), ("source", "i4"), ("cost", "i4")])
# reading[start:end] should have been the surface of this `word` of the slip table.
SUSPECT = np.dtype([(name, "i4") for name in ("start", "end", "word", "cost", "gain")])


class Suspect(NamedTuple):
    """`reading[start:end]` may be a slip for `meant`. The estimated `gain` is net of its `cost`."""

    start: int
    end: int
    meant: str
    cost: float
    gain: float


class Work(NamedTuple):
    reading: Array
    is_settled: Array  # By character.
    positions: Array
    beginnings: Array  # Those that reach the position at hand.
    inside: Array  # The cheapest words up to each position within the kana meant.
    suspects: Array  # Best first.


def suspects_in(
    scorer: Scorer, reading: str, best: Paths, is_settled: Array, count: int, min_gain: float
) -> list[Suspect]:
    """The likeliest slips, given the reading's `best` path. None alters a settled character."""
    slips, found = slip_table(), np.zeros(count, SUSPECT)
    found["gain"] = floor = int(min_gain * COST_PER_NAT)
    work = Work(
        code_points(reading),
        is_settled,
        np.empty(len(reading) + 1, POSITION),
        np.empty(len(LEXICONS) * (LONGEST_WORD + 1), BEGINNING),
        np.empty(LONGEST_MEANT + 1, np.int64),
        found,
    )
    _screen(scorer, slips, work, frozen(best.steps), int(best.found["total"][0]))
    surfaces = slips.words["surface"]
    return [
        Suspect(start, end, meant, cost / COST_PER_NAT, gain / COST_PER_NAT)
        for start, end, word, cost, gain in found.tolist()
        if gain > floor
        for meant in [decode(slips.surfaces[surfaces[word] : surfaces[word + 1]])]
    ]


@kernel
def screen(scorer: Scorer, slips: Lexicon, work: Work, path: Array, total: int) -> None:
    """Keep in `suspects` the slips that gain more than those that are there."""
    reading, vanished = work.reading, 0
    while not slips.words[vanished].homophones:
        vanished += 1
    _fill_paid(work.positions, path, total)
    _fill_after(scorer, work)
    work.positions[0].before = count = 0
    for start in range(len(reading) + 1):
        count = _begin_words(scorer, work, count, work.positions[start].before)
        beginnings, key = work.beginnings[:count], SEED
        for word in range(vanished if _is_dear(work.positions, start) else 0):
            _weigh(scorer, slips, work, beginnings, start, start, word)
        for at in range(start, len(reading)):
            key = join(key, np.uint64(narrow(reading[at])))
            slot = find(slips.prefixes, key)
            if slot == MISSING or work.is_settled[at]:
                break
            if _is_dear(work.positions, at) or kind_of(reading[at]) == LATIN:
                for word in _words_at(slips, slot):
                    _weigh(scorer, slips, work, beginnings, start, at + 1, word)
        if start < len(reading):
            count = _pass_character(scorer, work, count, start)


_screen = undispatched(screen)


@inlined
def _fill_paid(positions: Array, path: Array, total: int) -> None:
    """Spread each word's cost over its characters. The last also pays for ending the sentence."""
    positions[0].paid = 0
    for step in path:
        start, length = step.start, step.end - step.start
        paid = positions[start].paid
        cost = (total if step.end == len(positions) - 1 else step.total) - paid
        for taken in range(1, length + 1):
            positions[start + taken].paid = paid + cost * taken // length


@inlined
def _is_dear(positions: Array, at: int) -> bool:
    return _excess(positions, at - REACH, at + REACH + 1) > 0


@inlined
def _excess(positions: Array, start: int, end: int) -> int:
    """What the best path pays for a stretch, beyond the usual."""
    start, end = max(start, 0), min(end, len(positions) - 1)
    excess: int = positions[end].paid - positions[start].paid - USUAL_COST * (end - start)
    return excess


@inlined
def _fill_after(scorer: Scorer, work: Work) -> None:
    reading, positions = work.reading, work.positions
    positions[len(reading)].after = 0
    for at in range(len(reading) - 1, -1, -1):
        cheapest = _unknown_cost(reading[at]) + positions[at + 1].after
        for source in LEXICONS:
            if _has_words(scorer, source):
                cheapest = min(cheapest, _finish(scorer, work, source, SEED, at))
        positions[at].after = cheapest


@inlined
def _begin_words(scorer: Scorer, work: Work, count: int, cost: int) -> int:
    for source in LEXICONS:
        if _has_words(scorer, source) and count < len(work.beginnings):
            beginning = work.beginnings[count]
            beginning.key, beginning.source, beginning.cost = SEED, source, cost
            count += 1
    return count


@inlined
def _pass_character(scorer: Scorer, work: Work, count: int, at: int) -> int:
    """Lengthen each beginning, and drop those of no word. Gives how many are left."""
    code, left = work.reading[at], 0
    cheapest = work.positions[at].before + _unknown_cost(code)
    for beginning in work.beginnings[:count]:
        beginning.key, cost = _lengthened(scorer, beginning.source, beginning.key, code)
        if cost != MISSING:
            cheapest = min(cheapest, beginning.cost + cost)
            work.beginnings[left] = beginning
            left += 1
    work.positions[at + 1].before = cheapest
    return left


@inlined
def _weigh(
    scorer: Scorer, slips: Lexicon, work: Work, beginnings: Array, start: int, end: int, word: int
) -> None:
    meant = slips.surfaces[slips.words[word].surface : slips.words[word + 1].surface]
    work.inside[:] = cheapest = INFINITE
    for old in beginnings:
        cheapest = min(cheapest, _cross(scorer, work, old.source, old.key, old.cost, meant, 0, end))
    for at in range(1, len(meant)):
        cost = work.inside[at]
        for source in LEXICONS:
            if cost < INFINITE and _has_words(scorer, source):
                cheapest = min(cheapest, _cross(scorer, work, source, SEED, cost, meant, at, end))
    cheapest = min(cheapest, work.inside[len(meant)] + work.positions[end].after)
    cost = slips.words[word].cheapest
    gain = work.positions[0].after - cheapest - cost
    gain += int(EXCESS_WEIGHT * _excess(work.positions, start - 1, end + 1))
    if gain > work.suspects[-1].gain:
        new = _make_room(work.suspects, gain)
        new.start, new.end, new.word, new.cost, new.gain = start, end, word, cost, gain


@inlined
def _cross(
    scorer: Scorer, work: Work, source: int, key: Key, before: int, meant: Array, at: int, end: int
) -> int:
    """Follow words through `meant[at:]`. Gives the cheapest total of those that run past it."""
    for inside in range(at, len(meant)):
        key, cost = _lengthened(scorer, source, key, meant[inside])
        if cost == MISSING:
            return INFINITE
        work.inside[inside + 1] = min(work.inside[inside + 1], before + cost)
    return before + _finish(scorer, work, source, key, end)


@inlined
def _finish(scorer: Scorer, work: Work, source: int, key: Key, start: int) -> int:
    """The least that a word which goes on at `start` costs, with all that follows it."""
    cheapest = INFINITE
    for at in range(start, min(start + LONGEST_WORD, len(work.reading))):
        key, cost = _lengthened(scorer, source, key, work.reading[at])
        if cost == MISSING:
            break
        cheapest = min(cheapest, cost + work.positions[at + 1].after)
    return cheapest


@inlined
def _lengthened(scorer: Scorer, source: int, key: Key, code: int) -> tuple[Key, int]:
    """The longer key and its cheapest word's cost: INFINITE if only longer words begin so, and
    MISSING if none does."""
    lexicon, key = lexicon_of(scorer, source), join(key, np.uint64(narrow(code)))
    slot = find(lexicon.prefixes, key)
    if slot == MISSING:
        return key, MISSING
    cheapest = INFINITE
    for word in _words_at(lexicon, slot):
        if source == DICTIONARY:
            cheapest = min(cheapest, scorer.layer.estimates[word])
        else:
            cheapest = min(cheapest, _usual_cost(scorer, lexicon, lexicon.words[word]))
    return key, max(cheapest, 0)


@inlined
def _words_at(lexicon: Lexicon, slot: int) -> range:
    first = lexicon.prefixes[slot].word
    return range(first, first + (lexicon.words[first].homophones if first >= 0 else 0))


@inlined
def _usual_cost(scorer: Scorer, lexicon: Lexicon, word: Record) -> int:
    tables = scorer.tables
    token = tables.tokens[token_row(tables, word.key)]
    own = word.cheapest + tables.class_costs[lexicon.entries[word.entry].left]
    cost: int = (token.cost + token.min_cost) // 2 + scaled(tables, own)
    return cost


@inlined
def _has_words(scorer: Scorer, source: int) -> bool:
    return len(lexicon_of(scorer, source).prefixes) > OVERFLOW


@inlined
def _unknown_cost(code: int) -> int:
    return UNKNOWN_KANA if kind_of(code) == KANA else OTHER_CHARACTER


@inlined
def _make_room(suspects: Array, gain: int) -> Record:
    at = len(suspects) - 1
    while at and suspects[at - 1].gain < gain:
        suspects[at] = suspects[at - 1]
        at -= 1
    return suspects[at]

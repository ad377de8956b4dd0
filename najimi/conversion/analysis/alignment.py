"""The dictionary's cheapest path that spells a given text with a given reading."""

from typing import NamedTuple

import numpy as np

from najimi.conversion.characters import DIGITS, FOREIGN, KANA, LATIN, kind_of, run_end
from najimi.conversion.dictionary.lexicon import KANJI_NUMERAL, Lexicon
from najimi.conversion.hashing import SEED, Key, find, home, join, signature_bit
from najimi.conversion.search.costs import ADDED, DICTIONARY, NOWHERE
from najimi.jit import Record, inlined, kernel, prefetch
from najimi.lm.arrayfile import Array

MAX_STATES = 24  # For each reading position; text and reading together leave very few.
LOOK_AHEAD, PREFETCHED_LENGTH = 2, 6  # Waiting for memory is most of the work.

# A word that the dictionary may lack. Guesses lie end to end, over the whole reading and text.
GUESS = np.dtype([(name, "i4") for name in ("length", "text_length", "side")])
# A guess must cost more than two or three common words, or every compound would become a word.
GUESS_COST, GUESS_COST_PER_CHARACTER = 13_000, 1_000
GUESS_COST_PER_NUMERAL = 8_000  # A number is better counted digit by digit: few ever recur whole.


class Aligner(NamedTuple):
    dictionary: Lexicon
    class_words: Lexicon
    connections: Array


class Chart(NamedTuple):
    """Position p's states are the steps from p * MAX_STATES on: the last word of each."""

    states: Array
    counts: Array


@kernel
def align(
    aligner: Aligner, chart: Chart, reading: Array, text: Array, guesses: Array, path: Array
) -> int:
    """Write the path to the end of `path`, and give where it starts. There may be none."""
    chart.counts[:] = 0
    chart.counts[0], origin = 1, chart.states[0]
    origin.total, origin.right, origin.text_end, origin.end = 0, 0, 0, 0
    guess = guess_start = text_start = 0
    for start in range(len(reading)):
        if start + LOOK_AHEAD < len(reading):
            _prefetch_prefixes(aligner.dictionary, reading[start + LOOK_AHEAD :])
        if chart.counts[start]:
            _extend_by_words(aligner, chart, reading, text, start)
            _extend_by_run(aligner, chart, reading, text, start)
        if guess < len(guesses) and guess_start == start:
            _extend_by_guess(aligner, chart, guesses[guess], start, text_start)
            guess_start += guesses[guess].length
            text_start += guesses[guess].text_length
            guess += 1
    best, least = -1, 1 << 62
    for state in _states_at(chart, len(reading)):
        last = chart.states[state]
        total = last.total + aligner.connections[last.right, 0]
        if last.text_end == len(text) and total < least:
            best, least = state, total
    first = len(path)
    while best > 0:
        first -= 1
        path[first], best = chart.states[best], chart.states[best].previous
    return first


@inlined
def _prefetch_prefixes(lexicon: Lexicon, reading: Array) -> None:
    key = SEED
    for code in reading[:PREFETCHED_LENGTH]:
        key = join(key, np.uint64(code))
        prefetch(lexicon.prefixes, home(key, len(lexicon.prefixes)))


@inlined
def _states_at(chart: Chart, at: int) -> range:
    return range(at * MAX_STATES, at * MAX_STATES + chart.counts[at])


@inlined
def _leads(chart: Chart, start: int, state: int) -> bool:
    """Whether it is the first state at its place in the text. It then stands for them all."""
    first = start * MAX_STATES
    while chart.states[first].text_end != chart.states[state].text_end:
        first += 1
    return first == state


@inlined
def _cheapest_before(aligner: Aligner, chart: Chart, leader: int, left: int) -> tuple[int, int]:
    """Of the states that `leader` stands for, the best to enter a class from, and the total."""
    best, least, start = leader, 1 << 62, chart.states[leader].end
    for state in range(leader, start * MAX_STATES + chart.counts[start]):
        before = chart.states[state]
        total = before.total + aligner.connections[before.right, left]
        if total < least and before.text_end == chart.states[leader].text_end:
            best, least = state, total
    return best, least


@inlined
def _spells(text: Array, at: int, surface: Array) -> bool:
    matched = 0
    while matched < min(len(surface), len(text) - at) and text[at + matched] == surface[matched]:
        matched += 1
    return matched == len(surface)


@inlined
def _next_characters(chart: Chart, text: Array, start: int) -> Key:
    """A signature of what a word may begin with here. It rules out nearly every homophone."""
    signature = np.uint64(0)
    for state in _states_at(chart, start):
        if chart.states[state].text_end < len(text):
            signature |= signature_bit(np.uint64(text[chart.states[state].text_end]))
    return signature


@inlined
def _extend_by_words(
    aligner: Aligner, chart: Chart, reading: Array, text: Array, start: int
) -> None:
    lexicon, key, initials = aligner.dictionary, SEED, _next_characters(chart, text, start)
    for end in range(start + 1, len(reading) + 1):
        key = join(key, np.uint64(reading[end - 1]))
        slot = find(lexicon.prefixes, key)
        if slot < 0:
            return
        first = lexicon.prefixes[slot].word
        for word in range(first, first + lexicon.words[first].homophones if first >= 0 else first):
            initial = lexicon.surfaces[np.uint32(lexicon.words[np.uint32(word)].surface)]
            if not initials & signature_bit(np.uint64(initial)):
                continue
            surface = lexicon.surfaces[
                lexicon.words[word].surface : lexicon.words[word + 1].surface
            ]
            for state in _states_at(chart, start):
                at = chart.states[state].text_end
                if _leads(chart, start, state) and _spells(text, at, surface):
                    place = DICTIONARY, word, end, at + len(surface)
                    _extend_by_entries(aligner, chart, lexicon, state, place)


@inlined
def _extend_by_run(aligner: Aligner, chart: Chart, reading: Array, text: Array, start: int) -> None:
    """Digits, Latin letters and other text that is typed as it stands."""
    kind, end = kind_of(reading[start]), run_end(reading, start, len(reading))
    if kind in (KANA, DIGITS, LATIN, FOREIGN):
        for state in _states_at(chart, start):
            at = chart.states[state].text_end
            if _leads(chart, start, state) and _spells(text, at, reading[start:end]):
                place = ADDED, kind, end, at + end - start
                _extend_by_entries(aligner, chart, aligner.class_words, state, place)


@inlined
def _extend_by_entries(
    aligner: Aligner, chart: Chart, lexicon: Lexicon, state: int, place: tuple[int, int, int, int]
) -> None:
    word = lexicon.words[place[1]]
    for entry in lexicon.entries[word.entry : lexicon.words[place[1] + 1].entry]:
        _extend(aligner, chart, state, place, word.key, (entry.left, entry.right, entry.cost))


@inlined
def _extend_by_guess(
    aligner: Aligner, chart: Chart, guess: Record, start: int, text_start: int
) -> None:
    each = GUESS_COST_PER_NUMERAL if guess.side == KANJI_NUMERAL else GUESS_COST_PER_CHARACTER
    entry = guess.side, guess.side, GUESS_COST + each * guess.text_length
    for state in _states_at(chart, start):
        if chart.states[state].text_end == text_start and _leads(chart, start, state):
            place = NOWHERE, 0, start + guess.length, text_start + guess.text_length
            _extend(aligner, chart, state, place, SEED, entry)


@inlined
def _extend(
    aligner: Aligner,
    chart: Chart,
    leader: int,
    place: tuple[int, int, int, int],
    key: Key,
    entry: tuple[int, int, int],
) -> None:
    """Keep the cheapest way to each pair of text position and right class."""
    (source, word, end, text_end), (left, right, cost) = place, entry
    previous, total = _cheapest_before(aligner, chart, leader, left)
    before, total = chart.states[previous], total + cost
    slot = end * MAX_STATES + chart.counts[end]
    for state in _states_at(chart, end):
        if chart.states[state].text_end == text_end and chart.states[state].right == right:
            slot = state
    if slot == end * MAX_STATES + chart.counts[end] and chart.counts[end] < MAX_STATES:
        chart.counts[end] += 1
    else:
        slot = min(slot, (end + 1) * MAX_STATES - 1)
        if chart.states[slot].total <= total:
            return
    step = chart.states[slot]
    step.key, step.left, step.right, step.cost = key, left, right, cost
    step.source, step.word, step.start, step.end = source, word, before.end, end
    step.text_end, step.previous, step.total = text_end, previous, total

"""Every stretch of a reading that some lexicon has words for.

The dictionary is far larger than the processor's caches. So the whole reading is looked up before
the search starts, in passes that each ask for the memory that the next will need.
"""

import numpy as np

from najimi.conversion.characters import KANA, KATAKANA, kind_of, narrow, run_end
from najimi.conversion.dictionary.lexicon import Lexicon
from najimi.conversion.hashing import MISSING, OVERFLOW, SEED, find, home, join
from najimi.conversion.search.costs import ADDED, DICTIONARY, LAYER, NUMBER, PERSONAL, TEAM, Scorer
from najimi.conversion.search.number_matches import match_numbers
from najimi.jit import Record, inlined, prefetch
from najimi.lm.arrayfile import Array

# The words from `first` up to `last` of one lexicon, all read as reading[start:end].
# The search sets `cutoff`: by the heuristic, a path must cost less than this after one of them.
_FIELDS = "source", "first", "last", "start", "end", "extra_cost", "cutoff"
# A match of a NUMBER has its counter's form in `first`, the heuristic's `estimate` of its cost, and
# the rest as in `Number`.
_NUMBER_FIELDS = "point", "number_end", "spellings", "kanji_cost", "estimate"
MATCH = np.dtype(
    [("value", "i8"), *((name, "i4") for name in _FIELDS + _NUMBER_FIELDS)], align=True
)
OUT_OF_ROOM = -1
LEXICONS = DICTIONARY, ADDED, LAYER, TEAM, PERSONAL
CLASS_MATCHES = 2  # The most that start at one position.
USUAL_LENGTH = 4
WORDS_PER_LINE = 3
LONGEST_WORD = 255
CACHED_SLOTS = 8_192  # A weight table of this size stays in the processor's cache by itself.


@inlined
def lexicon_of(scorer: Scorer, source: int) -> Lexicon:
    if source == DICTIONARY:
        return scorer.tables.dictionary
    if source == LAYER:
        return scorer.layer.words
    if source == TEAM:
        return scorer.team_words
    return scorer.tables.added if source == ADDED else scorer.user_words


@inlined
def is_katakana(match: Record) -> bool:
    """Whether it stands for the end of a katakana word that no lexicon has."""
    return bool(match.source == ADDED and match.first == KATAKANA)


@inlined
def find_matches(scorer: Scorer, positions: Array, reading: Array, matches: Array) -> int:
    """Fill `matches` in order of their starts. Gives their number, or OUT_OF_ROOM."""
    _prefetch_prefixes(scorer, reading)
    count = 0
    for start in range(len(reading)):
        limit = positions[start].limit
        reach = min(limit, start + LONGEST_WORD)
        if count + len(LEXICONS) * (reach - start) + CLASS_MATCHES > len(matches):
            return OUT_OF_ROOM
        for source in LEXICONS:
            count = _match_words(scorer, source, reading[:reach], start, matches, count)
        kind = kind_of(reading[start])
        _set_match(matches[count], ADDED, kind, start, run_end(reading, start, limit))
        count += 1
        if kind == KANA:  # The search decides where this unknown katakana word starts.
            _set_match(matches[count], ADDED, KATAKANA, start, start + 1)
            count += 1
        if len(scorer.tables.numbers.spellings):
            count = match_numbers(scorer.tables.numbers, reading[:limit], start, matches, count)
    if count == len(matches):
        return OUT_OF_ROOM
    for at in range(count):
        _count_homophones(scorer, matches[at])
    for weights in (scorer.weights, scorer.user_weights):
        for at in range(count if len(weights) > CACHED_SLOTS else 0):
            _prefetch_weights(lexicon_of(scorer, matches[at].source), matches[at], weights)
    return count


@inlined
def _prefetch_prefixes(scorer: Scorer, reading: Array) -> None:
    dictionary, added = scorer.tables.dictionary.prefixes, scorer.tables.added.prefixes
    for start in range(len(reading)):
        key = SEED
        for at in range(start, min(start + USUAL_LENGTH, len(reading))):
            key = join(key, np.uint64(narrow(reading[at])))
            prefetch(dictionary, home(key, len(dictionary)))
            prefetch(added, home(key, len(added)))


@inlined
def _match_words(
    scorer: Scorer, source: int, reading: Array, start: int, matches: Array, count: int
) -> int:
    lexicon, key = lexicon_of(scorer, source), SEED
    for at in range(start, len(reading) if len(lexicon.prefixes) > OVERFLOW else start):
        key = join(key, np.uint64(narrow(reading[at])))
        slot = find(lexicon.prefixes, key)
        if slot == MISSING:
            break
        first = lexicon.prefixes[slot].word
        prefetch(lexicon.words, first)
        prefetch(scorer.tables.dictionary_rows, first)
        prefetch(scorer.layer.estimates, first)
        if scorer.layer.is_mixed:
            prefetch(scorer.layer.dictionary_rows, first)
        _set_match(matches[count], source, first, start, at + 1)
        count += first >= 0
    return count


@inlined
def _set_match(match: Record, source: int, first: int, start: int, end: int) -> None:
    match.source, match.first, match.last = source, first, first + 1
    match.start, match.end, match.extra_cost = start, end, 0


@inlined
def _count_homophones(scorer: Scorer, match: Record) -> None:
    if match.source == NUMBER:
        match.last = match.first  # It has no words of a lexicon.
        return
    lexicon = lexicon_of(scorer, match.source)
    word = lexicon.words[match.first]
    match.last = match.first + max(word.homophones, 1)
    prefetch(lexicon.entries, word.entry)
    prefetch(lexicon.words, match.first + WORDS_PER_LINE)
    if match.source == DICTIONARY:
        prefetch(scorer.tables.tokens, scorer.tables.dictionary_rows[match.first])


@inlined
def _prefetch_weights(lexicon: Lexicon, match: Record, weights: Array) -> None:
    for word in range(match.first, match.last):
        prefetch(weights, home(lexicon.words[word].key, len(weights)))

"""Words by reading, laid out for the kernels. The dictionary and added words share the form."""

from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np

from najimi.conversion.hashing import (
    build_table,
    code_points,
    decode,
    frozen,
    look_up,
    prefix_keys,
    string_keys,
)
from najimi.conversion.tokens import spell
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Word

# Mozc's connection classes.
EDGE, SURU_NOUN, NOUN, PROPER_NOUN = 0, 1841, 1851, 1920
GIVEN_NAME, FAMILY_NAME, PLACE, ORGANISATION, NA_ADJECTIVE = 1922, 1923, 1924, 1929, 1931
COUNTER, ARABIC_NUMERAL, KANJI_NUMERAL, SYMBOL_CLASS = 2011, 2044, 2046, 2644
TITLE = 1999  # さん and 様.
LAST_NUMERAL = 2055  # The classes of numerals run from ARABIC_NUMERAL to this.
CLASSES = 2672

# Every beginning of a reading has a slot; `word` is the first word read exactly so, or -1.
PREFIX = np.dtype([("key", "u8"), ("word", "i4")])
# A word's surface and entries run up to those of the next word.
WORD = np.dtype(
    [("key", "u8"), ("surface", "i4"), ("entry", "i4"), ("homophones", "i4"), ("cheapest", "i2")]
)
ENTRY = np.dtype([("left", "u2"), ("right", "u2"), ("cost", "i2")])


class Entry(NamedTuple):
    """A word in one part of speech: its classes to the left and right, and Mozc's kind of cost."""

    reading: str
    surface: str
    left: int
    right: int
    cost: int

    @property
    def word(self) -> Word:
        return Word(self.reading, self.surface)


class Lexicon(NamedTuple):
    prefixes: Array
    words: Array
    entries: Array
    surfaces: Array


def build_lexicon(entries: Iterable[Entry]) -> Lexicon:
    """Entries without a reading come first, in the order given, and are reached only by index."""
    readings: list[str] = []
    firsts: list[int] = []
    words: list[Word] = []
    sizes: list[int] = []
    rows: list[tuple[int, int, int]] = []
    for reading, homophones in groupby(sorted(entries, key=itemgetter(0)), attrgetter("reading")):
        if reading:
            readings.append(reading)
            firsts.append(len(words))
        for surface, costs in _cheapest_by_class(homophones).items():
            words.append(Word(reading, surface))
            sizes.append(len(costs))
            rows.extend((*classes, cost) for classes, cost in costs.items())
    entry_array = np.array(rows, ENTRY)
    word_array = _word_array(words, sizes, entry_array)
    word_array["homophones"][firsts] = np.diff(np.array(firsts, np.int64), append=len(words))
    surfaces = code_points("".join(word.surface for word in words))
    arrays = _prefix_table(readings, firsts), word_array, entry_array, surfaces
    return Lexicon(*map(frozen, arrays))


def entries_of(lexicon: Lexicon, reading: str) -> list[Entry]:
    """Every entry with exactly this reading."""
    slot = look_up(lexicon.prefixes, string_keys([reading]))[0] if reading else -1
    first = int(lexicon.prefixes["word"][slot]) if slot >= 0 else -1
    if first < 0:
        return []
    words = lexicon.words[first : first + lexicon.words["homophones"][first] + 1]
    surfaces, entries = words["surface"].tolist(), words["entry"].tolist()
    return [
        Entry(reading, decode(lexicon.surfaces[surfaces[k] : surfaces[k + 1]]), *row)
        for k in range(len(words) - 1)
        for row in lexicon.entries[entries[k] : entries[k + 1]].tolist()
    ]


def _cheapest_by_class(homophones: Iterable[Entry]) -> dict[str, dict[tuple[int, int], int]]:
    by_surface: dict[str, dict[tuple[int, int], int]] = {}
    for _, surface, left, right, cost in homophones:
        costs = by_surface.setdefault(surface, {})
        costs[left, right] = min(cost, costs.get((left, right), cost))
    return by_surface


def _word_array(words: list[Word], sizes: list[int], entries: Array) -> Array:
    array = np.zeros(len(words) + 1, WORD)
    array["key"][:-1] = string_keys([spell(word) for word in words])
    array["surface"][1:] = np.cumsum([len(word.surface) for word in words])
    array["entry"][1:] = np.cumsum(sizes)
    array["cheapest"][:-1] = np.minimum.reduceat(entries["cost"], array["entry"][:-1])
    return array


def _prefix_table(readings: list[str], firsts: list[int]) -> Array:
    keys, ends = prefix_keys(readings)
    word = np.full(len(keys), -1, np.int32)
    word[ends - 1] = firsts
    # Readings are sorted, so a whole reading comes before any longer one that it begins.
    distinct, first = np.unique(keys, return_index=True)
    return build_table(PREFIX, distinct, word=word[first])

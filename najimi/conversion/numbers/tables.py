"""The rules for numbers, as the tables that the search reads.

    number  = group [兆 group] [億 group] [万 group], or a whole number such as なの
    group   = [thousands] [hundreds] [tens] [ones], each one *numeral*: さんぜん, ごひゃく
    decimal = group てん digit... [myriad]

Each numeral ends in a sound, and each numeral and form of a counter lists the sounds that it may
follow. A set of sounds is a bit mask.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from najimi.conversion.dictionary.system import Dictionary
from najimi.conversion.hashing import build_table, frozen, prefix_keys, string_keys
from najimi.conversion.numbers import costs, numerals
from najimi.conversion.numbers.classes import IN_KANJI, NUMBER_TOKENS
from najimi.conversion.numbers.counters import FORMS, FORMS_BY_READING, Form
from najimi.conversion.numbers.quantities import POINT
from najimi.conversion.numbers.sounds import (
    CHANGED,
    CLIPPED_BEFORE_S_OR_T,
    NATIVE,
    PLAIN,
    SOUNDS,
    last_sound,
)
from najimi.lm.arrayfile import Array

# A numeral's kind. The first four are its place in a group. A UNIT follows only typed digits, and
# a BEGINNING is no numeral yet.
ONES, TENS, HUNDREDS, THOUSANDS, WHOLE, MYRIAD, DECIMAL_POINT, UNIT, BEGINNING = range(9)
LONGEST_SURFACE = 10
SMALL_VALUES = 32  # Every native numeral is below this.

_SURFACE = ("surface", "u4", (LONGEST_SURFACE,))  # Zeros fill the rest.
NUMERAL = np.dtype(
    [("key", "u8")]
    + [(name, "i8") for name in ("kind", "value", "sound", "after", "cost", "kanji_cost")]
    + [_SURFACE]
)
# The forms from `first` up to `last` have this reading. It may be only the beginning of others.
FORM_RANGE = np.dtype([("key", "u8"), ("first", "i8"), ("last", "i8")])
# `after_digits` has a bit for each typed value that the form may follow, or none if any will do.
FORM = np.dtype(
    [("key", "u8")]
    + [(name, "i8") for name in ("after", "after_digits", "usual", "most", "most_in_kanji")]
    + [(name, "i8") for name in ("unusual_cost", "left", "right", "cost")]
    + [_SURFACE]
)
SPELLING = np.dtype([("key", "u8"), ("cost", "i8"), ("alone_cost", "i8"), ("typed_cost", "i8")])


class NumberTables(NamedTuple):
    numerals: Array  # A hash table by reading, as is `form_ranges`.
    form_ranges: Array
    forms: Array
    spellings: Array  # Empty for a version whose trigram has no number classes.

    @property
    def is_used(self) -> bool:
        return len(self.spellings) > 0


def _mask(sounds: Iterable[str]) -> int:
    return sum(1 << SOUNDS.index(sound) for sound in sounds)


PLAIN_SOUNDS = _mask(PLAIN)
NO_SOUND = 1 << len(SOUNDS)  # What the first numeral of a number or a fraction follows.


@cache
def number_tables(dictionary: Dictionary) -> NumberTables:
    forms = [form for homophones in FORMS_BY_READING.values() for form in homophones]
    ends = np.cumsum([*map(len, FORMS_BY_READING.values())]).tolist()
    ranges = dict(zip(FORMS_BY_READING, zip([0, *ends], ends, strict=False), strict=True))
    spellings = [
        (key, costs.NUMBER[spelling == IN_KANJI], costs.ALONE, costs.TYPED)
        for spelling, key in enumerate(string_keys(NUMBER_TOKENS).tolist())
    ]
    return NumberTables(
        _by_reading(NUMERAL, dict(_numerals()), (BEGINNING, 0, 0, 0, 0, 0, _codes(""))),
        _by_reading(FORM_RANGE, ranges, (0, 0)),
        frozen(np.array([_form_row(dictionary, form) for form in forms], FORM)),
        frozen(np.array(spellings, SPELLING)),
    )


@cache
def no_number_tables() -> NumberTables:
    return NumberTables(
        *(frozen(np.zeros(0, kind)) for kind in (NUMERAL, FORM_RANGE, FORM, SPELLING))
    )


@cache
def number_tokens() -> dict[int, str]:
    """By key. The surface and the reading of such a step do not spell its token."""
    tokens = [*NUMBER_TOKENS, *(form.counter.token for form in FORMS)]
    return dict(zip(string_keys(tokens).tolist(), tokens, strict=True))


def _numerals() -> Iterator[tuple[str, tuple[Any, ...]]]:
    for reading, value in numerals.PLACES.items():
        surface = "一千" if reading == "いっせん" else numerals.kanji(value)
        kind, sound = len(str(value)) - 1, last_sound(reading) or ""
        changed = [new for new, plain in CHANGED.items() if plain == sound]
        for spoken in (reading, *(reading.removesuffix(sound) + new for new in changed)):
            yield _numeral(spoken, surface, kind, value, PLAIN_SOUNDS | NO_SOUND)
    for reading, value in NATIVE.items():
        yield _numeral(reading, numerals.kanji(value), WHOLE, value, NO_SOUND)
    for reading in numerals.ZEROS:
        yield _numeral(reading, numerals.kanji(0), WHOLE, 0, PLAIN_SOUNDS | NO_SOUND, costs.ZERO)
    after_clipped = PLAIN_SOUNDS | _mask(CLIPPED_BEFORE_S_OR_T)
    for reading, value in numerals.MYRIADS.items():
        after = after_clipped if reading == "ちょう" else PLAIN_SOUNDS
        yield _numeral(reading, numerals.mixed(value)[1:], MYRIAD, value, after)
    for reading, value in (("びゃく", 100), ("ぴゃく", 100), ("ぜん", 1000)):
        yield _numeral(reading, numerals.kanji(value), UNIT, value, 0)
    yield _numeral(POINT, ".", DECIMAL_POINT, 0, after_clipped, costs.POINT)


def _numeral(
    reading: str, surface: str, kind: int, value: int, after: int, cost: costs.Cost | None = None
) -> tuple[str, tuple[Any, ...]]:
    sound = _mask(filter(None, [last_sound(reading)])) or NO_SOUND
    return reading, (kind, value, sound, after, *(cost or costs.NUMERAL), _codes(surface))


def _form_row(dictionary: Dictionary, form: Form) -> tuple[Any, ...]:
    counter = form.counter
    values = [value for value in range(SMALL_VALUES) if form.follows(str(value))]
    after_digits = sum(1 << value for value in values) if len(values) < SMALL_VALUES else 0
    _, _, *entry = costs.counter_entry(dictionary, counter)
    limits = counter.usual, counter.most, counter.most_in_kanji, costs.unusual_cost(counter)
    key = string_keys([counter.token])[0]
    return key, _mask(form.after), after_digits, *limits, *entry, _codes(counter.surface)


def _codes(surface: str) -> list[int]:
    return [*map(ord, surface.ljust(LONGEST_SURFACE, "\0"))]


def _by_reading(
    dtype: np.dtype[Any], rows: dict[str, tuple[Any, ...]], beginning: tuple[Any, ...]
) -> Array:
    """Every beginning of a reading has a slot too, so that a search knows when to stop."""
    keys = np.unique(prefix_keys(list(rows))[0])
    by_key = dict(zip(string_keys(list(rows)).tolist(), rows.values(), strict=True))
    slots = build_table(np.dtype([("key", "u8")]), keys)["key"].tolist()
    return frozen(np.array([(key, *by_key.get(key, beginning)) for key in slots], dtype))

"""Writes the text of a number that the search found."""

from najimi.conversion.characters import KANA, kind_of
from najimi.conversion.numbers.classes import GROUPED, IN_KANJI
from najimi.conversion.numbers.tables import LONGEST_SURFACE, MYRIAD, NumberTables
from najimi.conversion.search.number_matches import (
    COMMA,
    MYRIAD_SIZE,
    NO_COUNTER,
    PERIOD,
    ZERO,
    longest_numeral,
)
from najimi.jit import Record, inlined
from najimi.lm.arrayfile import Array

MYRIADS = (0, *map(ord, "万億兆"))
MAX_WITHOUT_MYRIADS = 10**7  # Those who write 80,000 write 1,500万.
MAX_DIGITS_TEXT = 24  # Four groups, each with its comma and its myriad.


@inlined
def room_for(match: Record) -> int:
    """No kana becomes more than one character, except in digits and in a counter."""
    room: int = match.end - match.start + MAX_DIGITS_TEXT + LONGEST_SURFACE
    return room


@inlined
def write_number(
    numbers: NumberTables, reading: Array, match: Record, spelling: int, text: Array, at: int
) -> int:
    """Write from `at`, and give the end. So do the other functions."""
    if spelling == IN_KANJI or kind_of(reading[match.start]) != KANA:
        return _write_as_read(numbers, reading[match.start : match.number_end], False, text, at)
    at = _write_value(match.value, spelling == GROUPED, text, at)
    return _write_as_read(numbers, reading[match.point : match.number_end], True, text, at)


@inlined
def write_counter(numbers: NumberTables, match: Record, text: Array, at: int) -> int:
    if match.first == NO_COUNTER:
        return at
    return _write_surface(numbers.forms[match.first], text, at)


@inlined
def _write_as_read(
    numbers: NumberTables, reading: Array, is_fraction: bool, text: Array, at: int
) -> int:
    """Numeral by numeral, in kanji. Typed digits stay, and a fraction's become digits."""
    done = 0
    while done < len(reading):
        slot, end = longest_numeral(numbers, reading, done)
        numeral = numbers.numerals[slot]
        if end == done:
            text[at], at, end = reading[done], at + 1, done + 1
        elif is_fraction and numeral.kind != MYRIAD:
            text[at], at = ZERO + numeral.value if done else PERIOD, at + 1
        else:
            at = _write_surface(numeral, text, at)
        done = end
    return at


@inlined
def _write_surface(row: Record, text: Array, at: int) -> int:
    for index in range(LONGEST_SURFACE):
        if row.surface[index]:
            text[at], at = row.surface[index], at + 1
    return at


@inlined
def _write_value(value: int, grouped: bool, text: Array, at: int) -> int:
    """Digits between myriads, as newspapers print them: 1万2000."""
    if not value or (grouped and value < MAX_WITHOUT_MYRIADS):
        return _write_digits(value, grouped, text, at)
    for power in range(len(MYRIADS) - 1, -1, -1):
        group = value // MYRIAD_SIZE**power % MYRIAD_SIZE
        if group:
            at = _write_digits(group, grouped, text, at)
            text[at], at = MYRIADS[power], at + (power > 0)
    return at


@inlined
def _write_digits(value: int, grouped: bool, text: Array, at: int) -> int:
    size, left = 1, 0  # The first digit's size, and how many follow it.
    while size * 10 <= value:
        size, left = size * 10, left + 1
    while size:
        text[at], at = ZERO + value // size % 10, at + 1
        if grouped and left and not left % 3:
            text[at], at = COMMA, at + 1
        size, left = size // 10, left - 1
    return at

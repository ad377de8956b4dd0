"""Finds the numbers that start at a position, alone and with each counter that may follow."""

from typing import NamedTuple

import numpy as np

from najimi.conversion.characters import DIGITS, is_joiner, kind_of, narrow
from najimi.conversion.hashing import MISSING, SEED, find, join
from najimi.conversion.numbers.tables import (
    BEGINNING,
    DECIMAL_POINT,
    HUNDREDS,
    MYRIAD,
    NO_SOUND,
    ONES,
    PLAIN_SOUNDS,
    SMALL_VALUES,
    THOUSANDS,
    UNIT,
    WHOLE,
    NumberTables,
)
from najimi.conversion.search.costs import NUMBER
from najimi.jit import Record, inlined
from najimi.lm.arrayfile import Array

NO_COUNTER = -1
# The spellings that a number has, as a bit for each. Typed digits have only the one typed.
AS_DIGITS, AS_GROUPED, AS_KANJI = 1, 2, 4
TYPED = 0  # The sound of a number that ends in a typed digit.
LEAST_GROUPED = 1_000
MYRIAD_SIZE = 10_000
BEYOND_MYRIADS = 10**16
COMMA, PERIOD, ZERO = ord(","), ord("."), ord("0")


class Number(NamedTuple):
    """reading[start:end]. `value` is that of its whole part, which ends at `point`."""

    start: int
    point: int
    end: int
    value: int
    sound: int
    spellings: int
    cost: int
    kanji_cost: int


@inlined
def match_numbers(
    numbers: NumberTables, reading: Array, start: int, matches: Array, count: int
) -> int:
    """Add to the `count` matches so far. If the new count is all there are, some did not fit."""
    if kind_of(reading[start]) == DIGITS:
        return _match_typed(numbers, reading, start, matches, count)
    return _match_spoken(numbers, reading, start, matches, count)


@inlined
def longest_numeral(numbers: NumberTables, reading: Array, start: int) -> tuple[int, int]:
    """Its slot, or MISSING, and its end."""
    key, found, end = SEED, MISSING, start
    for at in range(start, len(reading)):
        key = join(key, np.uint64(reading[at]))
        slot = find(numbers.numerals, key)
        if slot == MISSING:
            break
        if numbers.numerals[slot].kind != BEGINNING:
            found, end = slot, at + 1
    return found, end


@inlined
def _match_spoken(
    numbers: NumberTables, reading: Array, start: int, matches: Array, count: int
) -> int:
    """Each numeral may end the number, and the longest at its place lets it go on.

    So にせんち is 2 and センチ as well as 2000.
    """
    number = Number(start, start, start, 0, NO_SOUND, 0, 0, 0)
    place, myriad = WHOLE + 1, BEYOND_MYRIADS  # The next of each must be lower.
    while True:
        longer, last, limit = number, MISSING, len(reading)
        while True:
            slot, end = longest_numeral(numbers, reading[:limit], number.end)
            if slot == MISSING:
                break
            numeral, limit = numbers.numerals[slot], end - 1
            if _may_follow(numeral, number, place, myriad):
                found = _extended(number, numeral, end, myriad)
                if numeral.kind != DECIMAL_POINT:
                    count = _add(numbers, reading, found, matches, count)
                if last == MISSING:
                    longer, last = found, slot
        if last == MISSING:
            return count
        number, numeral = longer, numbers.numerals[last]
        if numeral.kind == MYRIAD:
            place, myriad = THOUSANDS + 1, numeral.value
        elif numeral.kind == DECIMAL_POINT:
            place = DECIMAL_POINT
        elif place != DECIMAL_POINT:
            place = numeral.kind if numeral.kind != WHOLE else ONES


@inlined
def _may_follow(numeral: Record, number: Number, place: int, myriad: int) -> bool:
    agrees = (numeral.after & number.sound) != 0
    if number.point < number.end:  # After the point come digits, and at most one myriad.
        is_digit = numeral.kind == ONES or (numeral.kind == WHOLE and not numeral.value)
        return agrees and place == DECIMAL_POINT and bool(is_digit or numeral.kind == MYRIAD)
    if numeral.kind == MYRIAD:
        return agrees and numeral.value < myriad and number.value % myriad > 0
    if numeral.kind == DECIMAL_POINT:
        return agrees and number.value < MYRIAD_SIZE
    return agrees and bool(numeral.kind < place)


@inlined
def _extended(number: Number, numeral: Record, end: int, myriad: int) -> Number:
    point, value, spellings = end, number.value + numeral.value, AS_DIGITS | AS_KANJI
    if number.point < number.end or numeral.kind == DECIMAL_POINT:
        point, value, spellings = number.point, number.value, AS_DIGITS
    elif numeral.kind == MYRIAD:
        group = number.value % myriad
        value = number.value + group * (numeral.value - 1)
    if point == end and value >= LEAST_GROUPED:
        spellings |= AS_GROUPED
    cost, kanji_cost = number.cost + numeral.cost, number.kanji_cost + numeral.kanji_cost
    return Number(number.start, point, end, value, numeral.sound, spellings, cost, kanji_cost)


@inlined
def _match_typed(
    numbers: NumberTables, reading: Array, start: int, matches: Array, count: int
) -> int:
    """Digits with their separators, and the units between them: 1,200 or 1まん2ぜん."""
    end, value, spellings, unit = start, 0, AS_DIGITS, BEYOND_MYRIADS
    while True:
        if end < len(reading) and kind_of(reading[end]) == DIGITS:
            while end < len(reading) and _goes_on(reading, end):
                code = narrow(reading[end])
                spellings = AS_GROUPED if code == COMMA else spellings
                value = min(10 * value + code - ZERO, MYRIAD_SIZE) if code >= ZERO else MYRIAD_SIZE
                end += 1
            if end < len(reading) and is_joiner(reading[end]):  # The digit is part of an emoji.
                return count
            unit = BEYOND_MYRIADS
        else:
            slot, unit_end = longest_numeral(numbers, reading, end)
            if slot == MISSING or not _is_unit(numbers.numerals[slot], unit):
                return count
            end, value, unit = unit_end, MYRIAD_SIZE, numbers.numerals[slot].value
        number = Number(start, end, end, value, TYPED, spellings, 0, 0)
        count = _add(numbers, reading, number, matches, count)
        if end - start > SMALL_VALUES:  # Or each start in a long row of them would match the rest.
            return count


@inlined
def _goes_on(reading: Array, at: int) -> bool:
    if kind_of(reading[at]) == DIGITS:
        return True
    is_separator = narrow(reading[at]) in (COMMA, PERIOD)
    return is_separator and at + 1 < len(reading) and kind_of(reading[at + 1]) == DIGITS


@inlined
def _is_unit(numeral: Record, unit_before: int) -> bool:
    """Only a myriad follows another unit: 3ぜんまん."""
    if numeral.kind == MYRIAD:
        return unit_before == BEYOND_MYRIADS or unit_before < MYRIAD_SIZE
    is_bare = numeral.kind in (HUNDREDS, THOUSANDS) and not numeral.surface[1]
    return unit_before == BEYOND_MYRIADS and bool(is_bare or numeral.kind == UNIT)


@inlined
def _add(numbers: NumberTables, reading: Array, number: Number, matches: Array, count: int) -> int:
    if number.sound == TYPED or number.sound & PLAIN_SOUNDS:
        count = _set_match(number, NO_COUNTER, number.end, matches, count)
    key = SEED
    for at in range(number.end, len(reading)):
        key = join(key, np.uint64(reading[at]))
        slot = find(numbers.form_ranges, key)
        if slot == MISSING:
            break
        for form in range(numbers.form_ranges[slot].first, numbers.form_ranges[slot].last):
            if _may_count(numbers.forms[form], number):
                count = _set_match(number, form, at + 1, matches, count)
    return count


@inlined
def _may_count(form: Record, number: Number) -> bool:
    if form.most and not (0 < number.value <= form.most and number.point == number.end):
        return False
    if number.sound != TYPED:
        return bool(form.after & number.sound)
    is_small = number.value < SMALL_VALUES
    return not form.after_digits or (is_small and bool(form.after_digits >> number.value & 1))


@inlined
def _set_match(number: Number, form: int, end: int, matches: Array, count: int) -> int:
    match = matches[min(count, len(matches) - 1)]
    match.source, match.start, match.end, match.first = NUMBER, number.start, end, form
    match.point, match.number_end, match.value = number.point, number.end, number.value
    match.spellings, match.extra_cost = number.spellings, number.cost
    match.kanji_cost = number.kanji_cost
    return min(count + 1, len(matches))

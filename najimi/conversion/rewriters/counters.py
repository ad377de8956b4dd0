"""Numbers with counters, through the sound changes between them: ろっぴき is ろく and ひき."""

from najimi.conversion.numbers import numerals
from najimi.conversion.numbers.counters import FORMS_BY_READING, ORDINAL, SUFFIXES, Form
from najimi.conversion.numbers.sounds import SOUNDS, plain_form, value_of
from najimi.conversion.rewriters.numbers import common_spellings

_LONGEST = max(map(len, FORMS_BY_READING))
_FIRST_KANA = frozenset(reading[0] for reading in (*SOUNDS, ORDINAL.reading))


def counted(reading: str) -> list[str]:
    """The spellings of a reading that is, whole, a number with a counter.

    >>> counted("ろっぴき")
    ['六匹', '6匹', '６匹']
    """
    if not (numerals.may_start_number(reading) or reading[:1] in _FIRST_KANA):
        return []
    prefix = ORDINAL.surface if reading.startswith(ORDINAL.reading) else ""
    reading = reading.removeprefix(ORDINAL.reading)
    spellings = _spellings(reading)
    for suffix, kana in SUFFIXES.items():
        if reading.endswith(kana):
            spellings += [text + suffix for text in _spellings(reading.removesuffix(kana))]
    return [prefix + text for text in dict.fromkeys(spellings)]


def _spellings(reading: str) -> list[str]:
    found = [
        (rank, number + form.counter.surface)
        for cut in range(max(1, len(reading) - _LONGEST), len(reading))
        for form in FORMS_BY_READING.get(reading[cut:], ())
        if not form.counter.is_rare and form.follows(reading[:cut])
        for rank, number in enumerate(_numbers_before(reading[:cut], form))
    ]
    # Each counter in its first spelling, before any in its second.
    return [text for _, text in sorted(found, key=lambda pair: pair[0])]


def _numbers_before(spoken: str, form: Form) -> list[str]:
    value, counter = value_of(spoken), form.counter
    if counter.most and not (value and value <= counter.most):
        return []
    spellings = common_spellings(plain_form(spoken), value)
    # Years take no separators, but may be written digit by digit.
    if counter.surface in ("年", "年度") and value and 1000 <= value < 10_000:
        return [*(s for s in spellings if "," not in s), numerals.kanji_digits(str(value))]
    return spellings

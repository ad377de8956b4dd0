"""Recognises a number in text that has both its surface and its reading.

Both must agree with the search, so 八幡 and 九重 are no numbers, and neither is 十分 when it is
read じゅうぶん.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from najimi.conversion.numbers import numerals
from najimi.conversion.numbers.classes import GROUPED, IN_DIGITS, IN_KANJI
from najimi.conversion.numbers.counters import FORMS_BY_SURFACE, ORDINAL, SUFFIXES, Form
from najimi.conversion.numbers.sounds import NATIVE, PLAIN, last_sound, value_of
from najimi.text.sentence import Word

POINT = "てん"
NUMERALS = "0-9〇一二三四五六七八九十百千万億兆"

_PARTS = re.compile(f"({ORDINAL.surface}?)([{NUMERALS}](?:[,.]?[{NUMERALS}])*)(.*)")
_DIGITS = "[0-9]+(?:[,.][0-9]+)*"
_TYPED = re.compile(f"{_DIGITS}(?:[百千万億兆]+(?:{_DIGITS})?)*")
_UNITS = {"[ひびぴ]ゃ[くっ]": "百", "[せぜ]ん": "千", "まん": "万", "おく": "億", "ちょう": "兆"}
_DECIMAL = re.compile(r"([0-9]+)\.([0-9]+)([万億兆]?)")
_DIGIT_SOUNDS = str.split(
    "ぜろ|れい い[ちっ] に さん よん ご ろ[くっ] なな|しち は[ちっ] きゅう",
)


class Quantity(NamedTuple):
    """第3日目 in its four parts. `value` is None for digits that were typed as digits."""

    ordinal: Word | None
    number: Word
    form: Form | None
    suffix: Word | None
    spelling: int
    value: int | None
    decimals: int


@lru_cache(maxsize=1 << 16)
def quantity_of(word: Word) -> Quantity | None:
    """The parts of a word that is, whole, a number with or without a counter."""
    if not (parts := _PARTS.fullmatch(word.surface)):
        return None
    prefix, numeral, rest = parts.groups()
    if prefix and not word.reading.startswith(ORDINAL.reading):
        return None
    reading = word.reading.removeprefix(ORDINAL.reading) if prefix else word.reading
    for form, suffix in _endings(rest):
        ending = (form.reading if form else "") + (suffix.reading if suffix else "")
        spoken = reading.removesuffix(ending)
        if reading.endswith(ending) and _may_end(spoken, form):
            number = Word(spoken, numeral)
            if meaning := _meaning(number):
                return Quantity(ORDINAL if prefix else None, number, form, suffix, *meaning)
    return None


def _endings(rest: str) -> list[tuple[Form | None, Word | None]]:
    """Each way to take a surface for a counter, the longest counters first."""
    if not rest:
        return [(None, None)]
    return [
        (form, Word(SUFFIXES[rest[cut:]], rest[cut:]) if rest[cut:] else None)
        for cut in range(len(rest), 0, -1)
        if rest[cut:] in SUFFIXES or cut == len(rest)
        for form in FORMS_BY_SURFACE.get(rest[:cut], ())
    ]


def _may_end(spoken: str, form: Form | None) -> bool:
    """Derived readings often miss a sound change, so any form may follow a plain number."""
    if spoken[-1:].isdecimal() or last_sound(spoken) in PLAIN:
        return True
    return form is not None and form.follows(spoken)


def _meaning(number: Word) -> tuple[int, int | None, int] | None:
    """The spelling, the value without its point, and how many digits follow the point."""
    spoken, numeral = number
    in_digits = GROUPED if "," in numeral else IN_DIGITS
    if spoken[:1].isdecimal():
        is_as_typed = _TYPED.fullmatch(numeral) and _with_units(spoken) == numeral
        return (in_digits, None, 0) if is_as_typed else None
    if decimal := _DECIMAL.fullmatch(numeral):
        whole, fraction, myriad = decimal.groups()
        head, _, tail = spoken.partition(POINT)
        said = "".join(f"(?:{_DIGIT_SOUNDS[int(digit)]})" for digit in fraction) + myriad
        agrees = head not in NATIVE and str(value_of(head)) == whole
        if agrees and re.fullmatch(said, _with_units(tail)):
            return IN_DIGITS, int(whole + fraction), len(fraction)
    if (value := value_of(spoken)) is None:
        return None
    digits = {str(value), numerals.mixed(value)}
    if numeral.replace(",", "") in digits:
        return in_digits, value, 0
    in_kanji = numeral.replace("一千", "千") == numerals.kanji(value).replace("一千", "千")
    return (IN_KANJI, value, 0) if in_kanji else None


def _with_units(spoken: str) -> str:
    for sound, unit in _UNITS.items():
        spoken = re.sub(sound, unit, spoken)
    return spoken

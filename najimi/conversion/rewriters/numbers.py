"""Every usual spelling of a number: 800, ８００, 八百."""

import re
import unicodedata

from najimi.conversion.numbers import numerals

_DECIMAL = re.compile(r"(\d{1,20})[.．](\d{1,20})")
_CIRCLED = "⓪①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳"
_ROMAN = "ⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩⅪⅫ"


def numbers(reading: str) -> list[str]:
    value = numerals.parse_number(reading)
    spellings = common_spellings(reading, value)
    if value is None or not spellings:
        return spellings
    digits = unicodedata.normalize("NFKC", reading) if reading.isdecimal() else str(value)
    spellings.append(numerals.kanji_digits(digits))
    if digits == str(value):
        spellings.append(numerals.formal_kanji(value))
        spellings += _CIRCLED[value : value + 1]
        spellings += _ROMAN[value - 1 : value] if value else ""
    return list(dict.fromkeys(spellings))


def common_spellings(reading: str, value: int | None) -> list[str]:
    """The spellings that suit a counter too. Someone who typed digits gets digits first."""
    if value is None:
        decimal = unicodedata.normalize("NFKC", reading) if _DECIMAL.fullmatch(reading) else ""
        return [decimal, numerals.wide(decimal)] if decimal else []
    if reading.isdecimal() and len(reading) > len(str(value)):  # 007 keeps its zeros
        digits = unicodedata.normalize("NFKC", reading)
        return [digits, numerals.wide(digits)]
    digits, kanji = str(value), numerals.kanji(value)
    in_digits = [numerals.mixed(value), digits, f"{value:,}", numerals.wide(digits)]
    if reading.replace(",", "").isdecimal():
        return list(dict.fromkeys([digits, *in_digits, kanji]))
    ordered = [*in_digits, kanji] if reading[0].isdecimal() else [kanji, *in_digits]
    return list(dict.fromkeys(ordered))

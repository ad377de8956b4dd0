"""Numbers and letters in a circle or in brackets: まる2 is ②, and かっこ2 is ⑵."""

import re
import unicodedata
from functools import cache

from najimi.conversion.numbers import numerals
from najimi.text.kana import to_narrow

_ENCLOSED = re.compile("(まる|くろまる|かっこ)(.+)")
_RANGES = "①⓪", "㉑㉟", "㊱㊿", "㊀㊉", "㈠㈩"  # The first and the last character of each.
_BLACK = "⓿❶❷❸❹❺❻❼❽❾❿⓫⓬⓭⓮⓯⓰⓱⓲⓳⓴"


def enclosed(reading: str) -> list[str]:
    """
    >>> enclosed("まる2"), enclosed("かっこに"), enclosed("まるa")
    (['②', '㊁', '❷'], ['⑵', '(2)', '（2）', '㈡'], ['ⓐ'])
    """
    if not (parts := _ENCLOSED.fullmatch(reading)):
        return []
    name, inside = parts[1], to_narrow(parts[2])
    value = numerals.parse_number(inside)
    plain = inside if value is None else str(value)
    kanji = "" if value is None else numerals.kanji(value)
    black = "" if value is None else _BLACK[value : value + 1]
    if name == "かっこ":
        typed = [] if value is None else [f"({value})", f"（{value}）"]
        found = [_characters().get(f"({plain})"), *typed, _characters().get(f"({kanji})")]
    else:
        white = [_characters().get(plain), _characters().get(kanji)] if name == "まる" else []
        found = [*white, black]
    return [text for text in found if text]


@cache
def _characters() -> dict[str, str]:
    """By what Unicode says that each stands for: 2 for ②, and (2) for ⑵."""
    characters = (chr(code) for a, z in map(tuple, _RANGES) for code in range(ord(a), ord(z) + 1))
    return {unicodedata.normalize("NFKC", c): c for c in characters}

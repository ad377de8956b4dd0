"""Romaji to kana, key by key, as Japanese input methods take it.

The syllables are in `romaji.json`, where a web page can load them too. Two rules are not in the
table: a doubled consonant (or `tch`) starts with っ, and `n` before anything else is ん.
"""

import json
import re
from importlib import resources

TABLE: dict[str, str] = json.loads(
    resources.files("najimi.text").joinpath("romaji.json").read_text("utf-8")
)["table"]

_PREFIXES = sorted({keys[:end] for keys in TABLE for end in range(1, len(keys))})
_KEYS = re.compile(
    "(?P<number>[0-9]+(?:[.,/][0-9]+)*)"
    f"|(?P<syllable>{'|'.join(map(re.escape, sorted(TABLE, key=len, reverse=True)))})"
    r"|(?P<doubled>([bcdfghjklmpqrstvwxyz])(?=\4)|t(?=ch))"
    rf"|(?P<half_typed>(?:{'|'.join(map(re.escape, _PREFIXES))})\Z)"
    "|(?P<nasal>n|m(?=[bp][aiueoy]))",
    re.IGNORECASE | re.ASCII,
)
_TO_ASCII = {code + ord("ａ") - ord("a"): code for code in (*range(65, 91), *range(97, 123))}


def romaji_to_kana(text: str, *, finished: bool = True) -> str:
    """Keys that spell nothing stay as typed, and so does a half-typed last syllable.

    A last `n` is ん, unless the user has not `finished` and might go on to な.

    >>> romaji_to_kana("kon'ya,kittewokak")
    'こんや、きってをかk'
    """

    def kana(keys: re.Match[str]) -> str:
        if keys["syllable"]:
            return TABLE[keys[0].lower()]
        if keys["doubled"]:
            return "っ"
        if keys["nasal"] or (finished and keys[0].lower() == "n"):
            return "ん"
        return keys[0]

    return _KEYS.sub(kana, text.translate(_TO_ASCII))

"""How kanji numerals are read. Sudachi often gets them wrong."""

import re

DIGITS = dict(
    zip(
        "〇一二三四五六七八九",
        ["ぜろ", "いち", "に", "さん", "よん", "ご", "ろく", "なな", "はち", "きゅう"],
        strict=True,
    )
)
POWERS = {"十": "じゅう", "百": "ひゃく", "千": "せん", "万": "まん", "億": "おく", "兆": "ちょう"}
JOINED = {
    "三百": "さんびゃく",
    "六百": "ろっぴゃく",
    "八百": "はっぴゃく",
    "一千": "いっせん",
    "三千": "さんぜん",
    "八千": "はっせん",
    "一兆": "いっちょう",
}

_PARTS = JOINED | POWERS | DIGITS
_PART = re.compile("|".join([*_PARTS, "[0-9０-９,.，．]"]))


def read_numeral(surface: str) -> str | None:
    """The reading of a numeral, with any Arabic digits left as typed: 3万 is 3まん."""
    parts = _PART.findall(surface)
    if "".join(parts) != surface:
        return None
    return "".join(_PARTS.get(part, part) for part in parts)

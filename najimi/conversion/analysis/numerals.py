"""How kanji numerals are read, alone and before a counter. Sudachi often gets both wrong."""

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
# By counter, then by the whole number.
IRREGULAR = {
    "日": {
        "に": "ふつ",
        "さん": "みっ",
        "よん": "よっ",
        "ご": "いつ",
        "ろく": "むい",
        "なな": "なの",
        "はち": "よう",
        "きゅう": "ここの",
        "じゅう": "とお",
        "じゅうよん": "じゅうよっ",
        "にじゅう": "はつ",
        "にじゅうよん": "にじゅうよっ",
    },
    "月": {"よん": "し", "なな": "しち", "きゅう": "く"},
    "時": {"なな": "しち", "きゅう": "く", "じゅうなな": "じゅうしち", "じゅうきゅう": "じゅうく"},
    "時間": {"きゅう": "く"},
    "つ": dict(
        zip(
            ["いち", "に", "さん", "よん", "ご", "ろく", "なな", "はち", "きゅう"],
            ["ひと", "ふた", "みっ", "よっ", "いつ", "むっ", "なな", "やっ", "ここの"],
            strict=True,
        )
    ),
}
FOUR_IS_YO = ("年", "人", "時", "円", "時間", "年間")
# The end of a number, what it becomes, and the first sounds of the counters that clip it.
CLIPPED = (
    ("いち", "いっ", "kshtp"),
    ("はち", "はっ", "kshtp"),
    ("じゅう", "じゅっ", "kshtp"),
    ("ろく", "ろっ", "khp"),
    ("ゃく", "ゃっ", "khp"),
)
H_COUNTERS = {"本": "ほん", "匹": "ひき", "杯": "はい", "分": "ふん", "泊": "はく", "発": "はつ"}
VOICED_AFTER_N = ("本", "匹", "杯")
DAYS_ENDING_IN_KA = {*map(str, range(2, 11)), "14", "20", "24"}

_ROWS = {
    "k": "かきくけこ",
    "s": "さしすせそ",
    "t": "たちつてと",
    "h": "はひふへほ",
    "p": "ぱぴぷぺぽ",
}
_ROW_OF = {kana: row for row, kanas in _ROWS.items() for kana in kanas}
_PARTS = JOINED | POWERS | DIGITS
_PART = re.compile("|".join([*_PARTS, "[0-9０-９,.，．]"]))


def read_numeral(surface: str) -> str | None:
    """The reading of a numeral, with any Arabic digits left as typed: 3万 is 3まん."""
    parts = _PART.findall(surface)
    if "".join(parts) != surface:
        return None
    return "".join(_PARTS.get(part, part) for part in parts)


def count_aloud(number: str, counter: str, reading: str) -> tuple[str, str]:
    """The readings of a number and of the counter after it, once they have changed each other."""
    reading = H_COUNTERS.get(counter, reading) if reading not in ("ぶん", "ぶ") else reading
    if number[-1].isdigit():
        return number, _after_digits(number, counter, reading)
    if irregular := IRREGULAR.get(counter, {}).get(number):
        return irregular, "か" if counter == "日" else reading
    if counter == "日":
        return number, "にち"
    if counter in FOUR_IS_YO and number.endswith("よん"):
        return number[:-1], reading
    if not re.match("[\u4e00-\u9fffかヶヵケカ]", counter):
        return number, reading
    row = _ROW_OF.get(reading[0], "-")
    for ending, clipped, rows in CLIPPED:
        if number.endswith(ending) and row in rows:
            return number.removesuffix(ending) + clipped, _shift(
                reading, 2
            ) if row == "h" else reading
    if counter in H_COUNTERS and row == "h" and number.endswith("ん"):
        if counter not in VOICED_AFTER_N:
            return number, _shift(reading, 2)
        return number, reading if number.endswith("よん") else _shift(reading, 1)
    return number, reading


def _after_digits(digits: str, counter: str, reading: str) -> str:
    if counter == "日":
        return "か" if digits in DAYS_ENDING_IN_KA else "にち"
    if counter not in H_COUNTERS or not digits[-1].isdecimal():
        return reading
    last = int(digits[-1])
    spoken = list(DIGITS.values())[last] if last else "じゅう"
    return count_aloud(spoken, counter, reading)[1]


def _shift(reading: str, steps: int) -> str:
    """は is followed in Unicode by ば and ぱ."""
    return chr(ord(reading[0]) + steps) + reading[1:]

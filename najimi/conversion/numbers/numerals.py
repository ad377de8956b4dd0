"""Reads numbers from kana or digits, and spells them in digits or kanji."""

import re

MAX_DIGITS = 20
ZEROS = ("ぜろ", "れい")

_DIGITS = {
    **{"いち": 1, "に": 2, "さん": 3, "よん": 4, "ご": 5, "ろく": 6},
    **{"なな": 7, "しち": 7, "はち": 8, "きゅう": 9},
}
_TENS = {"じゅう": 10, "しじゅう": 40} | {
    f"{kana}じゅう": 10 * digit for kana, digit in _DIGITS.items() if digit > 1
}
_HUNDREDS = {"ひゃく": 100, "さんびゃく": 300, "ろっぴゃく": 600, "はっぴゃく": 800} | {
    f"{kana}ひゃく": 100 * digit for kana, digit in _DIGITS.items() if digit not in (1, 3, 6, 8)
}
_THOUSANDS = {"せん": 1000, "いっせん": 1000, "さんぜん": 3000, "はっせん": 8000} | {
    f"{kana}せん": 1000 * digit for kana, digit in _DIGITS.items() if digit not in (1, 3, 8)
}
PLACES = _THOUSANDS | _HUNDREDS | _TENS | _DIGITS
_GROUP = re.compile(
    "".join(f"({'|'.join(place)})?" for place in (_THOUSANDS, _HUNDREDS, _TENS, _DIGITS))
)
MYRIADS = {"ちょう": 10**12, "おく": 10**8, "まん": 10**4}
_CLIPPED_BEFORE_TRILLION = {"いっちょう": "いちちょう", "はっちょう": "はちちょう"} | dict.fromkeys(
    ("じゅっちょう", "じっちょう"), "じゅうちょう"
)
_FIRST_KANA = frozenset(kana[0] for kana in (*PLACES, *ZEROS))
_TYPED = re.compile(r"\d+|\d{1,3}(?:,\d{3})+")

_KANJI_DIGITS = "〇一二三四五六七八九"
_MYRIAD_KANJI = ("", "万", "億", "兆", "京")
_TO_WIDE = str.maketrans("0123456789,.", "０１２３４５６７８９，．")
_TO_KANJI = str.maketrans("0123456789", _KANJI_DIGITS)
_TO_FORMAL = str.maketrans("一二三十", "壱弐参拾")


def may_start_number(reading: str) -> bool:
    return reading[:1] in _FIRST_KANA or reading[:1].isdecimal()


def parse_number(reading: str) -> int | None:
    """The value of a reading that is, whole, a number: にせんじゅう, 2010 or 3まん."""
    if not may_start_number(reading):
        return None
    if reading in ZEROS:
        return 0
    if _TYPED.fullmatch(reading):
        return _typed(reading)
    if "っちょう" in reading:
        for clipped, full in _CLIPPED_BEFORE_TRILLION.items():
            reading = reading.replace(clipped, full)
    total = 0
    for name, size in MYRIADS.items():
        if name in reading:
            group, _, reading = reading.partition(name)
            if not (value := _group(group)):
                return None
            total += value * size
    rest = _group(reading)
    return None if rest is None else total + rest


def _typed(digits: str) -> int | None:
    digits = digits.replace(",", "")
    return int(digits) if len(digits) <= MAX_DIGITS else None


def _group(reading: str) -> int | None:
    """Up to four digits."""
    if reading.isdecimal():
        return int(reading) if len(reading) <= 4 else None
    places = _GROUP.fullmatch(reading)
    return sum(PLACES[kana] for kana in places.groups() if kana) if places else None


def wide(digits: str) -> str:
    return digits.translate(_TO_WIDE)


def kanji_digits(digits: str) -> str:
    """Digit by digit, as years are written: 二〇二四."""
    return digits.translate(_TO_KANJI)


def kanji(value: int) -> str:
    return "".join(_kanji_group(group, name) + name for group, name in _myriads(value)) or "零"


def formal_kanji(value: int) -> str:
    """The forms that cannot be altered with a stroke, for contracts: 壱万弐千."""
    return kanji(value).translate(_TO_FORMAL)


def mixed(value: int) -> str:
    """Digits between myriads, as newspapers print them: 1万2000."""
    return "".join(f"{group}{name}" for group, name in _myriads(value)) or "0"


def _myriads(value: int) -> list[tuple[int, str]]:
    groups = [(value // 10_000**power % 10_000, name) for power, name in enumerate(_MYRIAD_KANJI)]
    return [(group, name) for group, name in reversed(groups) if group]


def _kanji_group(group: int, myriad: str) -> str:
    text = "".join(
        ("" if digit == "1" and place else _KANJI_DIGITS[int(digit)]) + place
        for digit, place in zip(f"{group:04}", ("千", "百", "十", ""), strict=True)
        if digit != "0"
    )
    return f"一{text}" if myriad and text == "千" else text

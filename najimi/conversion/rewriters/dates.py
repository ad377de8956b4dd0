"""Dates for words such as きょう and らいげつ, and for dates typed in digits."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone

from najimi.conversion.rewriters.eras import era_year, era_years
from najimi.text.kana import to_narrow

# A server usually keeps UTC, where the Japanese morning is still yesterday.
JAPAN = timezone(timedelta(hours=9))

_DAYS = {
    **{"きょう": 0, "ほんじつ": 0, "あした": 1, "あす": 1, "みょうにち": 1, "あさって": 2},
    **{"しあさって": 3, "きのう": -1, "さくじつ": -1, "おととい": -2, "おとつい": -2},
}
_MONTHS = {"こんげつ": 0, "らいげつ": 1, "さらいげつ": 2, "せんげつ": -1, "せんせんげつ": -2}
_YEARS = {"ことし": 0, "らいねん": 1, "さらいねん": 2, "きょねん": -1, "さくねん": -1} | {
    "おととし": -2
}
_WORDS = frozenset((*_DAYS, *_MONTHS, *_YEARS))
_WEEKDAYS = "月火水木金土日"
_WITH_YEAR = re.compile(r"(\d{4})(?:[/.・ー-]|ねん)(\d\d?)(?:[/.・ー-]|がつ)(\d\d?)(?:にち)?")
_EIGHT_DIGITS = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_WITHOUT_YEAR = re.compile(r"(\d\d?)(?:[/・]|(?=\d\d$))(\d\d?)")
_LEAP_YEAR = 2000


def dates(reading: str, today: date | None = None) -> list[str]:
    if reading not in _WORDS:
        return _typed(reading) if reading[:1].isdecimal() else []
    today = today or datetime.now(JAPAN).date()
    if reading in _DAYS:
        return _spell(today + timedelta(days=_DAYS[reading]))
    if reading in _MONTHS:
        year, month = divmod(today.year * 12 + today.month - 1 + _MONTHS[reading], 12)
        return [f"{month + 1}月", f"{year}年{month + 1}月"]
    year = today.year + _YEARS[reading]
    return [f"{year}年", *era_years(year)]


def _typed(reading: str) -> list[str]:
    reading = to_narrow(reading)
    with suppress(ValueError):  # no such day
        if parts := _WITH_YEAR.fullmatch(reading) or _EIGHT_DIGITS.fullmatch(reading):
            return _spell(date(*map(int, parts.groups())))
        if parts := _WITHOUT_YEAR.fullmatch(reading):
            day = date(_LEAP_YEAR, *map(int, parts.groups()))
            return [f"{day.month}月{day.day}日", f"{day.month}/{day.day}"]
    return []


def _spell(day: date) -> list[str]:
    month_and_day = f"{day.month}月{day.day}日"
    weekday = _WEEKDAYS[day.weekday()]
    era = era_year(day)
    return [
        f"{day.year}年{month_and_day}",
        day.isoformat().replace("-", "/"),
        day.isoformat(),
        *([era + month_and_day] if era else []),
        month_and_day,
        f"{month_and_day}（{weekday}）",
        f"{weekday}曜日",
    ]

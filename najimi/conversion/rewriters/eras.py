"""Years between the Western and Japanese calendars: 2024ねん and 令和6年."""

from datetime import date
from typing import NamedTuple

from najimi.conversion.numbers import numerals

MAX_ERA_YEAR = 100


class Era(NamedTuple):
    name: str
    reading: str
    start: date

    def spell(self, year: int) -> str:
        count = year - self.start.year + 1
        return f"{self.name}{'元' if count == 1 else count}年"


# Newest first. 明治 was declared in October 1868, and counted from that year's first day.
ERAS = (
    Era("令和", "れいわ", date(2019, 5, 1)),
    Era("平成", "へいせい", date(1989, 1, 8)),
    Era("昭和", "しょうわ", date(1926, 12, 25)),
    Era("大正", "たいしょう", date(1912, 7, 30)),
    Era("明治", "めいじ", date(1868, 1, 25)),
)
_LAST_YEARS = (ERAS[0].start.year + MAX_ERA_YEAR - 1, *(era.start.year for era in ERAS[:-1]))
_SPANS = tuple(zip(ERAS, _LAST_YEARS, strict=True))


def era_year(day: date) -> str | None:
    return next((era.spell(day.year) for era in ERAS if day >= era.start), None)


def era_years(year: int) -> list[str]:
    """A year in which the era changed has two names."""
    return [era.spell(year) for era, last in _SPANS if era.start.year <= year <= last]


def eras(reading: str) -> list[str]:
    if not reading.endswith(("ねん", "ねんど")):
        return []
    number, _, fiscal = reading.rpartition("ねん")
    suffix = "度" if fiscal else ""
    return [text + suffix for text in _from_era(number) or era_years(_year(number) or 0)]


def _from_era(reading: str) -> list[str]:
    for era, last in _SPANS:
        if reading.startswith(era.reading):
            number = reading.removeprefix(era.reading)
            count = 1 if number == "がん" else _year(number)
            if not count or count > MAX_ERA_YEAR:
                return []
            year = era.start.year + count - 1
            in_kanji = [f"{era.name}{numerals.kanji(count)}年"] if count > 1 else []
            # Old contracts run to years such as 平成35年, which came under another name.
            renamed = era_years(year) if year > last else []
            return [era.spell(year), f"{year}年", *in_kanji, *renamed]
    return []


def _year(reading: str) -> int | None:
    """Before ねん, 4 is よ and 9 may be く."""
    value = numerals.parse_number(reading)
    if value is None and reading.endswith(("よ", "く")):
        return numerals.parse_number(reading[:-1] + ("よん" if reading[-1] == "よ" else "きゅう"))
    return value

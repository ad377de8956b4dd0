"""Characters by their names: やじるし gives →, えがお 😀, and かい the rare kanji 凱."""

from functools import cache
from importlib import resources


def symbols(reading: str) -> list[str]:
    found = _table("symbols.tsv").get(reading)
    return found.split(" ") if found else []


def emoji(reading: str) -> list[str]:
    """Those with this name, and then those with this keyword."""
    return _table("emoji.tsv").get(reading, "").split()


def single_kanji(reading: str) -> list[str]:
    """Every kanji with this reading, even if no word uses it so."""
    return list(_table("kanji.tsv").get(reading, ""))


@cache
def _table(name: str) -> dict[str, str]:
    table = resources.files(__package__).joinpath(name).read_text("utf-8")
    rows = (row.split("\t") for row in table.splitlines() if not row.startswith("#"))
    return {reading: characters for readings, characters in rows for reading in readings.split()}

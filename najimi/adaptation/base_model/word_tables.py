"""The names, addresses and terms that running text has too few of. Each table is a TSV file.

surnames.tsv     reading, surname, how many people have it
given_names.tsv  reading, name, how common the reading is; a reading's likeliest name first
addresses.tsv    reading and name of each of the levels of `Address`
terms.tsv        reading, term, field
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

from najimi.errors import InputError
from najimi.text.sentence import Word

Row = TypeVar("Row")


class Address(NamedTuple):
    """`county` may also be a city that has wards. Most addresses have none, and it is empty."""

    prefecture: Word
    county: Word
    municipality: Word
    town: Word


class WordTables(NamedTuple):
    surnames: dict[Word, int]
    given_names: dict[Word, int]
    addresses: list[Address]
    terms: dict[Word, str]


def read_word_tables(folder: Path) -> WordTables:
    def counted(reading: str, surface: str, count: str) -> tuple[Word, int]:
        return Word(reading, surface), int(count)

    def address(*fields: str) -> Address:
        return Address(*map(Word, fields[::2], fields[1::2]))

    def term(reading: str, surface: str, field: str) -> tuple[Word, str]:
        return Word(reading, surface), field

    return WordTables(
        dict(_rows(folder / "surnames.tsv", counted)),
        dict(_rows(folder / "given_names.tsv", counted)),
        _rows(folder / "addresses.tsv", address),
        dict(_rows(folder / "terms.tsv", term)),
    )


def _rows(path: Path, make: Callable[..., Row]) -> list[Row]:
    remedy = "Write the tables again, with `python -m scripts.word_tables`."
    if not path.is_file():
        raise InputError(f"The folder of tables has no {path.name}. {remedy}")
    rows = []
    for number, line in enumerate(path.read_text("utf-8-sig", "replace").splitlines(), 1):
        try:
            rows += [make(*line.split("\t"))] if line.strip() else []
        except (TypeError, ValueError) as error:
            raise InputError(f"{path.name}, line {number}: wrong columns. {remedy}") from error
    return rows

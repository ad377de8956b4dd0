"""Symbols by their names: やじるし gives →."""

from importlib import resources


def _load() -> dict[str, tuple[str, ...]]:
    table = resources.files(__package__).joinpath("symbols.tsv").read_text("utf-8")
    rows = (row.split("\t") for row in table.splitlines() if not row.startswith("#"))
    return {name: tuple(marks.split()) for names, marks in rows for name in names.split()}


_SYMBOLS = _load()


def symbols(reading: str) -> tuple[str, ...]:
    return _SYMBOLS.get(reading, ())

"""Reads a file of corrections: a table or JSON Lines of reading, text and any context."""

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from najimi.errors import InputError
from najimi.text.containers import Source, sources
from najimi.text.delimited import Row, Splitter
from najimi.text.encoding.detection import detect_encoding
from najimi.text.formats.columns import MAX_TITLE_ROWS, role_of
from najimi.text.formats.table import DELIMITERS
from najimi.text.formats.workbook import is_workbook, sheets
from najimi.text.kana import has_kanji
from najimi.text.limits import DEFAULT_LIMITS
from najimi.text.lines import Line, Skipped, read_lines

FIELDS = ("reading", "text", "context")

Fields = dict[str, str]
Item = TypeVar("Item", Row, Line)

_CONTEXT = re.compile("(?:左の?|直前の?)?文脈|前の文|(?:left ?)?context", re.IGNORECASE)


def read_corrections(path: Path, encoding: str | None = None) -> list[Fields]:
    """As `params.corrections` takes them. A row that is no correction is an error."""
    found: list[Fields] = []
    for source in sources(path, DEFAULT_LIMITS.in_memory()):
        try:
            found += _read(source, encoding)
        except InputError as error:
            raise error.at(str(path / source.name)) from error
    if not found:
        raise InputError(f"{path} holds no corrections. Write a reading, a tab and the text.")
    return found


def _read(source: Source, encoding: str | None) -> Iterator[Fields]:
    if is_workbook(source):
        for _, rows in sheets(source):
            yield from _table(list(rows))
        return
    lines = list(read_lines(source, detect_encoding(source, encoding)))
    written = [line for line in lines if isinstance(line, Line) and line.text.strip()]
    if written and written[0].text.lstrip().startswith(("{", "[")):
        yield from _records(lines)
        return
    marks = ("\t", *DELIMITERS)
    delimiter = max(marks, key=lambda mark: sum(mark in line.text for line in written))
    yield from _table(list(Splitter(delimiter, written).rows(lines)))


def _table(items: Sequence[Row | Skipped]) -> Iterator[Fields]:
    rows = [_sound(item) for item in items]
    header = next((row for row in rows[:MAX_TITLE_ROWS] if _is_header(row.cells)), None)
    for row in rows:
        if header is None:
            yield _fields(row.number, *_in_order(row.cells))
        elif row.number > header.number and row.cells != header.cells:
            yield _named(row.number, dict(zip(header.cells, row.cells, strict=False)))


def _records(lines: Sequence[Line | Skipped]) -> Iterator[Fields]:
    for number, text, *_ in map(_sound, lines):
        try:
            value = json.loads(text) if text.strip() else None
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"Line {number:,} is not JSON. Write one correction a line."
            ) from error
        if isinstance(value, dict):
            yield _named(number, value)
        elif value is not None:
            yield _fields(number, *(value if isinstance(value, list) else [value]))


def _sound(item: Item | Skipped) -> Item:
    if isinstance(item, Skipped):
        raise InputError(f"Line {item.line:,}: {item.reason}")
    return item


def _field_of(name: str) -> str | None:
    return "context" if _CONTEXT.fullmatch(name.strip()) else role_of(name)


def _is_header(cells: Sequence[str]) -> bool:
    """よみ and 読み make a correction, so a header must name both columns."""
    return {"reading", "text"} <= set(map(_field_of, cells))


def _in_order(cells: list[str]) -> list[str]:
    """Without the empty columns at either side, and with the reading first."""
    filled = [at for at, cell in enumerate(cells) if cell]
    cells = cells[filled[0] : filled[-1] + 1]
    is_turned = len(cells) == 2 and has_kanji(cells[0]) and not has_kanji(cells[1])
    return cells[::-1] if is_turned else cells


def _named(number: int, values: dict[str, object]) -> Fields:
    by_field = {_field_of(name): value for name, value in reversed(values.items())}
    return _fields(number, *(by_field.get(field) or "" for field in FIELDS))


def _fields(number: int, *values: object) -> Fields:
    texts = [value.strip() for value in values if isinstance(value, str)]
    if not (2 <= len(texts) == len(values) <= len(FIELDS) and all(texts[:2])):
        raise InputError(
            f"Line {number:,} is no correction. Write the reading, a tab and the text, and any "
            "context after one more tab."
        )
    return {field: text for field, text in zip(FIELDS, texts, strict=False) if text}

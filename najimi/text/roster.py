"""Reads a list of people's names: one on each line, or the columns of a table that hold them."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from najimi.errors import InputError
from najimi.text.containers import Source, sources
from najimi.text.delimited import Row, Splitter
from najimi.text.encoding.detection import detect_encoding
from najimi.text.formats.workbook import is_workbook, sheets
from najimi.text.limits import DEFAULT_LIMITS, LimitError, Limits
from najimi.text.lines import Skipped, peek, read_lines

MAX_NAMES, MAX_NAME = 200_000, 60
TITLE_ROWS = 5  # A header may stand below so many.

_HEADER = re.compile(
    r"(お|患者|顧客|社員|職員|利用者|担当者?)?(氏名|名前|姓名|苗字|名字|[姓名氏]|セイ|メイ|ふりがな|フリガナ|カナ|かな|よみ(がな)?)"
    r"([(（_]?(カナ|かな|漢字|フリガナ|ふりがな)[)）]?)?|((full|first|last|family|given)_?)?name|surname",
    re.IGNORECASE,
)
_ALSO_NAMES = ("メイ", "セイ", "カナ", "かな")  # Headers that people are called, too.
_NAME = re.compile(r"[^\W\d_]([^\W\d_]|[ \u3000・＝=.'’\-\ufe00-\ufe0f\U000e0100-\U000e01ef])*")
_HONORIFIC = re.compile(r"(?<=\S)\s*(様|さん|殿)\Z")


def read_roster(
    path: Path | bytes, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS
) -> tuple[list[str], list[Skipped]]:
    """The distinct names, and the lines that gave none. Without a header, every column counts."""
    names: dict[str, None] = {}
    skipped: list[Skipped] = []
    for source in sources(path, limits):
        for item in (item for rows in _tables(source, encoding) for item in _names(list(rows))):
            if isinstance(item, Skipped):
                skipped.append(item)
            else:
                names[item] = None
            if len(names) > MAX_NAMES:
                raise LimitError(
                    f"A roster holds at most {MAX_NAMES:,} names. Leave some out.",
                    "too_many_items",
                    limit=MAX_NAMES,
                )
    if not names:
        raise InputError(
            "The file holds no name. Put one on each line, or under the header 氏名.", "no_names"
        )
    return list(names), skipped


def _tables(source: Source, encoding: str | None) -> Iterator[Iterable[Row | Skipped]]:
    if is_workbook(source):
        yield from (rows for _, rows in sheets(source))
        return
    sample, lines = peek(read_lines(source, detect_encoding(source, encoding)))
    delimiter = max(",\t;", key=lambda mark: sum(mark in line.text for line in sample))
    yield Splitter(delimiter, sample, least_width=1).rows(lines)


def _names(rows: list[Row | Skipped]) -> Iterator[str | Skipped]:
    columns = None
    for at, row in enumerate(rows[: TITLE_ROWS + 1]):
        cells = row.cells if isinstance(row, Row) else []
        headed = [n for n, cell in enumerate(cells) if _HEADER.fullmatch("".join(cell.split()))]
        is_a_name = at > 0 and len(headed) == 1 and cells[headed[0]] in _ALSO_NAMES
        if headed and not is_a_name:
            columns, rows = headed, rows[at + 1 :]
            break
    for row in rows:
        if isinstance(row, Skipped):
            yield row
            continue
        own = (cell for n, cell in enumerate(row.cells) if columns is None or n in columns)
        bare = (" ".join(_HONORIFIC.sub("", cell).split()) for cell in own)
        found = [cell for cell in bare if len(cell) <= MAX_NAME and _NAME.fullmatch(cell)]
        yield from found
        if not found:
            yield Skipped(row.number, "It holds no name. Give letters alone.")

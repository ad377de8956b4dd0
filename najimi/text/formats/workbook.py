"""Excel workbooks. Each sheet is a table of its own."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from najimi.errors import InputError
from najimi.text.containers import CHUNK, ZIP_MAGIC, Source, open_zip
from najimi.text.delimited import Row
from najimi.text.formats.columns import MAX_COLUMNS, NoReadingsError
from najimi.text.formats.found import Findings
from najimi.text.formats.table import read_rows
from najimi.text.limits import MEGABYTE, LimitError, too_large
from najimi.text.lines import Line, Skipped, checked_line

EXCEL_ROWS = 1 << 20
MAX_ROW_BYTES = 4 * MEGABYTE

_ROW_END = re.compile(rb"</(?:\w{1,9}:)?row>")


def is_workbook(source: Source) -> bool:
    if source.head(4) not in ZIP_MAGIC:
        return False
    with open_zip(io.BytesIO(source.whole())) as archive:
        return "xl/workbook.xml" in archive.namelist()


def sheets(source: Source) -> Iterator[tuple[str, Iterator[Row | Skipped]]]:
    """Each sheet's name and rows. A workbook's only sheet needs no name."""
    with closing(_load(source)) as book:
        for sheet in book.worksheets:
            yield (sheet.title if len(book.worksheets) > 1 else ""), _rows(sheet)


def read_workbook(source: Source) -> Findings:
    for name, rows in sheets(source):
        try:
            for item in read_rows(rows):
                if name and isinstance(item, Skipped):
                    item = Skipped(item.line, f"Sheet {name}: {item.reason}")
                yield item
        except NoReadingsError as error:
            if not name:
                raise
            yield Skipped(1, f"Sheet {name} was left out. {error}")


def _load(source: Source) -> Any:
    import openpyxl  # slow to import, and seldom needed

    data = io.BytesIO(source.whole())
    with open_zip(data) as archive:
        _check_sizes(archive, source)
    with _naming_damage(), warnings.catch_warnings(action="ignore"):
        return openpyxl.load_workbook(data, read_only=True, data_only=True, keep_links=False)


def _check_sizes(archive: zipfile.ZipFile, source: Source) -> None:
    """openpyxl streams a sheet a row at a time, and holds everything else."""
    sizes = {member.filename: member.file_size for member in archive.infolist()}
    streamed = {name for name in sizes if name.startswith("xl/worksheets/")}
    limits = source.limits
    source.size = sum(sizes.values())
    if source.bytes_before + source.size > limits.max_bytes:
        raise too_large(limits.max_bytes)
    if source.size - sum(sizes[name] for name in streamed) > limits.max_bytes_in_memory:
        raise too_large(limits.max_bytes_in_memory)
    if any(_longest_row(archive, name) > MAX_ROW_BYTES for name in streamed):
        raise LimitError("The workbook has an enormous row. Save the sheet as CSV.")


def _longest_row(archive: zipfile.ZipFile, name: str) -> int:
    longest = length = 0
    with _naming_damage(), archive.open(name) as sheet:
        while chunk := sheet.read(CHUNK):
            length = 0 if _ROW_END.search(chunk) else length + len(chunk)
            longest = max(longest, length)
    return longest


def _rows(sheet: Any) -> Iterator[Row | Skipped]:
    sheet.reset_dimensions()  # other programs often record them wrongly
    with _naming_damage():
        values = islice(sheet.iter_rows(max_col=MAX_COLUMNS, values_only=True), EXCEL_ROWS)
        for number, row in enumerate(values, 1):
            if row.count(None) == len(row):
                continue
            line = checked_line(number, "\t".join(map(_text, row)))
            if not isinstance(line, Line):
                yield line
            elif line.text.strip():
                cells = [cell.strip() for cell in line.text.rstrip().split("\t")]
                joined = (at for at, value in enumerate(row) if "\n" in str(value).strip())
                yield Row(number, cells, tuple(joined))


def _text(value: object) -> str:
    if value is None:
        return ""
    text = str(value).replace("_x000D_", "").replace("\t", " ")
    return text.replace("\r", "").replace("\n", "")


@contextmanager
def _naming_damage() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # openpyxl lets the errors of zip, XML and its own casts through
        raise InputError(
            "The workbook is damaged. Open it in Excel and save it again, as .xlsx or CSV."
        ) from error

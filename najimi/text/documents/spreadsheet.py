"""Excel, through openpyxl. The phonetic guides that it stores for typed text become ruby."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from najimi.text.containers import CHUNK
from najimi.text.documents.blocks import Blocks, Sheet
from najimi.text.documents.cells import row_of
from najimi.text.documents.package import open_package
from najimi.text.limits import MEGABYTE, DocumentLimitError, Limits, too_large_to_hold
from najimi.text.ruby import annotated

EXCEL_ROWS = 1 << 20
MAX_ROW_BYTES = 4 * MEGABYTE
STRINGS = "xl/sharedStrings.xml"

_ROW_END = re.compile(rb"</(?:\w{1,9}:)?row>")


def parse(data: bytes, limits: Limits) -> Blocks:
    archive = open_package(data)
    _check_sizes(archive, limits)
    from openpyxl.reader.excel import ExcelReader  # slow to import

    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    reader.read()
    # Sheets look their strings up in this list, which openpyxl fills without the guides.
    strings: list[str] = reader.shared_strings
    for index, text in _guided_strings(archive):
        strings[index] = text
    sheets: list[Any] = reader.wb.worksheets
    for sheet in sheets:
        yield Sheet(sheet.title if len(sheets) > 1 else "", sheet.sheet_state != "visible")
        sheet.reset_dimensions()  # other programs often record them wrongly
        for number, values in enumerate(islice(sheet.iter_rows(values_only=True), EXCEL_ROWS), 1):
            if row := values and row_of(number, list(map(_text, values))):
                yield row


def _check_sizes(archive: zipfile.ZipFile, limits: Limits) -> None:
    """openpyxl streams a sheet a row at a time, and holds everything else."""
    sizes = {member.filename: member.file_size for member in archive.infolist()}
    streamed = {name for name in sizes if name.startswith("xl/worksheets/")}
    if sum(sizes.values()) > limits.max_bytes:
        raise too_large_to_hold(limits.max_bytes)
    if sum(sizes[name] for name in sizes.keys() - streamed) > limits.max_bytes_in_memory:
        raise too_large_to_hold(limits.max_bytes_in_memory)
    for name in streamed:
        with archive.open(name) as sheet:
            length = 0
            while chunk := sheet.read(CHUNK):
                length = 0 if _ROW_END.search(chunk) else length + len(chunk)
                if length > MAX_ROW_BYTES:
                    raise DocumentLimitError("The workbook has an enormous row. Save it as CSV.")


def _guided_strings(archive: zipfile.ZipFile) -> Iterator[tuple[int, str]]:
    if STRINGS not in archive.namelist() or b"rPh" not in (xml := archive.read(STRINGS)):
        return
    items = (item for _, item in iterparse(io.BytesIO(xml)) if item.tag.endswith("}si"))
    for index, item in enumerate(items):
        if guides := item.findall("{*}rPh"):
            yield index, _with_guides(item, guides)
        item.clear()


def _with_guides(item: Element, guides: list[Element]) -> str:
    """A guide's offsets count UTF-16 units."""
    runs = [*item.findall("{*}t"), *item.findall("{*}r/{*}t")]
    units = "".join(run.text or "" for run in runs).encode("utf-16-le")
    pieces, done = [], 0
    for guide in guides:
        start, end = (2 * int(guide.get(name, 0)) for name in ("sb", "eb"))
        if done <= start < end <= len(units) and all(_is_whole(units[:at]) for at in (start, end)):
            before, base = (
                part.decode("utf-16-le") for part in (units[done:start], units[start:end])
            )
            pieces += [before, annotated(base, guide.findtext("{*}t", ""))]
            done = end
    return "".join(pieces) + units[done:].decode("utf-16-le")


def _is_whole(units: bytes) -> bool:
    return not units or not 0xD8 <= units[-1] <= 0xDB


def _text(value: object) -> str:
    return "" if value is None else str(value).replace("_x000D_", "")

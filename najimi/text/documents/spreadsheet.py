"""Excel: cells through openpyxl, and text boxes. The phonetic guides of typed text become ruby."""

import io
import re
import shutil
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from najimi.text.containers import CHUNK
from najimi.text.documents.blocks import Blocks, Sheet
from najimi.text.documents.cells import row_of
from najimi.text.documents.package import Package, attribute, is_on
from najimi.text.documents.slides import DRAWING
from najimi.text.limits import MEGABYTE, DocumentLimitError, Limits, too_large_to_hold
from najimi.text.lines import Line
from najimi.text.ruby import annotated

EXCEL_ROWS = 1 << 20
MAX_ROW_BYTES = 4 * MEGABYTE
STRINGS, WORKBOOK = "xl/sharedStrings.xml", "xl/workbook.xml"

_ROW_END = re.compile(rb"</(?:\w{1,9}:)?row>")
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


def parse(data: bytes, limits: Limits) -> Blocks:
    package = Package(data, limits)
    _check_sizes(package.archive, limits)
    from openpyxl.reader.excel import ExcelReader  # slow to import

    if _STRICT.search(package.read(WORKBOOK)):
        data = _transitional(package.archive)
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    reader.read()
    # Sheets look their strings up in this list, which openpyxl fills without their formatting.
    strings: list[str] = reader.shared_strings
    for index, text in _formatted_strings(package.archive):
        strings[index] = text
    sheets: list[Any] = reader.wb.worksheets
    links = package.links(WORKBOOK)
    listed = package.xml(WORKBOOK).iterfind("sheets/sheet")
    parts = {entry.get("name"): links.get(attribute(entry, "id") or "") for entry in listed}
    for sheet in sheets:
        yield Sheet(sheet.title if len(sheets) > 1 else "", sheet.sheet_state != "visible")
        sheet.reset_dimensions()  # other programs often record them wrongly
        for number, cells in enumerate(islice(sheet.iter_rows(), EXCEL_ROWS), 1):
            if row := cells and row_of(number, list(map(_text, cells))):
                yield row
        if link := parts.get(sheet.title):
            yield from _text_boxes(package, link.part)


def _transitional(archive: zipfile.ZipFile) -> bytes:
    """openpyxl knows only the usual namespaces. A part declares its own as it begins."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in archive.namelist():
            with archive.open(name) as old, target.open(name, "w", force_zip64=True) as new:
                usual = rb"http://schemas.openxmlformats.org/\1/2006/"
                new.write(_STRICT.sub(usual, old.read(MEGABYTE)))
                shutil.copyfileobj(old, new)
    return copy.getvalue()


def _text_boxes(package: Package, sheet: str) -> Iterator[Line]:
    """Each paragraph has the number of the row that its shape starts on."""
    for drawing in package.linked(sheet, "drawing"):
        for anchor in package.xml(drawing):
            number = int(anchor.findtext(".//from/row") or 0) + 1
            for shape in anchor.iter("txBody"):
                yield Line(number, "\n".join(DRAWING.paragraphs_in(shape)))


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
                    raise DocumentLimitError(
                        "The workbook has an enormous row. Save it as CSV.", "file_too_complex"
                    )


def _formatted_strings(archive: zipfile.ZipFile) -> Iterator[tuple[int, str]]:
    """Those with a struck part, which is left out, or else with guides."""
    xml = archive.read(STRINGS) if STRINGS in archive.namelist() else b""
    if b"rPh" not in xml and b"strike" not in xml:
        return
    items = (item for _, item in iterparse(io.BytesIO(xml)) if item.tag.endswith("}si"))
    for index, item in enumerate(items):
        runs = item.findall("{*}r")
        standing = [run for run in runs if not is_on(run.find("{*}rPr/{*}strike"))]
        if len(standing) < len(runs):
            yield index, "".join(run.findtext("{*}t", "") for run in standing)
        elif guides := item.findall("{*}rPh"):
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


def _text(cell: Any) -> str:
    if cell.value is None or (isinstance(cell.value, str) and cell.font.strike):
        return ""
    return str(cell.value).replace("_x000D_", "")

"""Workbooks. Each sheet is a table of its own, or else a page whose cells hold prose."""

from collections.abc import Iterator
from itertools import chain, groupby, islice

from najimi.text.containers import Source
from najimi.text.delimited import Row
from najimi.text.documents.blocks import Block, Blocks, Sheet
from najimi.text.documents.isolation import Parser
from najimi.text.documents.kinds import document_format
from najimi.text.formats.columns import Layout, NoReadingsError, cell, is_kana
from najimi.text.formats.documents import read_paragraphs
from najimi.text.formats.found import Findings, extracted
from najimi.text.formats.layout import Columns, find_layout, holds_prose, is_figure
from najimi.text.formats.messages import field_paragraphs
from najimi.text.formats.table import laid_out
from najimi.text.lines import SAMPLE_LINES, Line, Skipped, share

WORKBOOKS = {"xlsx": "xlsx", "ods": "opendocument"}  # Each with its parser.
ROWS_JOINED = 200

Rows = Iterator[Row | Skipped]


def is_workbook(source: Source) -> bool:
    return document_format(source) in WORKBOOKS


def sheets(source: Source, parser: Parser | None = None) -> Iterator[tuple[str, Rows]]:
    """Each sheet's name and rows. A workbook's only sheet needs no name."""
    return ((sheet.name, _rows(blocks, [])) for sheet, blocks in _sheets(source, parser))


def read_workbook(
    source: Source, columns: Columns | None = None, parser: Parser | None = None
) -> Findings:
    for sheet, blocks in _sheets(source, parser):
        try:
            for item in _read_sheet(sheet, blocks, columns or Columns()):
                if sheet.name and isinstance(item, Skipped):
                    item = Skipped(item.line, f"Sheet {sheet.name}: {item.reason}")
                yield item
        except NoReadingsError as error:
            if not sheet.name:
                raise
            yield Skipped(1, f"Sheet {sheet.name} was left out. {error}")


def _sheets(source: Source, parser: Parser | None) -> Iterator[tuple[Sheet, Blocks]]:
    format = WORKBOOKS[document_format(source) or "xlsx"]
    blocks: Blocks = (parser or Parser(source.limits)).blocks(format, source.whole())
    current = Sheet("")

    def sheet_of(block: Block) -> Sheet:
        nonlocal current
        current = block if isinstance(block, Sheet) else current
        return current

    return groupby(blocks, sheet_of)


def _rows(blocks: Blocks, boxes: list[Line]) -> Rows:
    """Text boxes are set aside in `boxes`."""
    for block in blocks:
        if isinstance(block, Line):
            boxes.append(block)
        elif isinstance(block, Row | Skipped):
            yield block


def _read_sheet(sheet: Sheet, blocks: Blocks, columns: Columns) -> Findings:
    boxes: list[Line] = []
    rows = _rows(blocks, boxes)
    head = list(islice(rows, SAMPLE_LINES))
    sample = [row for row in head if isinstance(row, Row)]
    layout = _layout(sample, columns, has_boxes=bool(boxes)) if sample else None
    has_readings = layout is not None and layout.reading is not None
    if sheet.hidden and not columns.wanted and not has_readings:
        raise NoReadingsError("It is hidden. Show it to have it read.", "no_column_of_text")
    rest = chain(head, rows)
    yield from laid_out(rest, layout, columns) if layout else _page(rest)
    if not columns.wanted and not has_readings:
        yield from read_paragraphs(iter(boxes))


def _layout(sample: list[Row], columns: Columns, *, has_boxes: bool) -> Layout | None:
    """None for a page, such as a form or minutes, whose text stands in any column."""
    try:
        layout = find_layout(sample, columns)
    except NoReadingsError:
        has_prose = has_boxes or any(holds_prose("", [t]) for row in sample for t in row.cells)
        if columns.wanted or not has_prose:
            raise
        return None
    return layout if columns.wanted or _is_table(sample, layout) else None


def _is_table(sample: list[Row], layout: Layout) -> bool:
    """A page has rows that look like a header too, but little stands in the columns below them."""
    body = [row for row in sample if layout.header is None or row.number > layout.header.number]
    if layout.reading is not None:
        return not body or any(is_kana(cell(row, layout.reading)) for row in body)
    if share(any(cell(row, at) for at in layout.texts) for row in body) < 0.5:
        return False
    if layout.header is None:
        return share(sum(map(bool, row.cells)) > 1 for row in body) > 0.7
    unnamed = (
        any(text and not cell(layout.header, at) for at, text in enumerate(row.cells))
        for row in body
    )
    return share(unnamed) <= 0.2


def _page(rows: Rows) -> Findings:
    """People who write in a grid break their lines by hand, and go on in the cell below."""
    held: list[str] = []
    first = last = 0
    for row in chain(rows, [Row(0, [])]):
        if isinstance(row, Skipped):
            yield row
            continue
        cells = [text for text in row.written or row.cells if text and not is_figure(text)]
        if row.number != last + 1 or len(cells) != 1 or len(held) > ROWS_JOINED:
            yield from extracted(first, field_paragraphs("\n".join(held)))
            held, first = [], row.number
        for text in cells[:-1]:
            yield from extracted(row.number, field_paragraphs(text))
        held, last = held + cells[-1:], row.number

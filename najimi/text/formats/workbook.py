"""Workbooks. Each sheet is a table of its own, or else a page whose cells hold prose."""

from collections.abc import Iterator
from itertools import chain, groupby, islice

from najimi.text.containers import Source
from najimi.text.delimited import Row
from najimi.text.documents.blocks import Block, Blocks, Sheet
from najimi.text.documents.isolation import Parser
from najimi.text.documents.kinds import document_format
from najimi.text.formats.columns import Layout, NoReadingsError
from najimi.text.formats.found import Findings, extracted
from najimi.text.formats.layout import Columns, find_layout, holds_prose, is_figure
from najimi.text.formats.messages import field_paragraphs
from najimi.text.formats.table import laid_out
from najimi.text.lines import SAMPLE_LINES, Skipped, share

WORKBOOKS = {"xlsx": "xlsx", "ods": "opendocument"}  # Each with its parser.
ROWS_JOINED = 200

Rows = Iterator[Row | Skipped]


def is_workbook(source: Source) -> bool:
    return document_format(source) in WORKBOOKS


def sheets(source: Source, parser: Parser | None = None) -> Iterator[tuple[str, Rows]]:
    """Each sheet's name and rows. A workbook's only sheet needs no name."""
    return ((sheet.name, rows) for sheet, rows in _sheets(source, parser))


def read_workbook(
    source: Source, columns: Columns | None = None, parser: Parser | None = None
) -> Findings:
    for sheet, rows in _sheets(source, parser):
        try:
            for item in _read_sheet(sheet, rows, columns or Columns()):
                if sheet.name and isinstance(item, Skipped):
                    item = Skipped(item.line, f"Sheet {sheet.name}: {item.reason}")
                yield item
        except NoReadingsError as error:
            if not sheet.name:
                raise
            yield Skipped(1, f"Sheet {sheet.name} was left out. {error}")


def _sheets(source: Source, parser: Parser | None) -> Iterator[tuple[Sheet, Rows]]:
    format = WORKBOOKS[document_format(source) or "xlsx"]
    blocks: Blocks = (parser or Parser(source.limits)).blocks(format, source.whole())
    current = Sheet("")

    def sheet_of(block: Block) -> Sheet:
        nonlocal current
        current = block if isinstance(block, Sheet) else current
        return current

    for sheet, group in groupby(blocks, sheet_of):
        yield sheet, (block for block in group if isinstance(block, Row | Skipped))


def _read_sheet(sheet: Sheet, rows: Rows, columns: Columns) -> Findings:
    head = list(islice(rows, SAMPLE_LINES))
    sample = [row for row in head if isinstance(row, Row)]
    layout = _layout(sample, columns) if sample else None
    if sheet.hidden and not columns.wanted and (layout is None or layout.reading is None):
        raise NoReadingsError("It is hidden. Show it to have it read.")
    rest = chain(head, rows)
    return laid_out(rest, layout, columns) if layout else _page(rest)


def _layout(sample: list[Row], columns: Columns) -> Layout | None:
    """None for a page, such as a form or minutes, whose text stands in any column."""
    try:
        layout = find_layout(sample, columns)
    except NoReadingsError:
        if columns.wanted or not any(holds_prose("", [t]) for row in sample for t in row.cells):
            raise
        return None
    if columns.wanted or layout.reading is not None:
        return layout
    start = layout.header.number if layout.header else 0
    widths = [sum(map(bool, row.cells)) for row in sample if row.number > start]
    # A table may have empty cells, but no sentences outside its columns of prose.
    strays = (
        text.endswith("。") and (at not in layout.texts or row.number < start)
        for row in sample
        if row.number != start
        for at, text in enumerate(row.cells)
    )
    is_table = layout.header or share(width > 1 for width in widths) > 0.7
    return layout if is_table and sum(strays) <= len(widths) // 5 else None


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

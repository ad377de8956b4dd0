"""Tables of readings and texts: TSV, CSV, and the rows of a worksheet."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from najimi.text.delimited import Row, Splitter
from najimi.text.formats.columns import Layout, cell, find_layout, holds_pairs, named_layout
from najimi.text.formats.found import KANJI, Findings, could_spell, kana_only, labelled, plain
from najimi.text.lines import SAMPLE_LINES, Line, Lines, Skipped, share

DELIMITERS = (",", ";", "|", "，", "\u3000", " ")
LONE_HEADERS = ("reading", "text", "sentence", "よみ", "読み", "表記", "本文")


def looks_like_tsv(sample: Sequence[Line]) -> bool:
    rows = _sample_rows("\t", sample)
    tabbed = share(sum(map(bool, row.cells)) > 1 for row in rows)
    if tabbed > 0.5:
        return True
    pairs = [row for row in rows if sum(map(bool, row.cells)) > 1]
    if not pairs or find_delimiter(sample):
        return False
    return _has_header(rows) or (tabbed > 0.1 and holds_pairs(pairs))


def find_delimiter(sample: Sequence[Line]) -> str | None:
    """Prose has commas too, so a CSV file must have a header, or readings beside their texts."""
    for delimiter in DELIMITERS:
        rows = _sample_rows(delimiter, sample)
        if delimiter.isspace():
            if share(len(row.cells) == 2 for row in rows) > 0.9 and holds_pairs(rows):
                return delimiter
        elif _has_header(rows) or holds_pairs(rows):
            return delimiter
    rows = _sample_rows(",", sample)
    one_column = len(rows) > 1 and all(len(row.cells) == 1 for row in rows)
    return "," if one_column and rows[0].cells[0].lower() in LONE_HEADERS else None


def _has_header(rows: Sequence[Row]) -> bool:
    layout = named_layout(rows)
    if layout is None or layout.width < 2:
        return False
    return share(len(row.cells) >= layout.width for row in rows) >= 0.4


def _sample_rows(delimiter: str, sample: Sequence[Line]) -> list[Row]:
    return [row for row in Splitter(delimiter, sample).rows(sample) if isinstance(row, Row)]


def read_tsv(lines: Lines, sample: Sequence[Line]) -> Findings:
    return read_rows(Splitter("\t", sample).rows(lines))


def read_csv(lines: Lines, sample: Sequence[Line]) -> Findings:
    delimiter = find_delimiter(sample) or ","
    return read_rows(Splitter(delimiter, sample).rows(lines), delimiter)


def read_rows(rows: Iterator[Row | Skipped], delimiter: str = "") -> Findings:
    """`delimiter` is given where it may also occur, unquoted, in someone's text."""
    head = list(islice(rows, SAMPLE_LINES))
    sample = [row for row in head if isinstance(row, Row)]
    layout = find_layout(sample) if sample else Layout(0, (1,), 2)
    for row in below_header(chain(head, rows), layout.header):
        if isinstance(row, Skipped):
            yield row
        elif delimiter and any(row.cells[layout.width :]) and not _all_answers(row, layout):
            reason = f"It has too many cells. Put quotes around a cell that holds {delimiter!r}."
            yield Skipped(row.number, reason)
        elif layout.reading is not None and layout.texts:
            answers = [cell(row, column) for column in layout.texts] + row.cells[layout.width :]
            yield labelled(row.number, cell(row, layout.reading), answers)
        elif not (text := cell(row, layout.texts[0] if layout.texts else layout.reading or 0)):
            yield Skipped(row.number, "Its cell in the column of sentences is empty.")
        elif layout.texts:
            yield from plain(row.number, text)
        else:
            yield kana_only(row.number, text)


def below_header(rows: Iterable[Row | Skipped], header: Row | None) -> Iterable[Row | Skipped]:
    for row in rows:
        if header is None or isinstance(row, Skipped):
            yield row
        elif row.number < header.number:
            yield Skipped(row.number, "It is above the header row.")
        elif row.cells != header.cells:  # joined files repeat their header
            yield row


def _all_answers(row: Row, layout: Layout) -> bool:
    """Whether cells past the usual width are more answers, not the halves of a sentence."""
    if layout.reading is None or not layout.texts:
        return False
    reading = cell(row, layout.reading)
    answers = [cell(row, layout.texts[0]), *filter(None, row.cells[layout.width :])]
    return not KANJI.search(reading) and all(could_spell(reading, text) for text in answers)

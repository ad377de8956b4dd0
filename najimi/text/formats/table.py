"""Tables of readings and texts, or of prose: TSV, CSV, and the rows of a worksheet."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, takewhile

from najimi.text.delimited import Row, Splitter
from najimi.text.formats.columns import Layout, cell, column, holds_pairs, is_answer, named_layout
from najimi.text.formats.found import KANJI, Findings, could_spell, extracted, kana_only, labelled
from najimi.text.formats.layout import (
    Columns,
    find_header,
    find_layout,
    is_figure,
    is_known_name,
    is_sentence,
    names_of,
)
from najimi.text.formats.messages import field_paragraphs
from najimi.text.lines import SAMPLE_LINES, Line, Lines, Skipped, share

DELIMITERS = (",", ";", "|", "，", "\u3000", " ")
LONE_HEADERS = ("reading", "text", "sentence", "よみ", "読み", "表記", "本文")
MIN_ROWS_WITHOUT_HEADER = 3
ABOVE_HEADER = "It is above the header row."

_STAMP = re.compile(r"(?:\d{4}[/-]\d\d?[/-]\d|\d\d?:\d\d)[\d:TZ +.]*")


def looks_like_tsv(sample: Sequence[Line]) -> bool:
    rows = sample_rows("\t", sample)
    tabbed = share(sum(map(bool, row.cells)) > 1 for row in rows)
    if tabbed > 0.5:
        return True
    pairs = [row for row in rows if sum(map(bool, row.cells)) > 1]
    if not pairs or find_delimiter(sample):
        return False
    return _has_header(rows) or (tabbed > 0.1 and holds_pairs(pairs))


def find_delimiter(sample: Sequence[Line]) -> str | None:
    """Prose has commas too, so a CSV file must have a header, readings or a column of figures."""
    for delimiter in DELIMITERS:
        if not any(delimiter in line.text for line in sample):
            continue
        rows = sample_rows(delimiter, sample)
        if delimiter.isspace():
            if share(len(row.cells) == 2 for row in rows) > 0.9 and holds_pairs(rows):
                return delimiter
        elif _has_header(rows) or holds_pairs(rows) or (delimiter != "，" and _is_regular(rows)):
            return delimiter
    rows = sample_rows(",", sample)
    one_column = len(rows) > 1 and all(len(row.cells) == 1 for row in rows)
    return "," if one_column and rows[0].cells[0].lower() in LONE_HEADERS else None


def likeliest_delimiter(sample: Sequence[Line]) -> str:
    """For a file that is said to be a table."""
    return max("\t,;", key=lambda mark: (sum(mark in line.text for line in sample), mark == ","))


def _has_header(rows: Sequence[Row]) -> bool:
    layout = named_layout(rows)
    if layout is None or layout.width < 2:
        return False
    return share(len(row.cells) >= layout.width for row in rows) >= 0.4


def _is_regular(rows: Sequence[Row]) -> bool:
    """Rows of one width, under a header or with a column of numbers or dates."""
    header = find_header(rows) if rows else None
    body = [row for row in rows if header is None or row.number > header.number]
    is_stamped = all(any(map(_STAMP.fullmatch, row.cells[:-1])) for row in body)
    if header and not body:
        return sum(map(is_known_name, header.cells)) > 1
    if len(body) < (1 if header or is_stamped else MIN_ROWS_WITHOUT_HEADER):
        return False
    width, count = Counter(len(row.cells) for row in body).most_common(1)[0]
    if header:
        return share(len(row.cells) >= sum(map(bool, header.cells)) for row in body) >= 0.6
    has_figures = any(share(map(is_figure, column(body, at))) > 0.9 for at in range(width))
    return width > 1 and count >= 0.8 * len(body) and (has_figures or width > 3)


def sample_rows(delimiter: str, sample: Sequence[Line]) -> list[Row]:
    return [row for row in Splitter(delimiter, sample).rows(sample) if isinstance(row, Row)]


def read_tsv(lines: Lines, sample: Sequence[Line], columns: Columns | None = None) -> Findings:
    return read_rows(Splitter("\t", sample).rows(lines), "", columns)


def read_csv(lines: Lines, sample: Sequence[Line], columns: Columns | None = None) -> Findings:
    delimiter = find_delimiter(sample) or likeliest_delimiter(sample).replace("\t", ",")
    return read_rows(Splitter(delimiter, sample).rows(lines), delimiter, columns)


def read_rows(
    rows: Iterator[Row | Skipped], delimiter: str = "", columns: Columns | None = None
) -> Findings:
    """`delimiter` is given where it may also occur, unquoted, in someone's text."""
    head, columns = list(islice(rows, SAMPLE_LINES)), columns or Columns()
    sample = [row for row in head if isinstance(row, Row)]
    layout = find_layout(sample, columns) if sample else Layout(0, (1,), 2)
    return laid_out(chain(head, rows), layout, columns, delimiter)


def laid_out(
    rows: Iterable[Row | Skipped], layout: Layout, columns: Columns, delimiter: str = ""
) -> Findings:
    columns.note(names_of(layout.header, layout.texts or [layout.reading or 0]))
    is_prose = layout.reading is None and not columns.wanted
    rest = iter(rows)
    if is_prose and layout.header:
        yield from _above(rest, layout.header)
    for row in below_header(rest, layout.header):
        if isinstance(row, Skipped):
            yield row
        elif delimiter and _is_cut_wrongly(row, layout):
            reason = f"It has too many cells. Put quotes around a cell that holds {delimiter!r}."
            yield Skipped(row.number, reason)
        elif layout.reading is not None and layout.texts:
            yield labelled(row.number, cell(row, layout.reading), _answers(row, layout))
        elif is_prose and (others := [at for at in _sentences(row) if at not in layout.texts]):
            columns.note(names_of(layout.header, others))
            yield from prose_in(row, sorted([*layout.texts, *others]))
        elif not any(cell(row, at) for at in layout.texts or [layout.reading or 0]):
            yield Skipped(row.number, "Its cell in the column of sentences is empty.")
        elif layout.texts:
            yield from prose_in(row, layout.texts)
        else:
            yield kana_only(row.number, cell(row, layout.reading or 0))


def _above(rows: Iterator[Row | Skipped], header: Row) -> Findings:
    """The notes over a table of prose. It takes the rows up to the header."""
    for row in takewhile(header.__ne__, rows):
        if isinstance(row, Skipped):
            yield row
        elif places := _sentences(row):
            yield from prose_in(row, places)
        else:
            yield Skipped(row.number, ABOVE_HEADER)


def _sentences(row: Row) -> list[int]:
    return [at for at, text in enumerate(row.cells) if is_sentence(text)]


def prose_in(row: Row, places: Iterable[int]) -> Findings:
    cells = row.written or row.cells
    for at in places:
        if at < len(cells) and not is_figure(row.cells[at]):
            yield from extracted(row.number, field_paragraphs(cells[at]))


def below_header(rows: Iterable[Row | Skipped], header: Row | None) -> Iterable[Row | Skipped]:
    for row in rows:
        if header is None or isinstance(row, Skipped):
            yield row
        elif row.number < header.number:
            yield Skipped(row.number, ABOVE_HEADER)
        elif row.cells != header.cells:  # joined files repeat their header
            yield row


def _answers(row: Row, layout: Layout) -> list[str]:
    answers, reading = [cell(row, at) for at in layout.texts], cell(row, layout.reading or 0)
    further = filter(None, row.cells[layout.width :])
    return answers + [text for text in further if is_answer(reading, answers[0], text)]


def _is_cut_wrongly(row: Row, layout: Layout) -> bool:
    """Whether cells past the usual width are the halves of a sentence, not more answers."""
    if not any(row.cells[layout.width :]):
        return False
    if layout.reading is None or not layout.texts:
        return True
    reading = cell(row, layout.reading)
    answers = [cell(row, layout.texts[0]), *filter(None, row.cells[layout.width :])]
    return bool(KANJI.search(reading)) or not all(could_spell(reading, text) for text in answers)

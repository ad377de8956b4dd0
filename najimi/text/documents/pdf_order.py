"""Puts a page's lines in the order of reading, where that is not the order in which they come."""

from collections.abc import Callable, Iterator, Sequence

from najimi.text.documents.pdf_layout import EDGE_SLACK
from najimi.text.documents.pdf_lines import ACROSS, DOWN, TextLine
from najimi.text.formats.prose import is_open
from najimi.text.lines import share

MIN_ROWS = 3
# Distances are in ems.
MAX_LEADING = 3
MIN_COLUMN_WIDTH = 10


def in_reading_order(lines: Sequence[TextLine]) -> list[TextLine]:
    # PDFium sorts what starts at one height from left to right, which turns vertical text round.
    turned = [line for run in _runs(lines, _stands_to_the_right) for line in reversed(run)]
    return [line for run in _runs(turned, _continues_rows) for line in _by_column(run)]


def _runs(
    lines: Sequence[TextLine], belongs: Callable[[list[TextLine], TextLine], bool]
) -> Iterator[list[TextLine]]:
    run: list[TextLine] = []
    for line in lines:
        if run and not belongs(run, line):
            yield run
            run = []
        run.append(line)
    if run:
        yield run


def _stands_to_the_right(run: list[TextLine], line: TextLine) -> bool:
    """The next tier of a page starts further right too, but lower down."""
    last = run[-1]
    step = (line.level - last.level) / line.size
    is_beside = line.start < last.end or step <= MAX_LEADING
    return last.axis == line.axis == DOWN and step > 0.5 and is_beside


def _continues_rows(run: list[TextLine], line: TextLine) -> bool:
    """Some writers draw a line of each column in turn."""
    first, last = run[0], run[-1]
    if not first.axis == line.axis == ACROSS or abs(line.size - first.size) > 0.1 * first.size:
        return False
    step = (line.level - last.level) / line.size
    if abs(step) < 0.5:
        return line.start > last.end
    has_columns = len(run) > 1 and abs(run[1].level - first.level) < 0.5 * first.size
    spans_columns = has_columns and line.start < first.end and line.end > run[1].start + line.size
    return has_columns and 0 < step <= MAX_LEADING and not spans_columns


def _by_column(run: list[TextLine]) -> list[TextLine]:
    """The rows of a table stay as they are: its cells are not filled to their edges."""
    size = run[0].size
    starts = [line.start for line in run if abs(line.level - run[0].level) < 0.5 * size]
    columns: list[list[TextLine]] = [[] for _ in starts]
    for line in run:
        columns[sum(line.start > start - EDGE_SLACK * size for start in starts[1:])].append(line)
    if len(columns[0]) < MIN_ROWS or not _is_running_text(columns[0]):
        return run
    return [line for column in columns for line in column]


def _is_running_text(column: list[TextLine]) -> bool:
    size, edge = column[0].size, max(line.end for line in column)
    broken = [line for line in column if is_open(line.text)]
    is_wide = edge - column[0].start >= MIN_COLUMN_WIDTH * size
    is_filled = share(edge - line.end <= EDGE_SLACK * size for line in broken) >= 0.7
    return is_wide and is_filled and any("。" in line.text or "．" in line.text for line in column)

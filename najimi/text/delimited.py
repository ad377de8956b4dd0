"""Cuts lines into cells, for files that quote as Excel does and for files that never quote.

The `csv` module must be told which it is, and one stray quote makes it swallow the lines that
follow. Here a stray quote costs at most its own line.
"""

import re
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from najimi.text.lines import Line, Lines, Skipped, share

MAX_LINES_IN_A_ROW = 20
MAX_LINES_IN_A_CSV_ROW = 400  # A ticket may hold a whole mail.
MAX_ROW_LENGTH = 1_000_000

_ONE_LINE = str.maketrans("\t", " ", "\n")


class Row(NamedTuple):
    """`joined` lists the columns whose cell ran over several lines.

    `written` is the cells with their line breaks and ruby, if they have any.
    """

    number: int
    cells: list[str]
    joined: tuple[int, ...] = ()
    written: tuple[str, ...] = ()


class Splitter:
    def __init__(self, delimiter: str, sample: Sequence[Line], least_width: int = 2) -> None:
        self._delimiter = delimiter
        mark = re.escape(delimiter)
        self._cell = re.compile(f' {{0,3}}"((?:[^"]|"")*+)" {{0,3}}(?={mark}|\\Z)|[^{mark}]*')
        self._left_open = re.compile('"(?:[^"\t]|"")*+\\Z')
        widths = Counter(line.text.count(delimiter) + 1 for line in sample if line.text)
        self._usual_width = max([least_width, *(width for width, _ in widths.most_common(1))])
        quoting = (line.text.startswith('"') or line.text.endswith('"') for line in sample)
        self._always_unquote = delimiter != "\t" or share(quoting) > 0.6
        is_raw = delimiter == "\t" and self._usual_width <= 2 and not self._always_unquote
        self._most_lines = MAX_LINES_IN_A_ROW if is_raw else MAX_LINES_IN_A_CSV_ROW

    def rows(self, lines: Lines) -> Iterator[Row | Skipped]:
        """The rows that are not blank, each cell stripped. A quoted cell may span lines."""
        rest = iter(lines)
        ahead: deque[Line | Skipped] = deque()
        while line := (ahead.popleft() if ahead else next(rest, None)):
            if isinstance(line, Skipped):
                yield line
                continue
            text = line.text
            if '"' in text and self._is_open(text):
                ahead.extend(islice(rest, self._most_lines - len(ahead)))
                text = self._completed(text, ahead)
                if self._delimiter != "\t" and self._is_open(text):
                    yield Skipped(line.number, 'A quoted cell never ends. Add the closing ".')
                    continue
            cells = self.cells(text)
            if any(map(str.strip, cells)):
                yield Row(line.number, cells, *(self._breaks(text) if "\n" in text else ((), ())))

    def cells(self, text: str) -> list[str]:
        if '"' not in text and (self._delimiter == "\t" or "\t" not in text):
            return [cell.strip() for cell in text.split(self._delimiter)]
        return [self._value(cell).translate(_ONE_LINE).strip() for cell in self._matches(text)]

    def _breaks(self, text: str) -> tuple[tuple[int, ...], tuple[str, ...]]:
        written = tuple(self._value(cell).strip() for cell in self._matches(text))
        return tuple(column for column, cell in enumerate(written) if "\n" in cell), written

    def _matches(self, text: str) -> Iterator[re.Match[str]]:
        position = 0
        while position <= len(text) and (cell := self._cell.match(text, position)):
            yield cell
            position = cell.end() + 1

    def _value(self, cell: re.Match[str]) -> str:
        """Between tabs, quotes that no spreadsheet would have added belong to the text."""
        inside = cell[1]
        if inside is not None and (self._always_unquote or re.search('[",\t\n]', inside)):
            return inside.replace('""', '"')
        return cell[0]

    def _is_open(self, text: str) -> bool:
        return any(
            cell[1] is None and self._left_open.match(text, cell.start())
            for cell in self._matches(text)
        )

    def _completed(self, first: str, ahead: deque[Line | Skipped]) -> str:
        """Take lines from `ahead` only if they close the open cell properly."""
        text = first
        for count, line in enumerate(ahead, 1):
            if isinstance(line, Skipped) or len(text) > MAX_ROW_LENGTH:
                break
            text += "\n" + line.text
            # The line starts inside a quoted cell, so it alone tells whether one is still open.
            if '"' in line.text and not self._is_open('"' + line.text):
                if not self._is_one_row(text):
                    break
                for _ in range(count):
                    ahead.popleft()
                return text
        return first

    def _is_one_row(self, text: str) -> bool:
        cells = list(self._matches(text))
        spans_cells = any("\n" in cell[0] and "\t" in cell[0] for cell in cells)
        if self._delimiter == "\t" and (spans_cells or len(cells) > self._usual_width):
            return False  # two rows of raw text, whose stray quotes happen to pair up
        return all(cell[1] is not None or "\n" not in cell[0] for cell in cells)

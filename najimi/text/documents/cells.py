"""A spreadsheet's cells as a row of a table."""

from collections.abc import Sequence

from najimi.text.delimited import Row
from najimi.text.lines import Skipped, checked_line
from najimi.text.ruby import bare

MAX_COLUMNS = 500


def row_of(number: int, values: Sequence[str]) -> Row | Skipped | None:
    """None for a blank row."""
    cells = (value.replace("\t", " ").replace("\r", "") for value in values[:MAX_COLUMNS])
    line = checked_line(number, "\t".join(cells))
    if isinstance(line, Skipped):
        return line
    written = [cell.strip() for cell in line.text.rstrip().split("\t")]
    if not any(written):
        return None
    plain = [bare(cell).replace("\n", "") for cell in written]
    joined = tuple(column for column, cell in enumerate(written) if "\n" in cell)
    return Row(number, plain, joined, tuple(written) if written != plain else ())

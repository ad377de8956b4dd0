"""Differences as a CSV file that Excel opens with a double click and leaves as text."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator

from najimi.evaluation.schema import Example, Span
from najimi.evaluation.scores import fold

MEDIA_TYPE = "text/csv; charset=utf-8"
COLUMNS = (
    "kind",
    "reading",
    "reference",
    "old",
    "new",
    "old_parts",
    "new_parts",
    "old_errors",
    "new_errors",
    "introduced",
    "fixed",
)

# Quoting does not stop Excel from interpreting a cell, and Japanese Excel interprets full-width
# forms too, so these are matched after NFKC.
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-−@'#]")
_CONSTANT = re.compile(r"\s*(true|false)\s*", re.IGNORECASE)
_NUMBER_OR_DATE = re.compile(
    r"""(?: [\d\s.,:/%()+\-−¥\\$€£] | [年月日時分秒元] | 午[前後] | 明治|大正|昭和|平成|令和
          | [明大昭平令a-z] )*+""",
    re.IGNORECASE | re.VERBOSE,
)


def write_differences(differences: Iterable[Example]) -> Iterator[bytes]:
    """Stream the file. Without the byte-order mark, Japanese Excel would read it as CP932."""
    yield codecs.BOM_UTF8 + csv_line(COLUMNS)
    for example in differences:
        texts = (
            example.kind,
            example.reading,
            example.reference or "",
            example.old,
            example.new,
            _parts(example.old, example.old_spans),
            _parts(example.new, example.new_spans),
        )
        counts = example.old_errors, example.new_errors, example.introduced, example.fixed
        yield csv_line((*map(as_text, texts), *counts))


def as_text(cell: str) -> str:
    """Put an apostrophe before whatever a spreadsheet would compute or reformat.

    A cell that begins with an apostrophe gets one too, so removing one always gives the text back.

    >>> [as_text(cell) for cell in ("＝1+1", "007", "3月4日", "3月4日に会う")]
    ["'＝1+1", "'007", "'3月4日", '3月4日に会う']
    """
    folded = fold(cell)
    numeric = any(map(str.isdigit, folded)) and _NUMBER_OR_DATE.fullmatch(folded)
    if numeric or _FORMULA.match(folded) or _CONSTANT.fullmatch(folded):
        return f"'{cell}"
    return cell


def _parts(text: str, spans: Iterable[Span]) -> str:
    return " | ".join(text[start:end] for start, end in spans)


def csv_line(cells: Iterable[str | int | None]) -> bytes:
    # Every cell is quoted, so that one with a semicolon stays whole where that is the separator.
    line = io.StringIO()
    csv.writer(line, quoting=csv.QUOTE_ALL).writerow(cells)
    return line.getvalue().encode()

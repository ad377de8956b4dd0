"""JSON Lines: one record a line."""

import json
import re
from collections.abc import Iterator, Sequence

from najimi.text.documents.blocks import Record
from najimi.text.formats.found import Findings
from najimi.text.formats.layout import Columns
from najimi.text.formats.records import read_records, records_in
from najimi.text.lines import Line, Lines, Skipped, share

_OBJECT = re.compile(r'\s*(?:\{\s*"|\[\s*".*\]\s*$)')


def looks_like_json_lines(texts: Sequence[str]) -> bool:
    return share(map(_OBJECT.match, texts)) >= 0.5


def read_json_lines(
    lines: Lines, sample: Sequence[Line], columns: Columns | None = None
) -> Findings:
    return read_records(_records(lines), columns or Columns())


def _records(lines: Lines) -> Iterator[Record | Skipped]:
    for line in lines:
        if isinstance(line, Skipped):
            yield line
        elif line.text.strip():
            try:
                value = json.loads(line.text.strip().removesuffix(","))
            except (ValueError, RecursionError):
                yield Skipped(line.number, "It is not valid JSON. Write one whole object a line.")
            else:
                yield from (Record(line.number, record) for record in records_in(value))

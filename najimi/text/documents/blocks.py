"""What a parser finds in a document, and how that passes between processes."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from najimi.text.delimited import Row
from najimi.text.lines import Line, Skipped


class Sheet(NamedTuple):
    """The rows up to the next sheet are one table. A workbook's only sheet has no name."""

    name: str
    hidden: bool = False


class Record(NamedTuple):
    """One value of a JSON file."""

    number: int
    value: Any


# A line is a paragraph, which may hold ruby and soft line breaks. Its number is that of its page,
# slide or paragraph, where the format has no lines.
Block = Line | Skipped | Sheet | Row | Record
Blocks = Iterator[Block]

_KINDS = (Line, Skipped, Sheet, Row, Record)


def dump_block(block: Block) -> bytes:
    text = json.dumps([_KINDS.index(type(block)), *block], ensure_ascii=False)
    return text.encode(errors="surrogatepass") + b"\n"


def load_block(line: bytes) -> Block:
    kind, *fields = json.loads(line.decode(errors="surrogatepass"))
    if _KINDS[kind] is Row:
        fields[2:] = map(tuple, fields[2:])
    block: Block = _KINDS[kind](*fields)
    return block

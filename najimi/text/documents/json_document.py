"""One JSON document, as the records in it."""

import json
from collections.abc import Iterator
from typing import Any

from najimi.errors import InputError
from najimi.text.documents.blocks import Blocks, Record
from najimi.text.formats.records import is_pair, records_in
from najimi.text.limits import Limits, too_deep


def parse(data: bytes, limits: Limits) -> Blocks:
    found = (record for value in _values(data.decode(), limits) for record in _records(value))
    small = (part for record in found for part in _within(record, limits.max_line_length))
    return (Record(*numbered) for numbered in enumerate(small, 1))


def _values(text: str, limits: Limits) -> Iterator[Any]:
    """Tools that fetch page after page write one document after another."""
    decoder, at = json.JSONDecoder(strict=False, parse_int=float), 0
    text = text.rstrip().removesuffix("\x1a")
    while at < len(text):
        if text[at].isspace() or text[at] == "\ufeff":
            at += 1
            continue
        try:
            value, at = decoder.raw_decode(text, at)
        except RecursionError:
            raise too_deep(limits.max_depth) from None
        except json.JSONDecodeError as error:
            raise InputError(
                f"The JSON is damaged or cut short at line {error.lineno:,}, column "
                f"{error.colno:,} ({error.msg}). Export it again, or set `format` to text if it is "
                "not JSON.",
                "file_damaged",
            ) from error
        _check_depth(value, limits.max_depth)
        yield value


def _check_depth(value: Any, limit: int) -> None:
    level = [value]
    for _ in range(limit):
        level = [child for item in level for child in _children(item) if _children(child)]
    if level:
        raise too_deep(limit)


def _children(value: Any) -> list[Any]:
    return list(value.values()) if isinstance(value, dict) else value if type(value) is list else []


def _records(value: Any) -> list[Any]:
    if not isinstance(value, list):
        return records_in(value)
    return [value] if is_pair(value) else value


def _within(record: Any, length: int) -> Iterator[Any]:
    """The record, or its parts if the parent process should not hold it whole."""
    if not _children(record) or len(json.dumps(record, ensure_ascii=False)) <= length:
        yield record[: length + 1] if isinstance(record, str) else record
    else:
        for child in _children(record):
            yield from _within(child, length)

"""JSON Lines: one object a line, whose keys are named as a table's columns are."""

import json
import re
from collections.abc import Sequence
from functools import lru_cache

from najimi.text.formats.columns import Role, role_of
from najimi.text.formats.found import Findings, kana_only, labelled, plain
from najimi.text.lines import Line, Lines, Skipped, checked_line, share

_OBJECT = re.compile(r'\s*(?:\{\s*"|\[\s*".*\]\s*$)')
_role_of = lru_cache(maxsize=256)(role_of)


def looks_like_json_lines(texts: Sequence[str]) -> bool:
    return share(map(_OBJECT.match, texts)) >= 0.5


def read_json_lines(lines: Lines, sample: Sequence[Line]) -> Findings:
    for line in lines:
        if isinstance(line, Skipped):
            yield line
        elif line.text.strip():
            try:
                value = json.loads(line.text.strip().removesuffix(","))
            except (ValueError, RecursionError):
                yield Skipped(line.number, "It is not valid JSON. Write one whole object a line.")
            else:
                yield from read_record(line.number, value)


def read_record(number: int, value: object) -> Findings:
    """A text, a list of a reading and its texts, or an object with named fields."""
    fields: dict[Role | None, list[str]] = {"reading": [], "text": [], "answer": []}
    for role, content in _fields(value):
        for text in content if isinstance(content, list) else [content]:
            if text is None:
                continue
            if not isinstance(text, str):
                yield Skipped(number, f"Its {role} is not a string. Put it in quotes.")
                return
            line = checked_line(number, text.replace("\r", ""))
            if isinstance(line, Skipped):
                yield line
                return
            fields[role].append(line.text.replace("\t", " ").strip())
    readings, answers = fields["reading"], fields["text"] + fields["answer"]
    if readings and answers:
        reading, *answers = (text.replace("\n", "") for text in (readings[0], *answers))
        yield labelled(number, reading, answers)
    elif any(answers):
        for paragraph in "\n".join(answers).split("\n"):
            yield from plain(number, paragraph)
    elif readings and readings[0]:
        yield kana_only(number, readings[0].replace("\n", ""))
    else:
        yield Skipped(number, 'It has neither "reading" nor "text". Use those keys.')


def _fields(value: object) -> list[tuple[Role, object]]:
    if isinstance(value, dict):
        return [(role, content) for key, content in value.items() if (role := _role_of(key))]
    if isinstance(value, list) and len(value) > 1:
        return [("reading", value[0]), ("text", value[1:])]
    return [("text", value)]

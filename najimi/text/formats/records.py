"""Records of JSON: named as a table's columns are, or with their prose under any keys."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from najimi.text.documents.blocks import Record
from najimi.text.formats.columns import Role, is_kana, role_of
from najimi.text.formats.found import Findings, extracted, kana_only, labelled, plain
from najimi.text.formats.layout import Columns, holds_prose
from najimi.text.formats.messages import field_paragraphs, without_slack_marks
from najimi.text.lines import SAMPLE_LINES, Skipped, checked_line, share
from najimi.text.spelling import could_be_read

MAX_DEPTH = 20

_role_of = lru_cache(maxsize=256)(role_of)
# Slack writes these itself, as when someone joins a channel.
_SLACK_NOTICES = ("channel_", "group_", "bot_", "pinned_", "reminder_", "tombstone", "huddle_")


def read_records(records: Iterable[Record | Skipped], columns: Columns) -> Findings:
    rest = iter(records)
    head = list(islice(rest, SAMPLE_LINES))
    sample = [record.value for record in head if isinstance(record, Record)]
    keys = _Keys(sample, columns) if columns.wanted or not _are_named(sample) else None
    for record in chain(head, rest):
        if isinstance(record, Skipped):
            yield record
        elif keys:
            yield from keys.read(*record)
        else:
            yield from _named(*record, columns)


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


def records_in(value: Any) -> list[Any]:
    """The value, unless it only wraps lists of records, as {"messages": […]} does."""
    if not isinstance(value, dict) or any(isinstance(text, str) for _, text in _fields(value)):
        return [value]
    lists = [items for items in value.values() if isinstance(items, list)]
    inner = [item for items in lists for item in items if isinstance(item, dict)]
    has_prose = any(isinstance(text, str) and holds_prose("", [text]) for text in value.values())
    return inner if inner and not has_prose else [value]


def is_pair(value: list[Any]) -> bool:
    """Whether a list is a reading and its texts, and not just texts."""
    is_flat = len(value) > 1 and all(isinstance(text, str) for text in value)
    return is_flat and is_kana(value[0]) and all(could_be_read(t, value[0]) for t in value[1:])


def _fields(value: object) -> list[tuple[Role, object]]:
    if isinstance(value, dict):
        return [(role, content) for key, content in value.items() if (role := _role_of(key))]
    if isinstance(value, list) and len(value) > 1:
        return [("reading", value[0]), ("text", value[1:])]
    return [("text", value)]


def _are_named(sample: list[Any]) -> bool:
    """Whether the records hold readings, or texts under the usual keys and nothing else to read."""
    readings: list[bool] = []
    texts = others = 0
    for value in sample:
        fields = dict(reversed(_fields(value)))
        reading, text = fields.get("reading"), fields.get("text")
        text = text[0] if isinstance(text, list) and text else text
        if isinstance(reading, str):
            is_possible = (
                could_be_read(text, reading) if isinstance(text, str) else len(fields) == 1
            )
            readings.append(is_kana(reading) and is_possible)
        elif isinstance(text, str):
            texts += 1
            others += isinstance(value, dict) and len(value) > 1
    return share(readings) >= 0.5 or (texts >= 0.5 * len(sample) and not others)


def _named(number: int, value: Any, columns: Columns) -> Findings:
    if isinstance(value, dict):
        columns.note(key for key in value if _role_of(key) in ("text", "answer"))
    return read_record(number, value)


class _Keys:
    """A key is a column, wherever in a record it stands."""

    def __init__(self, sample: list[Any], columns: Columns) -> None:
        texts: dict[str, list[str]] = defaultdict(list)
        for key, text in (field for value in sample for field in _strings(value)):
            texts[key].append(text)
        names, self._columns = list(texts), columns
        if columns.wanted:
            wanted = columns.among(names)
            self._is_read = {name: at in wanted for at, name in enumerate(names)}
        else:
            self._is_read = {
                name: _role_of(name) == "text" or holds_prose(name, [t for t in texts[name] if t])
                for name in names
            }

    def read(self, number: int, value: Any) -> Findings:
        if _is_slacks(value) and str(value.get("subtype")).startswith(_SLACK_NOTICES):
            return
        fields = [(key, text) for key, text in _strings(value) if self._holds_text(key, text)]
        if not fields:
            yield Skipped(
                number, "No key of it holds sentences. Name those to read with `columns`."
            )
        self._columns.note(key for key, _ in fields if key)
        for text in dict.fromkeys(text for _, text in fields):
            yield from extracted(number, field_paragraphs(text))

    def _holds_text(self, key: str, text: str) -> bool:
        if key in self._is_read:
            return self._is_read[key]
        return not self._columns.wanted and holds_prose(key, [text])


def _is_slacks(value: Any) -> bool:
    return isinstance(value, dict) and "ts" in value and isinstance(value.get("text"), str)


def _strings(value: Any, key: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    """Each string with the nearest key. Slack's other fields repeat `text`, or describe people."""
    if isinstance(value, str):
        yield key, value
    elif depth > MAX_DEPTH or (isinstance(value, dict) and "real_name" in value):
        return
    elif _is_slacks(value):
        texts = ((name, text) for name, text in value.items() if isinstance(text, str))
        yield from ((name, without_slack_marks(text)) for name, text in texts)
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from _strings(inner, name, depth + 1)
    elif isinstance(value, list):
        is_row = not depth and share(isinstance(item, dict) for item in value) < 0.5
        for place, inner in enumerate(value, 1):
            yield from _strings(inner, str(place) if is_row else key, depth + 1)

"""Exports a user dictionary. An entry is written only if it reads back as the same word."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from najimi.errors import InputError
from najimi.text.dictionaries.entries import make_entry
from najimi.text.dictionaries.registry import FORMATS, Format, format_named
from najimi.text.encoding.charsets import CP932, SHIFT_JIS_2004, Charset, charset_named, encodes
from najimi.text.lines import Line
from najimi.text.sentence import DictionaryEntry

# Windows reads these back as their twins (〜 as ～), which are the same characters of JIS X 0208.
_WINDOWS_TWINS = "〜−‖¢£¬"


class Rejected(NamedTuple):
    entry: DictionaryEntry
    reason: str


class Export(NamedTuple):
    """A file's bytes, and every entry that is not in them."""

    data: bytes
    rejected: list[Rejected]
    encoding: str
    filename: str


def write_dictionary(
    entries: Iterable[DictionaryEntry], format: str, encoding: str | None = None
) -> Export:
    """Write `entries` in `format`, by default in the encoding that its input method expects."""
    name = format_named(format)
    writer = FORMATS[name]
    charset = charset_named(encoding or writer.encoding)
    rendered, rejected = [], []
    for entry in entries:
        try:
            rendered.append(_render(entry, writer, charset))
        except InputError as error:
            rejected.append(Rejected(entry, str(error)))
    mark = "\ufeff" if charset.name in ("utf-16", "utf-32") else ""
    data = (mark + writer.assemble(rendered, charset.codec)).encode(charset.codec)
    filename = {"macos": "dictionary.plist", "skk": "SKK-JISYO.user"}.get(name, "dictionary.txt")
    return Export(data, rejected, charset.name, filename)


def _render(given: DictionaryEntry, writer: Format, charset: Charset) -> str:
    entry = make_entry(given.reading, given.surface, given.pos, given.comment)
    text = writer.render(entry)
    if "ゔ" in text and not encodes("ゔ", charset.codec):  # how it was spelt before Unicode
        text = writer.render(replace(entry, reading=entry.reading.replace("ゔ", "う゛")))
    if lost := next((c for c in text if not c.isascii() and not _holds(charset, c)), None):
        raise InputError(f"{charset.name} has no {lost} (U+{ord(lost):04X}). Export in Unicode.")
    file = writer.assemble([text], charset.codec)
    lines = [Line(number, line) for number, line in enumerate(file.split("\n"), 1)]
    lines = [Line(line.number, line.text.removesuffix("\r")) for line in lines]
    words = [
        (item.reading, item.surface)
        for item in writer.read(lines, lines)
        if isinstance(item, DictionaryEntry)
    ]
    if words != [(entry.reading, entry.surface)]:
        raise InputError("This format would read it as a comment, or as some other word.")
    return text


def _holds(charset: Charset, character: str) -> bool:
    if charset == CP932 and character in _WINDOWS_TWINS:
        return True
    if charset == SHIFT_JIS_2004 and character in "¥‾":
        return False
    return character.encode(charset.codec, "ignore").decode(charset.codec) == character

"""The property list that macOS makes when text replacements are dragged out of its settings."""

import plistlib
import re
from collections.abc import Iterable, Sequence
from itertools import chain, count
from xml.sax.saxutils import escape

from najimi.errors import InputError
from najimi.text.dictionaries.entries import Entries, entry_at, implied_pos
from najimi.text.lines import Line, Lines, Skipped
from najimi.text.parts_of_speech import SUPPRESSED
from najimi.text.sentence import DictionaryEntry

BINARY_MAGIC = b"bplist00"

_DECLARATION = re.compile(r"^\s*<\?xml[^>]*>")
_PROLOGUE = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<array>
"""


class MacOs:
    encoding = "utf-8"

    def read(self, lines: Lines, sample: Sequence[Line]) -> Entries:
        texts, starts = [], []
        for line in lines:
            if isinstance(line, Skipped):
                raise InputError(
                    f"Line {line.line} of the property list: {line.reason}", "file_damaged"
                )
            texts.append(line.text)
            starts += [line.number] * len(re.findall(r"<dict\b", line.text))
        # The text is decoded by now, so whatever encoding it declares no longer holds.
        xml = _DECLARATION.sub("", "\n".join(texts))
        return read_plist(xml.encode(), plistlib.FMT_XML, starts)

    def render(self, entry: DictionaryEntry) -> str:
        if entry.pos == SUPPRESSED:
            raise InputError(f"This format has nothing like {entry.pos}.")
        return (
            f"\t<dict>\n\t\t<key>phrase</key>\n\t\t<string>{escape(entry.surface)}</string>\n"
            f"\t\t<key>shortcut</key>\n\t\t<string>{escape(entry.reading)}</string>\n\t</dict>\n"
        )

    def assemble(self, rendered: Iterable[str], encoding: str) -> str:
        if encoding != "utf-8":
            raise InputError(
                "macOS reads property lists in UTF-8. Leave `encoding` out.",
                "wrong_encoding",
                encoding=encoding,
            )
        return f"{_PROLOGUE}{''.join(rendered)}</array>\n</plist>\n"


def read_plist(data: bytes, kind: plistlib.PlistFormat, starts: Sequence[int] = ()) -> Entries:
    """`starts` are the entries' lines. In a binary list, entries are counted instead."""
    try:
        items = plistlib.loads(data, fmt=kind)  # refuses entity declarations
    except Exception as error:  # plistlib lets the errors of expat and of its own casts through
        raise InputError(
            f"The property list is damaged ({error}). Export it from macOS again.", "file_damaged"
        ) from error
    if not isinstance(items, list):
        raise InputError(
            "The property list is not a list of words. Export it from macOS again.", "file_damaged"
        )
    for number, item in zip(chain(starts, count(1)), items, strict=False):
        fields = item if isinstance(item, dict) else {}
        reading, surface = fields.get("shortcut"), fields.get("phrase")
        if isinstance(reading, str) and isinstance(surface, str):
            yield entry_at(number, reading, surface, implied_pos(reading, surface))
        else:
            yield Skipped(number, "It lacks a `shortcut` or a `phrase`. Give both as strings.")


MACOS = MacOs()

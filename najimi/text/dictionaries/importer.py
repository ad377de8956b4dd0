"""Imports a user dictionary."""

import plistlib
from dataclasses import dataclass, field
from pathlib import Path

from najimi.errors import InputError
from najimi.text.containers import Source, sources, spoils_archive
from najimi.text.dictionaries import macos, tabular
from najimi.text.dictionaries.entries import Entries
from najimi.text.dictionaries.registry import FORMATS, detect_format, format_named
from najimi.text.documents.kinds import document_format
from najimi.text.encoding.detection import detect_encoding
from najimi.text.formats.workbook import WORKBOOKS, sheets
from najimi.text.limits import DEFAULT_LIMITS, LimitError, Limits
from najimi.text.lines import Skipped, peek, read_lines
from najimi.text.sentence import DictionaryEntry, Priority

MAX_GLOSSARY_ENTRIES = 20_000


@dataclass
class Dictionary:
    """A file's entries in order, and the lines that gave none."""

    entries: list[DictionaryEntry] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    encoding: str = ""
    format: str = ""

    @property
    def usual_priority(self) -> Priority:
        """An SKK file or a very large one lists a language's words, not a team's own."""
        is_general = self.format == "skk" or len(self.entries) > MAX_GLOSSARY_ENTRIES
        return "general" if is_general else "preferred"


def read_dictionary(
    path: Path,
    *,
    encoding: str | None = None,
    format: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Dictionary:
    """Read any of the six formats, compressed or not. A file with no usable entry is an error."""
    format = format_named(format) if format else None
    dictionary = Dictionary()
    for source in sources(path, limits.in_memory()):
        try:
            dictionary.encoding, dictionary.format, items = _open(source, encoding, format)
            _collect(items, source, dictionary)
        except InputError as error:
            if not source.name or spoils_archive(error):
                raise
            dictionary.skipped.append(Skipped(1, f"{source.name} was left out. {error}"))
    if dictionary.entries:
        return dictionary
    if not dictionary.skipped:
        raise InputError(
            "The file holds no entries. Send at least a reading, a tab and a word.", "no_entries"
        )
    line, reason = dictionary.skipped[0]
    raise InputError(
        f"No entry could be read. Line {line}: {reason} "
        f"If the file was misjudged, set `format` to one of {', '.join(FORMATS)}.",
        "no_entries",
        line=line,
        reason=reason,
    )


def _open(source: Source, encoding: str | None, format: str | None) -> tuple[str, str, Entries]:
    if source.head(len(macos.BINARY_MAGIC)) == macos.BINARY_MAGIC:
        return "binary", "macos", macos.read_plist(source.whole(), plistlib.FMT_BINARY)
    if (document := document_format(source)) in WORKBOOKS:
        return "utf-8", document, _of_sheets(source)
    charset = detect_encoding(source, encoding)
    sample, lines = peek(read_lines(source, charset))
    format = format or detect_format(sample)
    return charset.name, format, FORMATS[format].read(lines, sample)


def _of_sheets(source: Source) -> Entries:
    for name, rows in sheets(source):
        try:
            yield from tabular.MOZC.read_rows(rows)
        except InputError as error:
            if not name:
                raise
            yield Skipped(1, f"Sheet {name} was left out. {error}")


def _collect(items: Entries, source: Source, dictionary: Dictionary) -> None:
    place = f"{source.name}: " if source.name else ""
    limit = source.limits.max_entries
    for item in items:
        if isinstance(item, Skipped):
            dictionary.skipped.append(Skipped(item.line, place + item.reason))
        else:
            dictionary.entries.append(item)
        if len(dictionary.entries) + len(dictionary.skipped) > limit:
            raise LimitError(
                f"The dictionary has more than {limit:,} entries. Split it.",
                "too_many_items",
                limit=limit,
            )

"""The six dictionary formats, by name and by their first lines."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from najimi.errors import InputError
from najimi.text.dictionaries import macos, skk, tabular
from najimi.text.dictionaries.entries import Entries
from najimi.text.lines import Line, Lines, share
from najimi.text.sentence import DictionaryEntry


class Format(Protocol):
    @property
    def encoding(self) -> str:
        """The encoding to export in, unless another is asked for."""

    def read(self, lines: Lines, sample: Sequence[Line]) -> Entries: ...

    def render(self, entry: DictionaryEntry) -> str:
        """One entry as text, or an InputError if the format has no place for it."""

    def assemble(self, rendered: Iterable[str], encoding: str) -> str: ...


FORMATS: dict[str, Format] = {
    "mozc": tabular.MOZC,
    "msime": tabular.MICROSOFT,
    "atok": tabular.ATOK,
    "gboard": tabular.GBOARD,
    "macos": macos.MACOS,
    "skk": skk.SKK,
}
_ALIASES = {"google": "mozc", "tsv": "mozc", "csv": "mozc", "microsoft": "msime", "plist": "macos"}
_FIRST_LINES = {
    "msime": ("!microsoft ime",),
    "atok": ("!!atok", "!!dicut"),
    "gboard": ("# gboard dictionary",),
    "macos": ("<?xml", "<!doctype plist", "<plist"),
    "skk": (";;",),
}


def format_named(name: str) -> str:
    bare = "".join(filter(str.isalnum, name.lower()))
    if (format := _ALIASES.get(bare, bare)) not in FORMATS:
        raise InputError(
            f"There is no dictionary format {name!r}. Set `format` to one of {', '.join(FORMATS)}.",
            "unknown_name",
            name=name,
        )
    return format


def detect_format(sample: Sequence[Line]) -> str:
    texts = [text for line in sample if (text := line.text.strip())]
    for text in texts[:3]:
        for format, starts in _FIRST_LINES.items():
            if text.lower().startswith(starts):
                return format
    if share("\t" not in text and skk.ROW.match(text) for text in texts) > 0.5:
        return "skk"
    if share(text.endswith(("\tja-JP", "\tja")) for text in texts) > 0.5:
        return "gboard"
    return "msime" if texts and texts[0].startswith("!") else "mozc"

"""gettext's catalogues, through polib: each message in Japanese that is in use."""

import re

import polib

from najimi.errors import InputError
from najimi.text.documents import html, restructured_text
from najimi.text.documents.blocks import Blocks
from najimi.text.documents.spacing import closed_up
from najimi.text.limits import Limits
from najimi.text.lines import Line, Skipped

# A menu's shortcut, as in 保存(_S), and what a program fills in.
_NOT_TYPED = re.compile(
    r" ?\([_&]\w\)|%(?:\(\w+\)|\d+\$)?[-+#0]?\d*(?:\.\d+)?l{0,2}[sdiufxr](?![A-Za-z])"
    r"|[$%]?\{\{?[\w.:! ]{0,60}\}\}?|(?<!\d)%\d",
    re.ASCII,
)
_TAG = re.compile(r"</\w+>|<br ?/?>")
_RESTRUCTURED = re.compile(r"`|\*\w|\\ ")


def parse(data: bytes, limits: Limits) -> Blocks:
    try:
        # polib opens a text that is a file's path, and no path starts with a line break.
        catalogue = polib.pofile("#\n" + data.decode(), encoding="utf-8")
    except OSError as error:
        line = int(found[1]) - 1 if (found := re.search(r"line (\d+)", str(error))) else 1
        raise InputError(
            f"The catalogue is damaged at line {line:,}. `msgfmt --check` says what to correct.",
            "file_damaged",
        ) from error
    for entry in catalogue:
        number = max((entry.linenum or 0) - 1, 1)
        translations = list(filter(None, [entry.msgstr, *entry.msgstr_plural.values()]))
        if entry.fuzzy:
            yield Skipped(number, "Its translation is marked fuzzy. Check it, and clear the mark.")
        elif not entry.obsolete:
            # A project that is written in Japanese has it in the messages themselves.
            is_source = not entry.msgid.isascii() and all(map(str.isascii, translations))
            for message in dict.fromkeys([entry.msgid] if is_source else translations):
                yield from (Line(number, text) for text in _paragraphs(message, limits))


def _paragraphs(message: str, limits: Limits) -> list[str]:
    message = _NOT_TYPED.sub("", message)
    if _TAG.search(message):
        return list(map(closed_up, html.paragraphs(message, limits)))
    if _RESTRUCTURED.search(message):  # As in a manual that Sphinx builds.
        return [line.text for line in restructured_text.paragraphs(message)]
    return ["\n".join(map(closed_up, message.splitlines()))]

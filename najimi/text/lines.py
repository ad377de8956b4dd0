"""Turns bytes into numbered lines that are the same however the file was saved."""

import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from najimi.errors import InputError
from najimi.text.containers import CHUNK, Source
from najimi.text.encoding.charsets import CP932, SHIFT_JIS_2004, UNDECODABLE, Charset
from najimi.text.limits import LimitError
from najimi.threads import pause_point

SAMPLE_LINES = 500
SAMPLE_CHARACTERS = 200_000


class Line(NamedTuple):
    number: int
    text: str


class Skipped(NamedTuple):
    """A line (counted from 1) that gave no sentence or entry, and why."""

    line: int
    reason: str


Lines = Iterable[Line | Skipped]

_INVISIBLE = {"\ufeff": "", "\u200b": "", "\x1a": "", "\x0c": ""}
_SPACES = dict.fromkeys("\xa0\u202f\x0b\x85\u2028\u2029", " ")
_TIDY = str.maketrans(_INVISIBLE | _SPACES)
_FAULTS = "\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffd-\uffff"
_MARKS = "\u0300-\u036f\u3099\u309a"
_PADDING = re.compile('(?<!\x00)\x00++(?=[\t,;"]|$)')  # as fixed-width exports leave
_FAULT = re.compile(f"[{_FAULTS}]")
_DECOMPOSED = re.compile(f"[^\uf900-\ufaff{_MARKS}][{_MARKS}]{{1,4}}")
_UNUSUAL = re.compile(f"[{_FAULTS}{_MARKS}{''.join(_INVISIBLE | _SPACES)}縺繧繝]")
# What kana in UTF-8, and in EUC-JP, look like when read as CP932.
_UTF8_MOJIBAKE = re.compile("[縺繧繝].{1,2}[縺繧繝].{1,2}[縺繧繝]")
_EUC_MOJIBAKE = re.compile("､.､.､")
# Python alone reads Shift_JIS-2004's backslash and tilde as a yen sign and an overline.
_ASCII_AGAIN = str.maketrans("¥‾", "\\~")


def tidy(text: str) -> str:
    """Drop invisible marks and compose what macOS decomposed. Full NFC would alter names (神)."""
    text = text.translate(_TIDY)
    text = _PADDING.sub("", text)
    return _DECOMPOSED.sub(lambda found: unicodedata.normalize("NFC", found[0]), text)


def checked_line(number: int, text: str) -> Line | Skipped:
    """The line tidied, or the reason why it cannot be trusted."""
    if not _UNUSUAL.search(text):
        return Line(number, text)
    text = tidy(text)
    if UNDECODABLE in text or _UTF8_MOJIBAKE.search(text):
        return _garbled(number)
    if fault := _FAULT.search(text):
        return Skipped(number, f"It holds U+{ord(fault[0]):04X}, which is not text. Remove it.")
    return Line(number, text)


def _garbled(number: int) -> Skipped:
    return Skipped(number, "It is damaged or in another encoding. Save the whole file as UTF-8.")


def read_lines(source: Source, charset: Charset) -> Iterator[Line | Skipped]:
    """Every line, blank ones too. LF, CRLF and CR all end a line."""
    limit = source.limits.max_line_length
    with source.open() as stream:
        text = io.TextIOWrapper(stream, charset.codec, charset.errors)
        number = 0
        while raw := _read_line(text, limit + 1):
            pause_point()
            number += 1
            if number > source.limits.max_lines:
                raise LimitError(
                    f"The file has more than {number - 1:,} lines. Split it.",
                    "too_many_items",
                    limit=number - 1,
                )
            line = raw.removesuffix("\n")
            if len(line) > limit:
                while raw and not raw.endswith("\n"):
                    raw = _read_line(text, CHUNK)
                yield Skipped(number, f"It is longer than {limit:,} characters. Break it up.")
            elif charset in (CP932, SHIFT_JIS_2004) and _EUC_MOJIBAKE.search(line):
                yield _garbled(number)
            elif charset is SHIFT_JIS_2004:
                yield checked_line(number, line.translate(_ASCII_AGAIN))
            else:
                yield checked_line(number, charset.shifted(line))


def _read_line(text: io.TextIOWrapper, size: int) -> str:
    try:
        return text.readline(size)
    except UnicodeError as error:  # a broken ISO-2022 escape bypasses the error handler
        raise InputError(
            f"The file is not valid {text.encoding}. Save it as UTF-8.",
            "wrong_encoding",
            encoding=text.encoding,
        ) from error


def peek(lines: Lines) -> tuple[list[Line], Lines]:
    """The first sound lines, from the first that is not blank, and all the lines once more."""
    rest = iter(lines)
    held: list[Line | Skipped] = []
    characters = 0
    for line in rest:
        if held or isinstance(line, Skipped) or line.text.strip():
            held.append(line)
            characters += len(line[1])
        if len(held) >= SAMPLE_LINES or characters >= SAMPLE_CHARACTERS:
            break
    return [line for line in held if isinstance(line, Line)], chain(held, rest)


def share(flags: Iterable[object]) -> float:
    """The fraction of `flags` that are true; 0 if there are none."""
    values = [bool(flag) for flag in flags]
    return sum(values) / len(values) if values else 0.0

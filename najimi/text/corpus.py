"""Reads a corpus, in any form and encoding, as a stream of sentences."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from najimi.errors import InputError
from najimi.text.containers import Source, sources
from najimi.text.encoding.detection import NotTextError, detect_encoding
from najimi.text.formats.detect import READERS, detect_format
from najimi.text.formats.found import Findings
from najimi.text.formats.workbook import is_workbook, read_workbook
from najimi.text.limits import DEFAULT_LIMITS, Limits
from najimi.text.lines import Skipped, peek, read_lines
from najimi.text.sentence import Sentence, Word

__all__ = ["FORMATS", "CorpusReader", "Skipped", "checked_findings"]

FORMATS = (*READERS, "xlsx")
MIXED = "mixed"

_FORMAT_ALIASES = {"txt": "text", "plain": "text", "md": "markdown", "ndjson": "jsonl"}
# Each pair is one character of JIS X 0208, which Windows and other systems map differently.
_ONE_SPELLING = str.maketrans("〜−∥￠￡￢", "～－‖¢£¬")
_TWO_SPELLINGS = re.compile("[〜−∥￠￡￢]")


class CorpusReader:
    """The sentences of one file, and the lines that gave none. It can be iterated repeatedly.

    Construction reads as far as the first sentence, so most bad files fail at once. `encoding`
    and `format` say what was found; they turn to "mixed" if the files of a zip prove to differ.
    """

    def __init__(
        self,
        path: Path,
        *,
        encoding: str | None = None,
        format: str | None = None,
        limits: Limits = DEFAULT_LIMITS,
    ) -> None:
        self._path = path
        self._limits = limits
        self._given_encoding = encoding
        self._given_format = _format_named(format) if format else None
        self.encoding = ""
        self.format = ""
        first = next((item for item in self if self.format), None)
        if first is None:
            raise InputError("The file holds no text. Send at least one sentence.")

    def __iter__(self) -> Iterator[Sentence | Skipped]:
        for source in sources(self._path, self._limits):
            try:
                yield from self._read(source)
            except InputError as error:
                if not source.name:
                    raise
                if not isinstance(error, NotTextError):
                    raise type(error)(f"{source.name}: {error}") from error
                yield Skipped(1, f"{source.name} was left out. {error}")

    def _read(self, source: Source) -> Iterator[Sentence | Skipped]:
        place = f"{source.name}: " if source.name else ""
        for item in checked_findings(self._findings(source), self._limits):
            yield Skipped(item.line, place + item.reason) if isinstance(item, Skipped) else item

    def _findings(self, source: Source) -> Findings:
        if is_workbook(source):
            self._note("utf-8", "xlsx")
            return read_workbook(source)
        charset = detect_encoding(source, self._given_encoding)
        if self._given_format == "xlsx":
            raise InputError("The file is not an .xlsx workbook. Leave `format` out.")
        sample, lines = peek(read_lines(source, charset))
        format = self._given_format or detect_format(sample)
        self._note(charset.name, format)
        return READERS[format](lines, sample)

    def _note(self, encoding: str, format: str) -> None:
        self.encoding = encoding if self.encoding in ("", encoding) else MIXED
        self.format = format if self.format in ("", format) else MIXED


def checked_findings(
    findings: Findings, limits: Limits = DEFAULT_LIMITS
) -> Iterator[Sentence | Skipped]:
    """What any reader found, held to the limit on length and in one spelling."""
    limit = limits.max_sentence_length
    for line, found in findings:
        if isinstance(found, str):
            yield Skipped(line, found)
        elif max(len(found.reading or ""), len(found.text or "")) > limit:
            yield Skipped(line, f"A sentence is longer than {limit:,} characters. Break it up.")
        else:
            yield _in_one_spelling(found)


def _format_named(name: str) -> str:
    format = _FORMAT_ALIASES.get(name.lower(), name.lower())
    if format not in FORMATS:
        raise InputError(
            f"There is no corpus format {name!r}. Set `format` to one of {', '.join(FORMATS)}, "
            "or leave it out to have it detected."
        )
    return format


def _in_one_spelling(sentence: Sentence) -> Sentence:
    reading, text = sentence.reading, sentence.text
    if not _TWO_SPELLINGS.search(f"{reading}{text}{''.join(sentence.also_accepted)}"):
        return sentence
    return replace(
        sentence,
        reading=reading and _respell(reading),
        text=text and _respell(text),
        also_accepted=tuple(map(_respell, sentence.also_accepted)),
        words=tuple(Word(*map(_respell, word)) for word in sentence.words),
    )


def _respell(text: str) -> str:
    return text.translate(_ONE_SPELLING)

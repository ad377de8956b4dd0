"""Reads a corpus, in any form and encoding, as a stream of sentences."""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from najimi.errors import InputError
from najimi.text.containers import Source, sources, spoils_archive
from najimi.text.coverage import Coverage, FileReport
from najimi.text.documents.blocks import Record
from najimi.text.documents.isolation import Parser
from najimi.text.documents.kinds import document_format, mail_format
from najimi.text.encoding.charsets import Charset
from najimi.text.encoding.detection import detect_encoding
from najimi.text.formats import json_lines, markdown, table
from najimi.text.formats.detect import READERS, detect_format, whole_document
from najimi.text.formats.documents import read_paragraphs
from najimi.text.formats.found import JAPANESE, Findings
from najimi.text.formats.held import held_text
from najimi.text.formats.layout import Columns
from najimi.text.formats.mail import read_mbox
from najimi.text.formats.markup import MARKUP_FORMATS
from najimi.text.formats.records import read_records
from najimi.text.formats.workbook import WORKBOOKS, read_workbook
from najimi.text.limits import DEFAULT_LIMITS, Limits
from najimi.text.lines import Line, Skipped, peek, read_lines, share
from najimi.text.ruby import has_marks
from najimi.text.sentence import Sentence, Word

__all__ = ["FORMATS", "CorpusReader", "Skipped", "checked_findings"]

# The formats that are not text, each with its parser.
_BINARY = {"docx": "docx", "pptx": "pptx", "odt": "opendocument", "odp": "opendocument"}
_BINARY |= {"pdf": "pdf", **WORKBOOKS}
_MAIL = ("eml", "mbox")
FORMATS = (*READERS, "html", "json", *MARKUP_FORMATS, *_MAIL, *_BINARY)
MIXED = "mixed"
FAULTS_SHOWN = 3
NO_TEXT, SEND_ONE = "It holds no text.", "Send at least one sentence."

_FORMAT_ALIASES = {"txt": "text", "plain": "text", "md": "markdown", "ndjson": "jsonl"}
_FORMAT_ALIASES |= {"htm": "html", "srt": "subtitles", "vtt": "subtitles", "mail": "eml"}
_FORMAT_ALIASES |= {"tex": "latex", "adoc": "asciidoc", "gettext": "po", "restructuredtext": "rst"}
_TABLES = {"tsv": table.read_tsv, "csv": table.read_csv, "jsonl": json_lines.read_json_lines}
# Each pair is one character of JIS X 0208, which Windows and other systems map differently.
_ONE_SPELLING = str.maketrans("〜−∥￠￡￢", "～－‖¢£¬")
_TWO_SPELLINGS = re.compile("[〜−∥￠￡￢]")


class _Opened(NamedTuple):
    encoding: str
    format: str
    findings: Findings
    charset: Charset | None = None


class CorpusReader:
    """The sentences of a file, a folder or files by name, and the lines that gave none.

    It can be iterated repeatedly. Construction reads as far as the first sentence, so most bad
    files fail at once. `encoding`, `format` and `columns` say what has been found so far; the first
    two turn to "mixed" if files prove to differ. Of several files, a bad one is only skipped.
    Once documents have taken `patience` seconds to parse, reading ends in a `TooSlowError`.
    """

    def __init__(
        self,
        path: Path | bytes | Mapping[str, Path],
        *,
        encoding: str | None = None,
        format: str | None = None,
        columns: str | Sequence[str | int] | None = None,
        limits: Limits = DEFAULT_LIMITS,
        patience: float = math.inf,
    ) -> None:
        self._path = path
        self._limits = limits
        self._given_encoding = encoding
        self._given_format = _format_named(format) if format else None
        self._columns = Columns(_column_names(columns or ()))
        self._parser = Parser(limits, patience)
        self.encoding = ""
        self.format = ""
        self._reports: dict[int, FileReport] = {}
        faults: list[str] = []
        for item in self:
            if self.format:
                return
            faults += [item.reason] if isinstance(item, Skipped) else []
        reasons = faults[:FAULTS_SHOWN] or [file.warning for file in self.files if file.sample]
        message = " ".join(["The file holds no text.", *(reasons or [SEND_ONE])])
        raise InputError(message, "no_sentences", files=self.troubled_files())

    @property
    def columns(self) -> list[str]:
        """The columns or keys that text was read from: each by its name, or else its number."""
        return list(self._columns.read)

    @property
    def files(self) -> list[FileReport]:
        """Those read to their end so far, with anything that each lost. A lone one has no name."""
        return [report for _, report in sorted(self._reports.items())]

    def troubled_files(self) -> list[dict[str, Any]]:
        """The first few that have a problem, as an error's particulars."""
        return [file._asdict() for file in self.files if file.problem][:FAULTS_SHOWN]

    def __iter__(self) -> Iterator[Sentence | Skipped]:
        foreign: dict[int, str] = {}
        has_japanese = False
        for number, source in enumerate(sources(self._path, self._limits)):
            for item in self._read(number, source, foreign):
                has_japanese = has_japanese or isinstance(item, Sentence)
                yield item
        # A licence or a stylesheet among Japanese files is no corpus in another language.
        if has_japanese:
            error = InputError("It holds no Japanese.", "no_japanese")
            yield from (self._left_out(*file, error) for file in foreign.items())
        elif foreign:
            for number, source in enumerate(sources(self._path, self._limits)):
                yield from self._read(number, source, None) if number in foreign else ()

    def _read(
        self, number: int, source: Source, foreign: dict[int, str] | None
    ) -> Iterator[Sentence | Skipped]:
        """A member in another language is only added to `foreign`, if that is given."""
        place = f"{source.name}: " if source.name else ""
        try:
            opened = self._open(source)
            items = self._covered(number, source, opened)
            first = list(islice(items, 1))
            is_words = opened.format == "words"
            if source.name and foreign is not None and is_words and _is_foreign(first):
                foreign[number] = source.name
                return
            if source.name and not first:
                yield Skipped(1, f"{source.name} was left out. {self._reports[number].warning}")
            if not first:
                return
            self._note(opened.encoding, opened.format)
            for item in chain(first, items):
                yield Skipped(item.line, place + item.reason) if isinstance(item, Skipped) else item
        except InputError as error:
            if not source.name:
                raise
            if spoils_archive(error):
                raise error.at(source.name) from error
            yield self._left_out(number, source.name, error)

    def _covered(
        self, number: int, source: Source, opened: _Opened
    ) -> Iterator[Sentence | Skipped]:
        """Reports on the file, the first time that it is read to its end."""
        items = checked_findings(opened.findings, self._limits)
        if number in self._reports:
            yield from items
            return
        coverage, reason = Coverage(source.name, opened.format), NO_TEXT
        for item in items:
            if isinstance(item, Sentence):
                coverage.keep(item)
            elif reason == NO_TEXT:
                reason = item.reason
            yield item
        # Whoever names the columns means to leave the others.
        is_chosen = self._columns.wanted and opened.format in (*_TABLES, *WORKBOOKS, "json")
        held = () if is_chosen else held_text(source, opened.format, opened.charset, self._parser)
        self._reports[number] = coverage.report(held, reason)

    def _left_out(self, number: int, name: str, error: InputError) -> Skipped:
        why = str(error), error.cause, error.params
        self._reports[number] = FileReport(name, "", 0, "unread", 1.0, "", *why)
        return Skipped(1, f"{name} was left out. {error}")

    def _open(self, source: Source) -> _Opened:
        """What is not text has only its own format."""
        given, found = self._given_format, document_format(source)
        if found in WORKBOOKS:
            return _Opened("utf-8", found, read_workbook(source, self._columns, self._parser))
        if found in _BINARY:
            blocks = self._parser.blocks(_BINARY[found], source.whole())
            return _Opened("utf-8", found, read_paragraphs(blocks))
        if found and given in (None, *_MAIL):
            return _Opened("mime", found, self._read_mail(source, found))
        charset = detect_encoding(source, self._given_encoding)
        if given in _BINARY:
            raise InputError(
                f"The file is text, not .{given}. Leave `format` out.", "wrong_format", format=given
            )
        return _Opened(charset.name, *self._open_text(source, charset), charset)

    def _open_text(self, source: Source, charset: Charset) -> tuple[str, Findings]:
        sample, lines = peek(read_lines(source, charset))
        head = charset.decode(source.head()).lstrip("\ufeff")
        format = (
            self._given_format
            or mail_format(head.encode(errors="replace"))
            or whole_document(head, sample)
            or self._format_of(sample)
        )
        if format in _TABLES:
            return format, _TABLES[format](lines, sample, self._columns)
        if format == "markdown":
            return format, markdown.read_markdown(lines, sample, self._parser)
        if format in READERS:
            return format, READERS[format](lines, sample)
        text = charset.decode(source.whole()).lstrip("\ufeff")
        data = (re.sub("\r\n?", "\n", text) if format in MARKUP_FORMATS else text).encode(
            errors="replace"
        )
        if format in _MAIL:
            return format, self._read_mail(
                Source("", lambda: io.BytesIO(data), self._limits), format
            )
        blocks = self._parser.blocks(format, data)
        if format == "json":
            records = (block for block in blocks if isinstance(block, Record))
            return format, read_records(records, self._columns)
        return format, read_paragraphs(blocks)

    def _format_of(self, sample: Sequence[Line]) -> str:
        """`columns` says that a file with a delimiter is a table, whatever else it could be."""
        format = detect_format(sample)
        if format in _TABLES or not self._columns.wanted:
            return format
        delimiter = table.likeliest_delimiter(sample)
        rows = table.sample_rows(delimiter, sample)
        is_named = rows and not set(rows[0].cells).isdisjoint(self._columns.wanted)
        if is_named or share(len(row.cells) > 1 for row in rows) > 0.6:
            return "tsv" if delimiter == "\t" else "csv"
        return format

    def _read_mail(self, source: Source, format: str) -> Findings:
        if format == "mbox":
            return read_mbox(source, self._parser)
        return read_paragraphs(self._parser.blocks("mail", source.whole()))

    def _note(self, encoding: str, format: str) -> None:
        self.encoding = encoding if self.encoding in ("", encoding) else MIXED
        self.format = format if self.format in ("", format) else MIXED


def _is_foreign(first: list[Sentence | Skipped]) -> bool:
    return not any(isinstance(s, Sentence) and JAPANESE.search(s.text or "") for s in first)


def _column_names(columns: str | Sequence[str | int]) -> tuple[str, ...]:
    names = re.split("[,，、]", columns) if isinstance(columns, str) else map(str, columns)
    return tuple(filter(None, map(str.strip, names)))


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
        elif has_marks("".join([found.reading or "", *found.answers])):
            yield Skipped(line, "It holds a mark of ruby, U+FFF9 to U+FFFB. Remove it.")
        else:
            yield _in_one_spelling(found)


def _format_named(name: str) -> str:
    format = _FORMAT_ALIASES.get(name.lower(), name.lower())
    if format not in FORMATS:
        raise InputError(
            f"There is no corpus format {name!r}. Set `format` to one of {', '.join(FORMATS)}, "
            "or leave it out to have it detected.",
            "unknown_name",
            name=name,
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

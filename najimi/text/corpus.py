"""Reads a corpus, in any form and encoding, as a stream of sentences."""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from najimi.errors import InputError
from najimi.text.containers import Source, sources, spoils_archive
from najimi.text.documents.blocks import Record
from najimi.text.documents.isolation import Parser
from najimi.text.documents.kinds import document_format, mail_format
from najimi.text.encoding.charsets import Charset
from najimi.text.encoding.detection import detect_encoding
from najimi.text.formats import json_lines, markdown, table
from najimi.text.formats.detect import READERS, detect_format, whole_document
from najimi.text.formats.documents import read_paragraphs
from najimi.text.formats.found import JAPANESE, Findings
from najimi.text.formats.layout import Columns
from najimi.text.formats.mail import read_mbox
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
FORMATS = (*READERS, "html", "json", *_MAIL, *_BINARY)
MIXED = "mixed"
FAULTS_SHOWN = 3

_FORMAT_ALIASES = {"txt": "text", "plain": "text", "md": "markdown", "ndjson": "jsonl"}
_FORMAT_ALIASES |= {"htm": "html", "srt": "subtitles", "vtt": "subtitles", "mail": "eml"}
_TABLES = {"tsv": table.read_tsv, "csv": table.read_csv, "jsonl": json_lines.read_json_lines}
# Each pair is one character of JIS X 0208, which Windows and other systems map differently.
_ONE_SPELLING = str.maketrans("〜−∥￠￡￢", "～－‖¢£¬")
_TWO_SPELLINGS = re.compile("[〜−∥￠￡￢]")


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
        faults: list[str] = []
        for item in self:
            if self.format:
                return
            faults += [item.reason] if isinstance(item, Skipped) else []
        reasons = faults[:FAULTS_SHOWN] or ["Send at least one sentence."]
        raise InputError(" ".join(["The file holds no text.", *reasons]))

    @property
    def columns(self) -> list[str]:
        """The columns or keys that text was read from: each by its name, or else its number."""
        return list(self._columns.read)

    def __iter__(self) -> Iterator[Sentence | Skipped]:
        foreign: set[str] = set()
        has_japanese = False
        for source in sources(self._path, self._limits):
            for item in self._read(source, foreign):
                has_japanese = has_japanese or isinstance(item, Sentence)
                yield item
        # A licence or a stylesheet among Japanese files is no corpus in another language.
        if has_japanese:
            reason = "was left out. It holds no Japanese."
            yield from (Skipped(1, f"{name} {reason}") for name in sorted(foreign))
        elif foreign:
            for source in sources(self._path, self._limits):
                yield from self._read(source, None) if source.name in foreign else ()

    def _read(self, source: Source, foreign: set[str] | None) -> Iterator[Sentence | Skipped]:
        """A member in another language is only added to `foreign`, if that is given."""
        place = f"{source.name}: " if source.name else ""
        try:
            encoding, format, findings = self._open(source)
            items = checked_findings(findings, self._limits)
            first = list(islice(items, 1))
            if source.name and foreign is not None and format == "words" and _is_foreign(first):
                foreign.add(source.name)
                return
            if source.name and not first:
                raise InputError("It holds no text.")
            self._note(encoding, format)
            for item in chain(first, items):
                yield Skipped(item.line, place + item.reason) if isinstance(item, Skipped) else item
        except InputError as error:
            if not source.name:
                raise
            if spoils_archive(error):
                raise type(error)(f"{place}{error}") from error
            yield Skipped(1, f"{source.name} was left out. {error}")

    def _open(self, source: Source) -> tuple[str, str, Findings]:
        """The encoding, the format and the findings. What is not text has only its own format."""
        given, found = self._given_format, document_format(source)
        if found in WORKBOOKS:
            return "utf-8", found, read_workbook(source, self._columns, self._parser)
        if found in _BINARY:
            blocks = self._parser.blocks(_BINARY[found], source.whole())
            return "utf-8", found, read_paragraphs(blocks)
        if found and given in (None, *_MAIL):
            return "mime", found, self._read_mail(source, found)
        charset = detect_encoding(source, self._given_encoding)
        if given in _BINARY:
            raise InputError(f"The file is text, not .{given}. Leave `format` out.")
        return charset.name, *self._open_text(source, charset)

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
        data = charset.decode(source.whole()).lstrip("\ufeff").encode(errors="replace")
        if format in _MAIL:
            return format, self._read_mail(
                Source("", lambda: io.BytesIO(data), self._limits), format
            )
        blocks = self._parser.blocks(format, data)
        if format == "html":
            return format, read_paragraphs(blocks)
        return format, read_records((b for b in blocks if isinstance(b, Record)), self._columns)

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

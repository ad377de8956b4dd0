"""Checks a reader: how much of a file's Japanese it kept, and whether that is prose."""

import html
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

from najimi.text.sentence import Sentence

MAX_SHINGLES = 200_000
MIN_SHINGLES_LOST = 4
MAX_LOST_SHARE = 0.25
MAX_SENTENCES_JUDGED = 5_000
MIN_LENGTH_JUDGED = 60
MAX_ODD_SHARE = 0.5
MAX_FRAGMENT_LENGTH = 3
SAMPLE_LENGTH = 80

Problem = Literal["unread", "dropped", "not_prose"]

_LETTER = "ぁ-ゖァ-ヺー々\u4e00-\u9fff、，"
# Six characters from where a word meets its particle or ending. Labels and codes have none.
_SHINGLE = re.compile(f"(?=([ァ-ヺー\u4e00-\u9fff][ぁ-ゖ][{_LETTER}]{{3}}[{_LETTER}。．]))")
_PASSAGE = re.compile(r'[^\n\t<>"。．]{6,}+[。．]?')
_JSON_ESCAPE, _XML_ESCAPE = r"\\u[0-9a-fA-F]{4}", "&#x?[0-9a-fA-F]{2,6};"
# A pattern that began with the repeat would be tried at every character.
_ESCAPE = re.compile(f"{_JSON_ESCAPE}(?:{_JSON_ESCAPE})*|{_XML_ESCAPE}(?:{_XML_ESCAPE})*")
_HIRAGANA = re.compile("[ぁ-ゖ]")
_MARKUP = re.compile(r"</?[A-Za-z][^<>]*>|\\[A-Za-z]+[{\[]|\{\{|\[\[|\|.*\||\w+=[\"']|\": ")

_BY_COLUMN = "Name every column or key to read with `columns`."
_AS_TEXT = "Copy what you want learned into a text file, and send that."
_REMEDIES = {
    **dict.fromkeys(("tsv", "csv", "json", "jsonl"), f"{_BY_COLUMN} Quotations are never read."),
    **dict.fromkeys(("xlsx", "ods"), f"Show any hidden sheet. {_BY_COLUMN} Notes are never read."),
    **dict.fromkeys(("eml", "mbox"), f"Quoted replies and attachments are not read. {_AS_TEXT}"),
    **dict.fromkeys(
        ("docx", "odt", "pptx", "odp"),
        f"Comments, headers, and hidden or deleted text are not read. {_AS_TEXT}",
    ),
    "html": f"Menus, footers, scripts and hidden text are not read. {_AS_TEXT}",
    "pdf": "Send the document that the PDF was made from.",
    "text": "Correct the skipped lines, or save the file again as UTF-8.",
}
_OTHER_FORMAT = "If it is not {}, set `format` to what it is, or to text to read it as it is."
_NOT_PROSE = (
    "Send sentences as people write them. A list of terms belongs in a dictionary, and markup "
    "needs its `format`."
)


class FileReport(NamedTuple):
    """What became of one file. `share` is how much of its text has the problem."""

    name: str
    format: str
    sentences: int
    problem: Problem | None = None
    share: float = 0.0
    sample: str = ""
    remedy: str = ""
    cause: str | None = None  # With `params`, those of the error that refused it.
    params: Mapping[str, Any] = {}

    @property
    def warning(self) -> str:
        """In words, without the file's name. Empty if all is well."""
        what = {
            "dropped": "of its Japanese text was not read",
            "not_prose": "of what was read is not Japanese prose",
        }
        if self.problem not in what:
            return self.remedy
        example = f", such as 「{self.sample}」" if self.sample else ""
        return f"About {self.share:.0%} {what[self.problem]}{example}. {self.remedy}"


class _Shingles:
    """A set of bounded size: past its bound it keeps a share of all shingles, chosen by hash."""

    def __init__(self, one_in: int = 1) -> None:
        self.one_in, self.members = one_in, set[str]()

    def of(self, text: str) -> list[str]:
        return self.sampled(_SHINGLE.findall(text))

    def sampled(self, shingles: Iterable[str]) -> list[str]:
        if self.one_in == 1:
            return list(shingles)
        return [each for each in shingles if zlib.crc32(each.encode()) % self.one_in == 0]

    def add(self, shingles: list[str]) -> None:
        self.members.update(shingles)
        if len(self.members) > MAX_SHINGLES:
            self.one_in *= 2
            self.members = set(self.sampled(self.members))


class Coverage:
    """It is told each sentence that a reader kept, and then shown all that the file holds."""

    def __init__(self, name: str, format: str) -> None:
        self._report = FileReport(name, format, 0)
        self._kept, self._count = _Shingles(), 0
        self._plain: list[str] = []

    def keep(self, sentence: Sentence) -> None:
        self._count += 1
        self._kept.add(self._kept.of("\n".join([*sentence.answers, sentence.reading or ""])))
        is_plain = sentence.reading is None and not sentence.words
        if is_plain and len(self._plain) < MAX_SENTENCES_JUDGED:
            self._plain.append(sentence.text or "")

    def report(self, held: Iterable[str], reason: str) -> FileReport:
        """`reason` is the reader's own, should it have kept nothing."""
        report = self._report._replace(sentences=self._count)
        format = report.format
        lost, sample = self._lost(held)
        if lost > MAX_LOST_SHARE:
            remedy = _REMEDIES.get(format, _OTHER_FORMAT.format(format))
            return report._replace(problem="dropped", share=lost, sample=sample, remedy=remedy)
        if not self._count:
            return report._replace(problem="unread", share=1.0, remedy=reason)
        odd, sample = self._odd()
        if odd > MAX_ODD_SHARE:
            remedy = _REMEDIES["pdf"] if format == "pdf" else _NOT_PROSE
            return report._replace(problem="not_prose", share=odd, sample=sample, remedy=remedy)
        return report

    def _lost(self, held: Iterable[str]) -> tuple[float, str]:
        """Text that recurs counts once, so a quotation of what was read elsewhere is no loss."""
        seen, most, sample = _Shingles(self._kept.one_in), 0, ""
        for passage in _passages(held):
            shingles = seen.of(passage)
            seen.add(shingles)
            if (lost := len(set(shingles) - self._kept.members)) > most:
                most, sample = lost, passage
        lost = len(seen.members - self._kept.members)
        is_enough = lost >= MIN_SHINGLES_LOST or (lost and not self._count)
        return round(lost / len(seen.members), 2) if is_enough else 0.0, _shown(sample)

    def _odd(self) -> tuple[float, str]:
        """By characters, the share in fragments, in markup, or with no hiragana at all."""
        odd = [
            text
            for text in self._plain
            if len(text) <= MAX_FRAGMENT_LENGTH
            or not _HIRAGANA.search(text)
            or _MARKUP.search(text[:500])
        ]
        length = sum(map(len, self._plain))
        share = round(sum(map(len, odd)) / length, 2) if length >= MIN_LENGTH_JUDGED else 0.0
        return share, _shown(" / ".join(odd[:5]))


def _passages(texts: Iterable[str]) -> Iterator[str]:
    for text in texts:
        yield from _PASSAGE.findall(_ESCAPE.sub(_unescaped, text))


def _unescaped(escapes: re.Match[str]) -> str:
    """JSON and XML may spell every character so."""
    text = escapes[0]
    return html.unescape(text) if text[0] == "&" else text.encode().decode("unicode_escape")


def _shown(text: str) -> str:
    found = _SHINGLE.search(text)
    start = found.start() if found and found.start() > SAMPLE_LENGTH // 2 else 0
    return "".join(filter(str.isprintable, text[start : start + SAMPLE_LENGTH])).strip()

"""Plain text: a sentence or paragraph a line, hard-wrapped paragraphs, or readings alone."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from najimi.text.formats.found import Findings, kana_only, plain
from najimi.text.lines import Line, Lines, Skipped, share
from najimi.text.splitting import sentence_spans

MIN_WRAP_COLUMNS = 20
MAX_WRAP_COLUMNS = 250
# One long line proves a margin only at a width that editors really use.
MIN_COLUMNS_OF_ONE_LINE = 56
MAX_MEAN_SENTENCE = 250
MAX_PARAGRAPH = 100_000

_CLOSED = re.compile(r"[。｡．！？!?」』）)]\s*$")
_STOP = re.compile("[。｡．]")
CLAUSE_END = re.compile("(?:[でま]す[かねよ]?|した|ません|ください|[よだ]ね|かな|けど|[～…♪笑w])$")
_NEW_PARAGRAPH = re.compile(r"\u3000|[・●■◆○※]|[-*] ")


class Margin(NamedTuple):
    """The width that lines were wrapped at, in characters or in columns."""

    measure: Callable[[str], int]
    width: int

    def reached_by(self, text: str) -> bool:
        # Punctuation may hang past the margin or be pushed down, taking a character with it.
        slack = max(1, self.width // 12) * (1 if self.measure is len else 2)
        return self.measure(text.rstrip()) >= self.width - slack


def read_text(lines: Lines, sample: Sequence[Line] = ()) -> Findings:
    for line in lines:
        if isinstance(line, Skipped):
            yield line
        else:
            yield from plain(line.number, line.text.replace("\t", " "))


def read_wrapped(lines: Lines, sample: Sequence[Line]) -> Findings:
    margin = find_margin(sample)
    return read_text(unwrap(lines, margin.reached_by if margin else is_open))


def read_kana(lines: Lines, sample: Sequence[Line]) -> Findings:
    margin = find_margin(sample)
    for line in unwrap(lines, margin.reached_by) if margin else lines:
        if isinstance(line, Skipped):
            yield line
            continue
        for start, end in sentence_spans(line.text):
            yield kana_only(line.number, line.text[start:end].replace("\t", " "))


def is_open(text: str) -> bool:
    """Whether the line stops short of the end of a sentence."""
    return not _CLOSED.search(text[-20:])


def find_margin(sample: Sequence[Line]) -> Margin | None:
    """Hard-wrapped lines break off at one width. Chat lines lack full stops too, at any width."""
    texts = [line.text.rstrip() for line in sample]
    broken = [(a, b) for a, b in pairwise(texts) if a and b and is_open(a)]
    stops = sum(len(_STOP.findall(text)) for text in texts)
    if not broken or sum(map(len, texts)) > stops * MAX_MEAN_SENTENCE:
        return None
    for measure in (len, display_width):
        widths = sorted(measure(text) for text, _ in broken)
        margin = Margin(measure, widths[len(widths) * 3 // 4])
        overshoot = share(measure(text) > margin.width * 1.1 + 2 for text in texts)
        if overshoot < 0.03 and _explains(margin, broken, len(texts)):
            return margin
    return None


def _explains(margin: Margin, broken: Sequence[tuple[str, str]], lines: int) -> bool:
    """Whether the margin is why these lines, each paired with the next, stop where they do."""
    full = [text for text, _ in broken if margin.reached_by(text)]
    if len(full) <= 0.6 * len(broken) or len(full) < (0.1 if len(full) > 1 else 0.5) * lines:
        return False
    last_lines = [b for a, b in broken if margin.reached_by(a) and not margin.reached_by(b)]
    # A margin cuts anywhere. Messages of even length, as from a template, end where a clause does.
    cut_anywhere = share(CLAUSE_END.search(text[-4:]) for text in full) < 0.5
    least = MIN_WRAP_COLUMNS if len(full) > 1 else MIN_COLUMNS_OF_ONE_LINE
    return (
        cut_anywhere
        and least <= max(map(display_width, full)) <= MAX_WRAP_COLUMNS
        and share(map(is_open, last_lines)) < 0.25
    )


def unwrap(lines: Lines, continues: Callable[[str], bool]) -> Iterator[Line | Skipped]:
    """Join each line to the one before, if that one `continues`."""
    held: Line | None = None
    for line in lines:
        if held and (isinstance(line, Skipped) or _starts_paragraph(line.text)):
            yield held
            held = None
        if isinstance(line, Skipped):
            yield line
            continue
        held = Line(held.number, join_lines(held.text, line.text.lstrip())) if held else line
        if not continues(line.text) or len(held.text) > MAX_PARAGRAPH:
            yield held
            held = None
    if held:
        yield held


def _starts_paragraph(text: str) -> bool:
    return not text.strip() or _NEW_PARAGRAPH.match(text) is not None


def join_lines(left: str, right: str) -> str:
    left = left.rstrip()
    seam = left[-1:] + right[:1]
    return f"{left} {right}" if seam.isascii() and seam.isalpha() and left else left + right


def display_width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WFA" else 1 for c in text[:1000])

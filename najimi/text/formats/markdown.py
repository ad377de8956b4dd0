"""Markdown, which is parsed a part at a time so that a file of any size can be read."""

import re
from collections.abc import Iterator, Sequence

from najimi.text.documents.isolation import Parser
from najimi.text.formats.found import Findings, extracted
from najimi.text.lines import Line, Lines, Skipped, share

MIN_MARKUP_SHARE = 0.04
PART_LENGTH = 100_000

_SIGN = re.compile(
    r"^(?:#{1,6} |```|~~~|[-*+] \S|> |={3,}$|\|.*\|$)|\]\([^()\s]{1,500}\)|\*\*[^*]{1,200}\*\*"
)
_SURE_SIGN = re.compile(r"^#{2,6} \S|^# .{1,200}\{#|\]\(https?://")
_FENCE = re.compile(r"\s*(`{3,}+|~{3,}+)[^`]*$")
_INDENT = re.compile(r"[ \t]")


def looks_like_markdown(texts: Sequence[str]) -> bool:
    """A long page may have few marks, but plain text has no anchors, links or subheadings."""
    is_sure = any(map(_SURE_SIGN.search, texts))
    return is_sure or share(map(_SIGN.search, texts)) >= MIN_MARKUP_SHARE


def read_markdown(lines: Lines, sample: Sequence[Line], parser: Parser | None = None) -> Findings:
    parser = parser or Parser()
    for part in _parts(lines):
        yield from (line for line in part if isinstance(line, Skipped))
        source = "\n".join(line.text if isinstance(line, Line) else "" for line in part)
        before = part[0][0] - 1
        # Only the file's first line can open front matter.
        for block in parser.blocks("markdown", ("\n" * bool(before) + source).encode()):
            if isinstance(block, Line):
                yield from extracted(block.number + before - bool(before), block.text.split("\n"))
            elif isinstance(block, Skipped):
                yield Skipped(block.line + before - bool(before), block.reason)


def _parts(lines: Lines) -> Iterator[list[Line | Skipped]]:
    """Cut between blocks where that can be done, and never in a fence of usual length."""
    part: list[Line | Skipped] = []
    length, fence, last = 0, "", ""
    for line in lines:
        text = line.text if isinstance(line, Line) else ""
        starts_block = not fence and not last and text and not _INDENT.match(text)
        if length > (PART_LENGTH if starts_block else 10 * PART_LENGTH):
            yield part
            part, length = [], 0
        if marks := _FENCE.match(text):
            fence = ("" if marks[1].startswith(fence) else fence) if fence else marks[1]
        part.append(line)
        length, last = length + len(text) + 1, text
    if part:
        yield part

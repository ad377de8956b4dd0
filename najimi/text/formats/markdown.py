"""Markdown: keeps the prose, drops the markup, and reports code as skipped."""

import html
import re
from collections.abc import Iterator, Sequence
from itertools import chain

from najimi.text.formats.found import Findings
from najimi.text.formats.prose import is_open, read_text, unwrap
from najimi.text.lines import Line, Lines, Skipped, checked_line, share

MIN_MARKUP_SHARE = 0.04
MAX_PARAGRAPH_LINES = 30

_SIGN = re.compile(
    r"^(?:#{1,6} |```|~~~|[-*+] \S|> |={3,}$|\|.*\|$)|\]\([^()\s]{1,500}\)|\*\*[^*]{1,200}\*\*"
)
_FENCE = re.compile(r"\s*(`{3,}|~{3,}+)[^`]*$")
_NO_PROSE = re.compile(r"[\s|:=*_-]*$|\s*\[[^\]^]{1,200}\]: ")
_QUOTE = re.compile(r"(?:\s*>)*\s*")
_HEADING = re.compile(r"#{1,6}\s+")
_ITEM = re.compile(r"(?:[-*+]|\d{1,9}[.)]|\[\^\w+\]:)\s+(?:\[[ xX]\]\s+)?")
_ENTITY = re.compile(r"&#?\w{1,30};")
_INLINE = re.compile(
    r"`{1,3}(?P<code>[^`]{1,500})`{1,3}"
    r"|\\(?P<escaped>[!-/:-@\[-`{-~])"
    r"|!\[[^\[\]]{0,500}\]\([^()]{0,2000}\)|\[\^\w{1,50}\]|</?[A-Za-z][^<>]{0,500}>|<!--.{0,500}?-->"
    r"|\[(?P<link>[^\[\]]{1,500})\](?:\((?:[^()]|\([^()]{0,200}\)){0,2000}\)|\[[^\[\]]{0,99}\])"
    r"|(?P<mark>\*{1,3}|~~|(?<![A-Za-z0-9])_{1,3})(?P<stressed>[^\s*_].{0,500}?)(?P=mark)"
)


def looks_like_markdown(texts: Sequence[str]) -> bool:
    return share(map(_SIGN.search, texts)) >= MIN_MARKUP_SHARE


def read_markdown(lines: Lines, sample: Sequence[Line]) -> Findings:
    for line in _paragraphs(_blocks(lines)):
        yield from read_text([line if isinstance(line, Skipped) else _inline(line)])


def _paragraphs(lines: Lines) -> Iterator[Line | Skipped]:
    """A short block that ends in a full stop is one paragraph. Any other is a list of lines."""
    block: list[Line] = []
    for line in chain(lines, [Line(0, "")]):
        if isinstance(line, Line) and line.text:
            block.append(line)
            if len(block) < MAX_PARAGRAPH_LINES:
                continue
        if block:
            yield from block if is_open(block[-1].text.rstrip("*_")) else unwrap(block, is_open)
            block = []
        if isinstance(line, Skipped):
            yield line


def _blocks(lines: Lines) -> Iterator[Line | Skipped]:
    """The lines without block markup, with a blank line wherever a block starts or ends."""
    closer = ""
    for line in lines:
        if isinstance(line, Skipped):
            yield line
        elif closer:
            if line.text.strip():
                yield Skipped(line.number, "It is Markdown code, a comment or front matter.")
            if line.text.strip().startswith(closer) or line.text.rstrip().endswith(closer):
                closer = ""
        elif closer := _closer(line):
            yield Skipped(line.number, "It is Markdown code, a comment or front matter.")
        else:
            yield from (Line(line.number, text) for text in _prose(line.text))


def _closer(line: Line) -> str:
    """What ends the stretch without prose that this line opens, if it opens one."""
    if fence := _FENCE.match(line.text):
        return fence[1]
    if line.text.lstrip().startswith("<!--") and "-->" not in line.text:
        return "-->"
    return "---" if line.number == 1 and line.text.strip() == "---" else ""


def _prose(line: str) -> list[str]:
    text = _QUOTE.sub("", line, count=1)
    if _NO_PROSE.match(text):
        return [""]
    if heading := _HEADING.match(text):
        return ["", text[heading.end() :].rstrip("# "), ""]
    if item := _ITEM.match(text):
        return ["", text[item.end() :]]
    if text.startswith("|"):
        return [part for cell in text.split("|") for part in (cell.strip(), "")]
    return [text.rstrip("\\ "), ""] if text.endswith(("  ", "\\")) else [text]


def _inline(line: Line) -> Line | Skipped:
    text = _ENTITY.sub(lambda found: html.unescape(found[0]), _INLINE.sub(_content, line.text))
    return checked_line(line.number, re.sub("[\r\n]", " ", text))


def _content(found: re.Match[str]) -> str:
    nested = found["link"] or found["stressed"]
    return _INLINE.sub(_content, nested) if nested else found["code"] or found["escaped"] or ""

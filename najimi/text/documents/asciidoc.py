"""AsciiDoc: the prose without its markup. Python has no well-kept parser that gives a tree."""

import re
from collections.abc import Iterator

from najimi.text.documents.blocks import Blocks
from najimi.text.documents.spacing import closed_up
from najimi.text.limits import Limits
from najimi.text.lines import Line

# Listings, literal text, comments and what is passed through.
_FENCE = re.compile(r"-{4,}|\.{4,}|/{4,}|\+{4,}|```(?=\w*$)")
_CODE_STYLE = re.compile(r"\[(?:source|listing|literal|comment|stem|plantuml)\b")
# Other delimiters, attributes, anchors, comments and block macros.
_NOT_TEXT = re.compile(
    r"(?:[=*_']{3,}|--|\+|<<<|[|,:!]={3,})$|\[.*\]$|:!?[\w-]+!?:(?: |$)|//|\w+::\S*\[.*\]$"
)
_HEADING = re.compile(r"={1,6} +|\.(?=[^\s.])")
_ITEM = re.compile(
    r" *(?:[*.]{1,5}|-|\d+\.|<\d+>) +(?:\[[ x*]\] )?|(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION): "
)
_CELL = re.compile(r"(?:(?<!\S)[\d.+*<>^]{0,7}[adehlms]?)?(?<!\\)\|")
_TERM = re.compile(r":{2,4}(?: |$)")
_FOOTNOTE = re.compile(r"footnote:\w*\[([^\[\]]{0,2000})\]")
_UNSEEN = re.compile(
    r"\[\.?line-through\](#+)[^#]{1,500}\1|(?:image|icon|anchor):[^\s\[]{0,500}\[[^\[\]]{0,500}\]"
    r"|\[\[[^\[\]]{1,200}\]\]|\[\.?[\w. -]{1,60}\](?=[#*_`])|\{[\w-]{1,60}\}|<<[\w.#/:-]{1,200}>>"
    r"|\({3}[^()]{1,200}\){3}| \+$",
    re.ASCII,
)
_LABELLED = re.compile(
    r"(?:https?|link|xref|mailto|kbd|btn|menu|pass):[^\s\[]{0,500}\[([^\[\]]{0,500}?)\^?\]"
    r"|<<[^<>,]{1,200},([^<>]{1,500})>>|<<([^<>]{1,200})>>"
)
_STRESSED = re.compile(
    r"(?<![A-Za-z0-9])(\*\*?|__?|``?|##?|\+{1,3})(\S(?:.{0,500}?\S)??)\1(?![A-Za-z0-9])"
)


def parse(data: bytes, limits: Limits) -> Blocks:
    for number, source in _paragraphs(data.decode().split("\n")):
        for text in (_FOOTNOTE.sub("", source), *_FOOTNOTE.findall(source)):
            text = _LABELLED.sub(lambda link: link[link.lastindex or 0], _UNSEEN.sub("", text))
            yield Line(number, closed_up(_STRESSED.sub(r"\2", _STRESSED.sub(r"\2", text))))


def _paragraphs(lines: list[str]) -> Iterator[Line]:
    first, held, in_table = 0, list[str](), False
    for number, line in (*_outside_code(lines), Line(0, "")):
        in_table ^= line.startswith("|===")
        line = "" if _NOT_TEXT.match(line) else line
        heading = _HEADING.match(line)
        mark = heading or _ITEM.match(line)
        line = line[mark.end() if mark else 0 :]
        parts = (_CELL if in_table else _TERM).split(line)
        for at, part in enumerate(parts):
            if at or mark or not line or (len(parts) > 1 and not in_table):
                yield Line(first, "\n".join(held))
                held = []
            first = first if held else number
            held += [part.removesuffix(" +")] if part else []
        if heading:
            yield Line(first, "\n".join(held))
            held = []


def _outside_code(lines: list[str]) -> Iterator[Line]:
    """Code is between fences, or else the one paragraph under a style such as `[source]`."""
    fence, is_styled = "", False
    for number, line in enumerate(map(str.rstrip, lines), 1):
        if fence:
            fence = "" if line == fence else fence
        elif (found := _FENCE.match(line)) and (found[0] == line or found[0] == "```"):
            fence, is_styled = found[0], False
            yield Line(number, "")
        else:
            is_styled = bool(line) and (is_styled or _CODE_STYLE.match(line) is not None)
            yield Line(number, "" if is_styled else line)

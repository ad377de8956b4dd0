"""Markdown, through markdown-it-py: the prose without its markup. Code is reported as skipped."""

import html
import re
from collections.abc import Iterator
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.front_matter import front_matter_plugin

from najimi.text.documents.blocks import Blocks
from najimi.text.documents.html import paragraphs
from najimi.text.formats.prose import is_open, unwrap
from najimi.text.limits import Limits
from najimi.text.lines import Line, Skipped

NOT_PROSE = "It is Markdown code, a comment or front matter."
MAX_PARAGRAPH_LINES = 30

_SOFT_BREAK = "\x1d"
# What other dialects add: attributes, shortcodes, containers, alerts, tasks and loose footnotes.
_EXTENSIONS = re.compile(
    r"\{:? ?[#.][^\s{}][^{}]{0,200}\}|\{\{[<%][^{}]{0,500}[>%]\}\}|\{%[^{}]{0,500}%\}"
    r"|^(?::::+|!!!) ?[\w-]*|^\[(?:![A-Z]+|[ xX])\]|\[\^[^\[\]\s]{1,50}\]"
)
# CommonMark leaves these marks as they are beside Japanese brackets, as in **「重要」**です.
_STRESS = re.compile(r"(\*{2,3})(?=\S)([^*]{1,500}?)\1")
_STRUCK = re.compile(r"~~[^\s~][^~]{0,500}~~")
_REFERENCE = re.compile(r"\[([^\[\]]{1,500})\]\[[^\[\]]{0,99}\]")
_TAGS = {"s_open": "<s>", "s_close": "</s>", "hardbreak": "<br>", "softbreak": _SOFT_BREAK}


def parse(data: bytes, limits: Limits) -> Blocks:
    source = data.decode()
    lines, number = source.split("\n"), 1
    for token in _parser().parse(source):
        first, last = token.map or (number - 1, number)
        number = first + 1
        is_comment = token.type == "html_block" and token.content.lstrip().startswith("<!--")
        if token.type == "inline":
            yield from _joined(number, _inline(token, limits))
        elif token.type == "html_block" and (texts := paragraphs(token.content, limits)):
            yield from (Line(number, text) for text in texts)
        elif is_comment or token.type in ("fence", "code_block", "front_matter"):
            rows = enumerate(lines[first:last], number)
            yield from (Skipped(at, NOT_PROSE) for at, text in rows if text.strip())


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    return parser.use(front_matter_plugin).use(footnote_plugin, inline=False, move_to_end=False)


def _inline(token: Token, limits: Limits) -> list[str]:
    """It goes by way of HTML, for the sake of tags such as `<ruby>` and `<del>`."""
    pieces = []
    for child in token.children or ():
        if child.type == "text":
            text = _EXTENSIONS.sub("", _REFERENCE.sub(r"\1", child.content))
            pieces.append(html.escape(text))
        elif child.type == "code_inline":
            pieces.append(html.escape(child.content).replace("*", "&ast;").replace("~", "&#126;"))
        else:
            pieces.append(
                child.content if child.type == "html_inline" else _TAGS.get(child.type, "")
            )
    markup = _STRESS.sub(r"\2", _STRUCK.sub("", "".join(pieces)))
    texts = paragraphs(markup, limits) if "<" in markup else [html.unescape(markup)]
    return [line for text in texts for line in text.split("\n")]


def _joined(number: int, texts: list[str]) -> Iterator[Line | Skipped]:
    """A short block that ends in a full stop is one paragraph. Any other is a list of lines."""
    for text in texts:
        lines = [Line(*line) for line in enumerate(text.split(_SOFT_BREAK), number)]
        is_list = len(lines) >= MAX_PARAGRAPH_LINES or is_open(lines[-1].text)
        yield from lines if is_list else unwrap(lines, is_open)
        number += len(lines) - 1

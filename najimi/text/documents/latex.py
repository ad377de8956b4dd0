"""LaTeX, through pylatexenc: the prose of the document's body. No macro is run or expanded."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from pylatexenc import latexwalker as tex
from pylatexenc.latex2text import LatexNodes2Text
from pylatexenc.macrospec import EnvironmentSpec, MacroSpec

from najimi.text.documents.blocks import Blocks
from najimi.text.documents.spacing import closed_up
from najimi.text.limits import Limits, too_deep
from najimi.text.lines import Line
from najimi.text.ruby import annotated

_END = "\x1e"  # Of a paragraph.
_BLANK_LINE = re.compile(r"\n[ \t]*\n")
# Their content is no LaTeX, so it goes before parsing.
_LISTING = re.compile(r"\\begin\{((?:[Vv]erbatim|lstlisting|minted|comment)\*?)\}")
_RUBY = ("ruby", "jruby", "aruby", "ltjruby")
_NOTES = ("footnote", "footnotetext", "marginpar", "thanks")
_HEADINGS = str.split(
    "title part chapter section subsection subsubsection paragraph subparagraph caption frametitle"
)
_BREAKS = ("item", "par", "\\", "newline", "newpage", "clearpage")
# Each with its arguments, none of which a reader sees or a writer means to keep.
_UNREAD = dict.fromkeys(str.split("label ref eqref pageref cref index url input include"), "{")
_UNREAD |= dict.fromkeys(str.split("author date sout vspace hspace color pagestyle"), "*[{")
_UNREAD |= dict.fromkeys(str.split("cite citep citet includegraphics usepackage"), "[[{")
_UNREAD |= dict.fromkeys(str.split("bibliography bibliographystyle documentclass cline"), "[{")
_UNREAD |= dict.fromkeys(str.split("newcommand renewcommand providecommand"), "*{[[{")
_UNREAD |= {"setlength": "{{", "setcounter": "{{", "newenvironment": "*{[[{{", "todo": "[{"}
_LAST_ARGUMENT = {"href": "{{", "textcolor": "[{{", "multicolumn": "{{{", "multirow": "{{{"}
_UNREAD_ENVIRONMENTS = re.compile(
    r"(?:equation|align|gather|eqnarray|multline|displaymath|tikzpicture|picture|thebibliography)\*?"
)


def parse(data: bytes, limits: Limits) -> Blocks:
    source = _without_listings(data.decode())
    breaks = [found.start() for found in re.finditer("\n", source)]
    walker = tex.LatexWalker(source, latex_context=_context(), tolerant_parsing=True)
    try:
        nodes = walker.get_latex_nodes(max(source.find("\\begin{document}"), 0))[0]
        for position, text in _paragraphs(_pieces(nodes)):
            yield Line(bisect(breaks, position) + 1, closed_up(text))
    except RecursionError:
        raise too_deep(limits.max_depth) from None


def _without_listings(source: str) -> str:
    kept, done = [], 0
    while listing := _LISTING.search(source, done):
        end = source.find(closing := f"\\end{{{listing[1]}}}", listing.end())
        end = end + len(closing) if end >= 0 else len(source)
        kept += [source[done : listing.start()], "\n" * source.count("\n", listing.start(), end)]
        done = end
    return "".join(kept) + source[done:]


@cache
def _context() -> Any:
    arguments = _UNREAD | _LAST_ARGUMENT | dict.fromkeys(_RUBY, "[{{")
    arguments |= dict.fromkeys((*_HEADINGS, *_NOTES), "*[{")
    environments = {"tabularx": "{[{", "longtable": "[{", "minipage": "[{", "wrapfigure": "[{{"}
    context = tex.get_default_latex_context_db()
    context.add_context_category(
        "prose",
        macros=[MacroSpec(*each) for each in arguments.items()],
        environments=[EnvironmentSpec(*each) for each in environments.items()],
        prepend=True,
    )
    return context


def _paragraphs(pieces: Iterable[tuple[int, str, bool]]) -> Iterator[tuple[int, str]]:
    """Each with its offset. A note comes after the paragraph that it interrupts."""
    start, held, notes = 0, list[str](), list[tuple[int, str]]()
    for position, text, is_note in (*pieces, (0, _END, False)):
        if is_note:
            notes.append((position, text))
            continue
        for at, part in enumerate(text.split(_END)):
            if at:
                yield from [(start, "".join(held)), *notes]
                held, notes = [], []
            if held or part.strip():
                start = start if held else position + len(part) - len(part.lstrip())
                held.append(part)
            position += len(part) + 2


def _pieces(nodes: Iterable[Any]) -> Iterator[tuple[int, str, bool]]:
    """Each piece's offset, its text, and whether it is a note."""
    for node in filter(None, nodes):
        if isinstance(node, tex.LatexCharsNode):
            yield node.pos, _BLANK_LINE.sub(_END, node.chars), False
        elif isinstance(node, tex.LatexGroupNode):
            yield from _pieces(node.nodelist)
        elif isinstance(node, tex.LatexEnvironmentNode):
            is_read = not _UNREAD_ENVIRONMENTS.fullmatch(node.environmentname)
            yield node.pos, _END, False
            yield from _pieces(node.nodelist if is_read else ())
            yield node.pos, _END, False
        elif isinstance(node, tex.LatexMacroNode):
            yield from _macro(node)
        elif isinstance(node, tex.LatexMathNode):
            yield node.pos, _signs(node) if node.displaytype == "inline" else _END, False
        elif isinstance(node, tex.LatexSpecialsNode):
            yield node.pos, {"&": _END, "~": " "}.get(node.specials_chars) or _signs(node), False


def _macro(node: Any) -> Iterator[tuple[int, str, bool]]:
    name, arguments = node.macroname, node.nodeargd.argnlist if node.nodeargd else []
    if name in _RUBY and len(arguments) > 1:
        base, reading = (_text([each]).replace("|", "") for each in arguments[-2:])
        yield node.pos, annotated(base, reading), False
    elif name in _NOTES:
        yield node.pos, _text(arguments[-1:]), True
    elif name in _HEADINGS or name in _BREAKS:
        yield node.pos, _END + (_text(arguments[-1:]) + _END) * (name in _HEADINGS), False
    elif name not in _UNREAD:
        yield from _pieces(arguments[-1:]) if any(arguments) else [(node.pos, _signs(node), False)]


def _text(nodes: Iterable[Any]) -> str:
    return "".join(text for _, text, is_note in _pieces(nodes) if not is_note).replace(_END, " ")


def _signs(node: Any) -> str:
    return str(_writer().node_to_text(node))


@cache
def _writer() -> Any:
    return LatexNodes2Text()

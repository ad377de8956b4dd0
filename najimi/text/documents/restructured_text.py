"""reStructuredText, through docutils: the prose, also inside Sphinx's roles and directives."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

from docutils import nodes
from docutils.frontend import get_default_settings
from docutils.parsers.rst import Directive, Parser, directives, roles
from docutils.utils import new_document, unescape

from najimi.text.documents.blocks import Blocks
from najimi.text.documents.spacing import closed_up
from najimi.text.limits import Limits, too_deep
from najimi.text.lines import Line

_DIRECTIVE = re.compile(r"\.\. (?:\|[^|\n]{1,200}\| )?([\w.:+-]{1,60}?) ?::(?!\S)")
_ROLE = re.compile(r":([\w.:+-]{1,60}):`")
_LABELLED_TITLE = re.compile(
    r"(?m)^\.\. _`?([^\n:`]+)`?:\s+(?:[!-/:-@^-`~]{4,}\n)?(.+)\n[!-/:-@^-`~]{4}"
)
_NOT_PROSE = re.compile(
    ".*(?:code|include|toc|graph|diag|math|test).*|raw|contents|index|meta|highlight|uml|mermaid"
    "|image|role|productionlist|parsed-literal|replace|unicode|autosummary"
)
_OPTIONS = re.compile(r":[\w -]+:(?: |$)")
_UNREAD = (
    nodes.system_message,
    nodes.FixedTextElement,
    nodes.substitution_definition,
    nodes.substitution_reference,
    nodes.footnote_reference,
    nodes.citation_reference,
    nodes.label,
    nodes.field_name,
)


class _AnyDirective(Directive):
    """It stands in for every directive, so that none reads a file or fetches an address."""

    has_content: ClassVar[bool] = True

    def run(self) -> list[nodes.Node]:
        found = nodes.container()
        name = self.name.lower()
        if name == "csv-table":
            cells = (
                cell for row in self.content for cell in re.findall(r'"([^"]+)"|([^,"]+)', row)
            )
            found.extend([nodes.paragraph(text="".join(cell).strip()) for cell in cells])
        elif not _NOT_PROSE.fullmatch(name):
            for at, line in enumerate(self.content.data):
                if not line.strip():
                    break
                self.content.data[at] = "" if _OPTIONS.match(line) else line
            self.state.nested_parse(self.content, self.content_offset, found, match_titles=False)
        return [found]


def _any_role(
    titles: dict[str, str], name: str, raw: str, text: str, *_: Any, **__: Any
) -> tuple[list[nodes.Text], list[Any]]:
    """Of `title <target>` a reader sees the title, and of a bare label its section's."""
    shown, targets = re.subn(r" ?<[^<>]*>$", "", unescape(text))
    if name in ("ref", "doc", "numref") and not targets:
        shown = titles.get(shown, "")
    return [nodes.Text(shown.lstrip("~!"))], []


def parse(data: bytes, limits: Limits) -> Blocks:
    try:
        yield from paragraphs(data.decode())
    except RecursionError:
        raise too_deep(limits.max_depth) from None


def paragraphs(source: str) -> Iterator[Line]:
    for name in set(_DIRECTIVE.findall(source)):
        directives.register_directive(name.lower(), _AnyDirective)
    role: Any = partial(_any_role, dict(_LABELLED_TITLE.findall(source)))
    for name in set(_ROLE.findall(source)):
        roles.register_local_role(name, role)
    settings = get_default_settings(Parser)
    settings.file_insertion_enabled = settings.raw_enabled = False
    settings.report_level = settings.halt_level = 5
    settings.line_length_limit = len(source)
    document = new_document("", settings)
    Parser().parse(source, document)
    return _read(document, 1)


def _read(element: nodes.Element, number: int) -> Iterator[Line]:
    for child in element.children:
        if isinstance(child, _UNREAD) or not isinstance(child, nodes.Element):
            continue
        number = child.line or number
        if isinstance(child, nodes.TextElement):
            pieces = (piece.astext() for piece in child if not isinstance(piece, _UNREAD))
            yield Line(number, closed_up("".join(pieces)))
        else:
            yield from _read(child, number)

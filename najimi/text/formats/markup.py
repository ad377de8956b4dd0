"""Tells gettext, LaTeX, reStructuredText and AsciiDoc by the markup that only each has."""

import re
from collections.abc import Sequence

_MARKDOWN = re.compile(r"^(?:```|~~~\w|#{2,6} \S)|\]\(https?://", re.MULTILINE)
# A file is in a format if it has every sign of any one row.
_SIGNS = (
    ("po", r'^msgid ".*"$', r'^msgstr(?:\[0\])? ".*"$'),
    ("latex", r"^\\(?:documentclass[\[{]|begin\{document\}|(?:chapter|(?:sub)*section)\*?\{)"),
    ("latex", r"^\s*\\begin\{\w+\}", r"^\s*\\item\b|\\(?:cite|ref|label|footnote|emph)\{"),
    ("rst", r"^\.\. (?:[\w:-]+::|_[^\n:]+:)(?: |$)|:(?:ref|doc|term|func|class):`|>`_"),
    ("rst", r"^([=~^*-])\1{3,}$", r"(?<!`)``[^`\n]+``(?!`)|::\n {2,}\S|^#\. "),
    ("asciidoc", r"^(?:\[source[,\]]|\|===|(?:include|image|ifdef)::\S*\[|:(?:toc|sectnums):)"),
    ("asciidoc", r"\A= [^\n=]+$"),
    ("asciidoc", r"^={2,6} [^\n=]+$", r"^(?:NOTE|TIP|WARNING): |^[*.]{1,3} |(?:https?|link):\S+\["),
)
MARKUP_FORMATS = tuple(dict.fromkeys(format for format, *_ in _SIGNS))


def markup_format(texts: Sequence[str]) -> str | None:
    """`texts` are the first lines that are not blank. Markdown may quote any of the others."""
    head = "\n".join(texts)
    for format, *signs in _SIGNS:
        if all(re.search(sign, head, re.MULTILINE) for sign in signs):
            return None if _MARKDOWN.search(head) else format
    return None

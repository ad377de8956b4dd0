"""HTML: the text of a page's content, parsed as a browser would. Nothing is fetched or run."""

import re
from itertools import accumulate

from selectolax.lexbor import LexborHTMLParser, LexborNode

from najimi.text.documents.blocks import Blocks
from najimi.text.documents.spacing import WIDE
from najimi.text.limits import Limits, too_deep
from najimi.text.lines import Line
from najimi.text.ruby import annotated

MIN_LINKS_IN_A_MENU = 2
MENU_SHARE = 0.8
UNCLOSED_A_LEVEL = 20  # Sloppy pages leave tags open that the parser then closes.

# Control characters, which no text holds, mark these until the page has been walked.
_END, _SOURCE_BREAK = "\x1e", "\r"
_UNREAD = str.split(
    "head title script style noscript template svg math canvas iframe object audio video nav "
    "footer button select datalist textarea dialog del s strike rp rt rtc"
)
_BLOCKS = str.split(
    "address article aside blockquote caption center dd details div dl dt fieldset figcaption "
    "figure form h1 h2 h3 h4 h5 h6 header hr label legend li main ol p pre section summary "
    "table td th tr ul"
)
_ROLES = ("navigation", "banner", "contentinfo", "search", "menu", "menubar", "complementary")
_NAMES = re.compile(
    r"(?:(?:site|global|main|top|l|g)[-_]?)?(?:nav|navi|navbar|navigation|menu|sidebar|footer)"
    r"|(?:site|global|l)[-_]?header|breadcrumbs?|topic[-_]?path|pankuzu|pagination|pager|toc"
    r"|skip[-_]?link|sr-only|visually-hidden|headerlink|mw-editsection",
    re.IGNORECASE,
)
_INVISIBLE = re.compile(
    r"display\s*:\s*none|visibility\s*:\s*hidden|line-through|mso-element:(?:head|foot)er",
    re.IGNORECASE,
)
# Quoted replies and signatures, and what Teams marks up besides what was said.
_NOT_SAID = (
    "blockquote, .gmail_quote, .gmail_signature, .yahoo_quoted, .moz-cite-prefix, "
    "at, attachment, codeblock, emoji, [itemtype$=Mention]"
)
# XHTML may write any empty element so. To a parser of HTML, <title/> never ends.
_EMPTY = re.compile(r"""<(?!br\b)([A-Za-z]\w{0,20})((?:\s[^<>]{0,2000}["'\s])?\s?)/>""", re.I)
_NESTING_TAG = re.compile(
    "<(/?)(?:div|span|section|article|aside|nav|main|header|footer|blockquote|center|[uod]l|table"
    r"|fieldset|figure|details|address|menu|pre)[\s>]",
    re.IGNORECASE,
)
_SPACE = re.compile("[ \t\r\f]+")


def parse(data: bytes, limits: Limits) -> Blocks:
    texts = paragraphs(data.decode(errors="replace"), limits)
    return (Line(number, text) for number, text in enumerate(texts, 1))


def paragraphs(markup: str, limits: Limits, *, is_message: bool = False) -> list[str]:
    """Each keeps its `<br>` as a line break."""
    # The parser's time grows with the square of the depth, so the worst is refused unparsed.
    depths = accumulate(-1 if tag[1] else 1 for tag in _NESTING_TAG.finditer(markup))
    if max(depths, default=0) > UNCLOSED_A_LEVEL * limits.max_depth:
        raise too_deep(limits.max_depth)
    page = LexborHTMLParser(_EMPTY.sub(r"<\1\2></\1>", markup))
    for element in page.css(_NOT_SAID) if is_message else ():
        element.attrs["hidden"] = ""
    mains = [main for main in page.css("main, [role=main]") if main.text(strip=True)]
    root = mains[0] if len(mains) == 1 else page.body
    if root is None:
        return []
    _check_depth(root, limits.max_depth)
    text = _SPACE.sub(_collapsed, _content(root))
    return [part.strip() for part in text.split(_END) if part.strip()]


def _check_depth(root: LexborNode, limit: int) -> None:
    level = [root]
    for _ in range(limit):
        level = [child for node in level for child in node.iter()]
    if level:
        raise too_deep(limit)


def _content(element: LexborNode, preformatted: bool = False) -> str:
    pieces: list[str] = []
    base = 0  # In a ruby, where the pieces that the next reading belongs to start.
    for node in element.iter(include_text=True):
        tag = node.tag
        if node.is_text_node:
            text = node.text_content or ""
            pieces.append(text if preformatted else text.replace("\n", _SOURCE_BREAK))
        elif tag == "br":
            pieces.append("\n")
        elif tag == "rt" and element.tag == "ruby":
            pieces[base:] = [annotated("".join(pieces[base:]).strip(), node.text())]
            base = len(pieces)
        elif node.is_element_node:
            edge = _END if tag in _BLOCKS else ""
            is_read = not _is_unread(node)
            pieces += [edge, _content(node, preformatted or tag == "pre") if is_read else "", edge]
    return "".join(pieces)


def _is_unread(node: LexborNode) -> bool:
    tag, attributes = node.tag, node.attributes
    if tag in _UNREAD or "hidden" in attributes or attributes.get("aria-hidden") == "true":
        return True
    if attributes.get("role") in _ROLES or _INVISIBLE.search(attributes.get("style") or ""):
        return True
    if attributes.get("title") in ("header", "footer"):  # as LibreOffice writes them
        return True
    names = f"{attributes.get('id') or ''} {attributes.get('class') or ''}".split()
    if any(map(_NAMES.fullmatch, names)) and node.css_first("h1, article") is None:
        return True
    if tag == "header" or "header" in names:  # The site's, not an article's or a section's.
        return node.parent is not None and node.parent.tag == "body" and _has_link(node)
    if tag == "pre":
        return node.css_first("code") is not None
    if tag == "sup":
        return _has_link(node)  # The mark of a footnote.
    return tag in ("ul", "ol", "p", "div") and _is_menu(node)


def _has_link(node: LexborNode) -> bool:
    return node.css_first("a[href]") is not None


def _is_menu(node: LexborNode) -> bool:
    """Links with hardly any text between them."""
    if node.tag == "div" and any(child.tag in _BLOCKS for child in node.iter()):
        return False
    links = [link.text(strip=True) for link in node.css("a[href]")]
    if len(links) < MIN_LINKS_IN_A_MENU or "。" in (text := node.text(strip=True)):
        return False
    return _letters("".join(links)) >= MENU_SHARE * _letters(text)


def _letters(text: str) -> int:
    return sum(map(str.isalnum, text))


def _collapsed(space: re.Match[str]) -> str:
    """A line break in the source is no space beside Japanese."""
    sides = space.string[max(space.start() - 1, 0) : space.end() + 1]
    return "" if _SOURCE_BREAK in space[0] and max(sides) >= WIDE else " "

"""Word: the body, its tables, text boxes and notes, as they read with all changes accepted."""

import re
from xml.etree.ElementTree import Element

from najimi.text.documents.blocks import Blocks
from najimi.text.documents.package import Dialect, Package, attribute
from najimi.text.limits import Limits
from najimi.text.lines import Line
from najimi.text.ruby import annotated

# A fallback repeats a text box for older programs.
_UNREAD = ("del", "moveFrom", "Fallback", "pPr", "rPr")
_CONTENTS_STYLE = re.compile(r"toc ?\d|table of figures|contents ?\d", re.IGNORECASE)
# Ruby that came from an old .doc is an equation field: EQ … \o\ad(\s\up 9(かんじ),漢字).
_RUBY_FIELD = re.compile(r"\s*EQ\s.*?\\s\\up ?\d+\(([^()]*)\)[,;]([^()]*)\)", re.DOTALL)
_OFF = ("0", "false", "off")


def parse(data: bytes, limits: Limits) -> Blocks:
    package = Package(data, limits)
    (main,) = package.linked("", "officeDocument")
    contents = _contents_styles(package, main)

    def is_unread(element: Element) -> bool:
        if element.tag == "r":
            hidden = element.find("rPr/vanish")
            return hidden is not None and attribute(hidden, "val") not in _OFF
        if element.tag == "p":
            return attribute(element.find("pPr/pStyle"), "val") in contents
        if element.tag == "sdt":
            gallery = attribute(element.find("sdtPr/docPartObj/docPartGallery"), "val")
            return gallery == "Table of Contents" or element.find("sdtPr/showingPlcHdr") is not None
        return element.tag in _UNREAD or (element.tag == "tr" and _has(element, "trPr/del"))

    signs = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
    dialect = Dialect(("p",), ("t",), signs, is_unread, ("ruby", "rubyBase", "rt"))
    parts = map(package.xml, [main, *package.linked(main, "footnotes", "endnotes")])
    texts = (text for root in parts for text in dialect.paragraphs_in(_prepared(root)))
    return (Line(number, text) for number, text in enumerate(texts, 1))


def _contents_styles(package: Package, main: str) -> set[str]:
    """Japanese Word numbers its styles, so a table of contents is known only by their names."""
    styles = (s for part in package.linked(main, "styles") for s in package.xml(part).iter("style"))
    return {
        attribute(style, "styleId") or ""
        for style in styles
        if _CONTENTS_STYLE.fullmatch(attribute(style.find("name"), "val") or "")
    }


def _prepared(root: Element) -> Element:
    _spell_ruby_fields(root)
    for parent in root.iter():
        _join_at_deleted_marks(parent)
    return root


def _spell_ruby_fields(root: Element) -> None:
    instruction = ""
    for element in root.iter():
        if element.tag == "instrText":
            instruction += element.text or ""
        elif element.tag == "fldChar":
            if ruby := _RUBY_FIELD.match(instruction):
                element.tag, element.text = "t", annotated(ruby[2], ruby[1])
            instruction = ""


def _join_at_deleted_marks(parent: Element) -> None:
    """A paragraph whose end was deleted runs on into the next."""
    opened: Element | None = None
    for child in parent:
        runs_on = child.tag == "p" and _has(child, "pPr/rPr/del")
        if opened is not None and child.tag == "p":
            opened.extend(child)
            child.clear()
        opened = (child if opened is None else opened) if runs_on else None


def _has(element: Element, path: str) -> bool:
    return element.find(path) is not None

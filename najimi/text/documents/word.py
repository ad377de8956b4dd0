"""Word: the body, its tables, text boxes and notes, as they read with all changes accepted."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from najimi.errors import InputError
from najimi.text.containers import ZIP_MAGIC
from najimi.text.documents import html, mail
from najimi.text.documents.blocks import Blocks
from najimi.text.documents.kinds import mail_format
from najimi.text.documents.package import Dialect, Package, attribute, is_on
from najimi.text.limits import Limits, too_deep
from najimi.text.lines import Line, Skipped
from najimi.text.ruby import annotated

MAX_EMBEDDED_DEEP = 3

_UNREAD = ("del", "moveFrom", "pPr", "rPr")
_UNSEEN = ("vanish", "strike", "dstrike")
_CONTENTS_STYLE = re.compile(r"toc ?\d|table of figures|contents ?\d", re.IGNORECASE)
# Ruby that came from an old .doc is an equation field: EQ … \o\ad(\s\up 9(かんじ),漢字).
_RUBY_FIELD = re.compile(r"\s*EQ\s.*?\\s\\up ?\d+\(([^()]*)\)[,;]([^()]*)\)", re.DOTALL)


def parse(data: bytes, limits: Limits) -> Blocks:
    for number, found in enumerate(_paragraphs(data, limits, 0), 1):
        yield Skipped(number, str(found)) if isinstance(found, InputError) else Line(number, found)


def _paragraphs(data: bytes, limits: Limits, depth: int) -> Iterator[str | InputError]:
    if depth > MAX_EMBEDDED_DEEP:
        raise too_deep(MAX_EMBEDDED_DEEP)
    package = Package(data, limits)
    (main,) = package.linked("", "officeDocument")
    styles = [s for part in package.linked(main, "styles") for s in package.xml(part).iter("style")]
    dialect, links = _dialect(styles), package.links(main)
    for part in (main, *package.linked(main, "footnotes", "endnotes")):
        root = _prepared(package.xml(part))
        for block in root.iterfind("*/*"):
            yield from dialect.paragraphs_in(block)
            for chunk in block.iter("altChunk"):
                if link := links.get(attribute(chunk, "id") or ""):
                    yield from _embedded(package.read(link.part), limits, depth + 1)


def _embedded(data: bytes, limits: Limits, depth: int) -> Iterator[str | InputError]:
    """Programs that generate documents leave a whole file for Word to merge in as it opens."""
    if data.startswith(ZIP_MAGIC):
        yield from _paragraphs(data, limits, depth)
    elif data.startswith(b"{\\rtf"):
        yield InputError(
            "It is embedded rich text (RTF). Open the file in Word, and save it.",
            "file_must_be_saved_as",
            format="docx",
        )
    elif mail_format(data):
        yield from (block.text for block in mail.parse(data, limits) if isinstance(block, Line))
    else:
        text = mail.decoded(data, None).lstrip("\ufeff")
        is_markup = text.lstrip().startswith("<")
        yield from html.paragraphs(text, limits) if is_markup else text.splitlines()


def _dialect(styles: list[Element]) -> Dialect:
    # Japanese Word numbers its styles, so a table of contents is known only by their names.
    unread = {
        attribute(style, "styleId") or ""
        for style in styles
        if _CONTENTS_STYLE.fullmatch(attribute(style.find("name"), "val") or "") or _hides(style)
    }

    def is_unread(element: Element) -> bool:
        if element.tag == "r":
            return _hides(element) or attribute(element.find("rPr/rStyle"), "val") in unread
        if element.tag == "p":
            return attribute(element.find("pPr/pStyle"), "val") in unread
        if element.tag == "sdt":
            gallery = attribute(element.find("sdtPr/docPartObj/docPartGallery"), "val")
            return gallery == "Table of Contents" or _has(element, "sdtPr/showingPlcHdr")
        if element.tag in ("tr", "tc"):
            return _has(element, "trPr/del") or _has(element, "tcPr/cellDel")
        return element.tag in _UNREAD

    signs = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
    return Dialect(("p",), ("t",), signs, is_unread, ("ruby", "rubyBase", "rt"))


def _hides(run_or_style: Element) -> bool:
    return any(is_on(each) for each in run_or_style.iterfind("rPr/*") if each.tag in _UNSEEN)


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

"""OpenDocument: LibreOffice's own text documents, presentations and spreadsheets."""

from xml.etree.ElementTree import Element

from najimi.errors import InputError
from najimi.text.documents.blocks import Blocks, Sheet
from najimi.text.documents.cells import MAX_COLUMNS, row_of
from najimi.text.documents.package import Dialect, Package, attribute
from najimi.text.limits import Limits, check_pages
from najimi.text.lines import Line

_UNREAD = (
    *("tracked-changes", "annotation", "note-citation", "table-of-content", "alphabetical-index"),
    *("page-number", "title", "desc", "binary-data", "forms", "script", "unseen"),
)
_RUNNING = ("header", "footer", "date-time", "page-number")


def parse(data: bytes, limits: Limits) -> Blocks:
    package = Package(data, limits)
    listed = package.archive.read("META-INF/manifest.xml")
    if b"encryption-data" in listed:
        raise InputError(
            "The file is protected by a password. Save a copy without one.", "file_has_password"
        )
    content = package.xml("content.xml")
    (body,) = content.findall("body/*")
    _mark_unseen(content)
    if body.tag == "spreadsheet":
        yield from _sheets(body.findall("table"))
    elif pages := body.findall("page"):
        check_pages(len(pages), limits.max_pages)
        for number, page in enumerate(pages, 1):
            yield from (Line(number, text) for text in _DIALECT.paragraphs_in(page))
    else:
        yield from (Line(*paragraph) for paragraph in enumerate(_DIALECT.paragraphs_in(body), 1))


def _mark_unseen(content: Element) -> None:
    """Struck and hidden text differs from the rest only by its style."""
    unseen = {
        attribute(style, "name") or ""
        for style in content.iter("style")
        for font in style.iterfind("text-properties")
        if attribute(font, "text-line-through-style") not in (None, "none")
        or attribute(font, "display") == "none"
    }
    for element in content.iter() if unseen else ():
        if attribute(element, "style-name") in unseen:
            element.tag = "unseen"


def _sheets(tables: list[Element]) -> Blocks:
    for table in tables:
        yield Sheet((attribute(table, "name") or "") if len(tables) > 1 else "")
        number = 1
        for row in table.iter("table-row"):
            cells: list[str] = []
            for cell in row:
                copies = int(attribute(cell, "number-columns-repeated") or 1)
                text = "\n".join(_DIALECT.paragraphs_in(cell))
                cells += [text] * min(copies, MAX_COLUMNS - len(cells))
            if found := row_of(number, cells):
                yield found
            number += max(1, int(attribute(row, "number-rows-repeated") or 1))


def _is_unread(element: Element) -> bool:
    return element.tag in _UNREAD or attribute(element, "class") in _RUNNING


_SIGNS = {"s": " ", "tab": " ", "line-break": "\n"}
_DIALECT = Dialect(("p", "h"), (), _SIGNS, _is_unread, ("ruby", "ruby-base", "ruby-text"))

"""PowerPoint: each slide that is shown, in order, with its diagrams and the speaker's notes."""

from xml.etree.ElementTree import Element

from najimi.text.documents.blocks import Blocks
from najimi.text.documents.package import Dialect, Package, attribute
from najimi.text.limits import Limits, check_pages
from najimi.text.lines import Line, Skipped

_RUNNING = ("dt", "ftr", "hdr", "sldNum")


def parse(data: bytes, limits: Limits) -> Blocks:
    package = Package(data, limits)
    (main,) = package.linked("", "officeDocument")
    links, listed = package.links(main), package.xml(main).findall("sldIdLst/sldId")
    check_pages(len(listed), limits.max_pages)
    for number, entry in enumerate(listed, 1):
        (part,) = (links[value].part for key, value in entry.items() if key.endswith("}id"))
        slide = package.xml(part)
        if slide.get("show") in ("0", "false"):
            yield Skipped(number, "The slide is hidden. Show it to have it read.")
            continue
        for root in (slide, *map(package.xml, package.linked(part, "diagramData", "notesSlide"))):
            yield from (Line(number, text) for text in DRAWING.paragraphs_in(root))


def _is_unread(element: Element) -> bool:
    placeholder = element.find("nvSpPr/nvPr/ph") if element.tag == "sp" else None
    is_running = placeholder is not None and placeholder.get("type") in _RUNNING
    strike = attribute(element.find("rPr"), "strike") if element.tag == "r" else None
    return is_running or element.tag == "fld" or strike not in (None, "noStrike")


DRAWING = Dialect(("p",), ("t",), {"br": "\n"}, _is_unread)

"""An office document's zip of XML parts, and the paragraphs in such a part."""

import io
import posixpath
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from najimi.errors import InputError
from najimi.text.limits import MEGABYTE, DocumentLimitError, Limits, too_deep, too_large_to_hold
from najimi.text.ruby import annotated

MAX_EXPANSION = 200  # The XML of real documents shrinks to a tenth or a thirtieth.
ALWAYS_ALLOWED_BYTES = 16 * MEGABYTE


def open_package(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    if size > max(ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * len(data)):
        raise DocumentLimitError(
            f"The file expands to {size:,} bytes, more than the limit of {MAX_EXPANSION} times its "
            "size. Save it as text or CSV.",
            "file_too_complex",
        )
    return archive


class Link(NamedTuple):
    kind: str
    part: str


class Package:
    def __init__(self, data: bytes, limits: Limits) -> None:
        self.archive, self._limits, self._size = open_package(data), limits, 0
        self.names = set(self.archive.namelist())

    def xml(self, part: str) -> Element:
        """Elements lose their namespaces, which differ between editions of one format."""
        self._count(part)
        depth = 0
        try:
            with self.archive.open(part) as stream:
                for event, element in iterparse(stream, ("start", "end"), forbid_dtd=True):
                    depth += 1 if event == "start" else -1
                    if depth > self._limits.max_depth:
                        raise too_deep(self._limits.max_depth)
                    element.tag = element.tag.rpartition("}")[2]
                    if event == "end" and element.tag == "AlternateContent":
                        _keep_one_alternative(element)
        except DefusedXmlException as error:
            raise InputError(
                "The file declares XML entities, which are never expanded. "
                "Open it in the program that wrote it, and save it again.",
                "file_damaged",
            ) from error
        root: Element = element
        return root

    def read(self, part: str) -> bytes:
        self._count(part)
        return self.archive.read(part)

    def _count(self, part: str) -> None:
        self._size += self.archive.getinfo(part).file_size
        if self._size > self._limits.max_bytes_in_memory:
            raise too_large_to_hold(self._limits.max_bytes_in_memory)

    def links(self, part: str = "") -> dict[str, Link]:
        """By id, the parts that a part refers to. What lies outside the file is left alone."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        links = {}
        for link in self.xml(listing) if listing in self.names else ():
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            if link.get("TargetMode") != "External" and target in self.names:
                links[link.get("Id", "")] = Link(link.get("Type", "").rpartition("/")[2], target)
        return links

    def linked(self, part: str, *kinds: str) -> list[str]:
        return [link.part for link in self.links(part).values() if link.kind in kinds]


def _keep_one_alternative(alternatives: Element) -> None:
    """Each says the same for a program of another age. The first that has plain text will do."""
    with_text = (each for each in alternatives if each.find(".//t") is not None)
    alternatives[:] = list(islice(with_text, 1))


class Dialect(NamedTuple):
    """How one format marks up its text.

    runs   the elements whose content is text; with none, all are
    signs  the text that an empty element stands for
    ruby   the names of a ruby's element, its base and its reading
    """

    paragraphs: tuple[str, ...]
    runs: tuple[str, ...]
    signs: dict[str, str]
    is_unread: Callable[[Element], bool]
    ruby: tuple[str, str, str] = ("", "", "")

    def paragraphs_in(self, element: Element) -> Iterator[str]:
        """A text box or a note comes after the paragraph that it is anchored in."""
        if self.is_unread(element):
            return
        inner = list(element)
        if element.tag in self.paragraphs:
            inner = []
            yield self._text(element, inner)
        for child in inner:
            yield from self.paragraphs_in(child)

    def _text(self, element: Element | None, inner: list[Element]) -> str:
        if element is None:
            return ""
        if element.tag == self.ruby[0]:
            return annotated(*(self._text(element.find(name), inner) for name in self.ruby[1:]))
        is_text = not self.runs or element.tag in self.runs
        pieces = [self.signs.get(element.tag, ""), element.text if is_text else ""]
        for child in element:
            if child.tag in self.paragraphs:
                inner.append(child)
            elif not self.is_unread(child):
                pieces.append(self._text(child, inner))
            pieces.append(child.tail if is_text else "")
        return "".join(filter(None, pieces))


def is_on(switch: Element | None) -> bool:
    return switch is not None and attribute(switch, "val") not in ("0", "false", "off")


def attribute(element: Element | None, name: str) -> str | None:
    """In whichever namespace."""
    pairs = () if element is None else element.attrib.items()
    return next((value for key, value in pairs if key.rpartition("}")[2] == name), None)

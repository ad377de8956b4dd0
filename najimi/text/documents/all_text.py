"""All the text that a document holds, found as crudely as can be. It checks the other parsers."""

import codecs
import re
from collections.abc import Iterator

from najimi.text.containers import CHUNK, ZIP_MAGIC
from najimi.text.documents import mail
from najimi.text.documents.blocks import Blocks
from najimi.text.documents.kinds import mail_format
from najimi.text.documents.package import open_package
from najimi.text.limits import Limits
from najimi.text.lines import Line

# The parts that the program wrote, and not the author.
_BUILT_IN = re.compile("styles|theme|slideMaster|slideLayout|notesMaster|glossary|docProps|meta")
_TEXT_PART = re.compile(r"\.(?:xml|x?html?|mht|txt)$")
_MARKUP = re.compile(r"(?:<[^<>]*+>[ -;=?-~]*+(?=<)|<[^<>]*+>)++")


def parse(data: bytes, limits: Limits) -> Blocks:
    if data.startswith(ZIP_MAGIC):
        texts = _parts(data)
    else:
        texts = mail.all_text(data) if mail_format(data[:CHUNK]) else _pages(data)
    return (Line(0, text) for text in texts if not text.isascii())


def _parts(data: bytes) -> Iterator[str]:
    archive = open_package(data)
    for name in archive.namelist():
        if _TEXT_PART.search(name) and not _BUILT_IN.search(name):
            decoder = codecs.getincrementaldecoder("utf-8")("replace")
            with archive.open(name) as part:
                while chunk := part.read(CHUNK):
                    yield _MARKUP.sub("\n", decoder.decode(chunk))


def _pages(data: bytes) -> Iterator[str]:
    import pypdfium2

    with pypdfium2.PdfDocument(data) as document:
        for page in document:
            yield page.get_textpage().get_text_range()
            page.close()

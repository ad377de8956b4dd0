"""PDF: the characters of its text layer, through PDFium, which is built without JavaScript."""

import ctypes
import math
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import pypdfium2
from pypdfium2 import raw

from najimi.errors import InputError
from najimi.text.documents.blocks import Blocks
from najimi.text.documents.pdf_layout import Page, paragraphs_of
from najimi.text.documents.pdf_lines import Glyph, lines_of
from najimi.text.documents.pdf_order import in_reading_order
from najimi.text.formats.found import JAPANESE
from najimi.text.kana import has_kana
from najimi.text.limits import Limits, check_pages
from najimi.text.lines import Line, Skipped, share, tidy
from najimi.text.splitting import sentence_spans

RECOGNISE = "Recognise its text first, as `ocrmypdf --force-ocr -l jpn in.pdf out.pdf` does."
UNMAPPED = (
    "The PDF's font does not say which character one sign of this sentence is. Send the document "
    f"that the PDF was made from. Or else: {RECOGNISE}"
)
MIN_LENGTH_WITH_KANA = 100
MAX_UNMAPPED_SHARE = 0.3
LEAST_WIDTH = 0.01  # In points: what PDFium takes for none.

_UNMAPPED = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffd-\uffff]")
# Fonts draw these with one glyph each, so a PDF's map back to Unicode may give either character.
_TWINS = {
    code: unicodedata.normalize("NFKC", chr(code))
    for code in (*range(0x2F00, 0x2FD6), *range(0xFB00, 0xFB07), 0x2E9F, 0x2EF3)
} | str.maketrans(
    "⺟⺠⻁⻄⻑⻘⻝⻣⻤⻨⻩⻫⻭⻯⻲戶黑︐︑︒︓︕︖︙︰︱︵︶︷︸︹︺︻︼︽︾︿﹀﹁﹂﹃﹄﹇﹈\ufffe\x02",
    "母民虎西長青食骨鬼麦黄斉歯竜亀戸黒，、。：！？…‥―（）｛｝〔〕【】《》〈〉「」『』［］--",
)
_TWINS |= {0x2F3E: "戸", 0x2FCA: "黒"}  # NFKC gives their Chinese forms.


def parse(data: bytes, limits: Limits) -> Blocks:
    document = _open(data)
    try:
        check_pages(len(document), limits.max_pages)
        pages = [_page(document, index) for index in range(len(document))]
    finally:
        document.close()
    paragraphs = list(paragraphs_of(pages))
    _refuse_if_unreadable("".join(paragraph.text for paragraph in paragraphs))
    blank = (page.number for page in pages if not page.lines)
    blocks: list[Line | Skipped] = [
        *(block for paragraph in paragraphs for block in _readable(paragraph)),
        *(Skipped(number, f"The page has no text layer. {RECOGNISE}") for number in blank),
    ]
    yield from sorted(blocks, key=lambda block: block[0])


def _readable(paragraph: Line) -> Iterator[Line | Skipped]:
    """A character that its font does not name costs only its sentence."""
    text = tidy(paragraph.text)
    if not _UNMAPPED.search(text):
        yield paragraph
        return
    for start, end in sentence_spans(text):
        if _UNMAPPED.search(text, start, end):
            yield Skipped(paragraph.number, UNMAPPED)
        else:
            yield Line(paragraph.number, text[start:end])


def _open(data: bytes) -> Any:
    try:
        return pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError(
                "The PDF is protected by a password. Save a copy without one, as "
                "`qpdf --decrypt --password=PASSWORD in.pdf out.pdf` does.",
                "file_has_password",
            ) from error
        raise InputError(
            "The PDF is damaged or cut short. Export it again, and send all of it.", "file_damaged"
        ) from error


def _refuse_if_unreadable(text: str) -> None:
    letters = "".join(text.split())
    if not any(map(str.isalpha, letters)) and "\ufffd" not in letters:
        raise InputError(
            f"The PDF has no text layer: it is a scan. Send the document that it was made from. "
            f"Or else: {RECOGNISE}",
            "pdf_is_scan",
        )
    unmapped = share(
        c == "\ufffd" or unicodedata.category(c) in ("Co", "Cn", "Cc") for c in letters
    )
    lacks_kana = len(letters) >= MIN_LENGTH_WITH_KANA and not has_kana(letters)
    if unmapped > MAX_UNMAPPED_SHARE or lacks_kana or not JAPANESE.search(letters):
        raise InputError(
            "The PDF's text layer holds no Japanese. If its pages show some, its fonts do not say "
            f"which characters they draw. {RECOGNISE}",
            "pdf_lacks_japanese",
        )


def _page(document: Any, index: int) -> Page:
    page = document[index]
    try:
        _widen_undrawable_text(page)
        text = page.get_textpage()
        return Page(index + 1, page.get_bbox(), in_reading_order(lines_of(_glyphs(text.raw))))
    finally:
        page.close()


def _widen_undrawable_text(page: Any) -> None:
    """PDFium skips text that has no width. A vertical line has none if its font is neither in the
    file nor on this machine, as on most servers. An outline gives it some.
    """
    for each in page.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
        left, _, right, _ = each.get_bounds()
        if right - left < LEAST_WIDTH:
            mode = raw.FPDFTextObj_GetTextRenderMode(each)
            raw.FPDFTextObj_SetTextRenderMode(each, raw.FPDF_TEXTRENDERMODE_STROKE)
            raw.FPDFPageObj_SetStrokeWidth(each, 1)
            each.transform(pypdfium2.PdfMatrix())  # This works its bounds out again.
            raw.FPDFTextObj_SetTextRenderMode(each, mode)


def _glyphs(text: Any) -> Iterator[Glyph]:
    """In the order in which they are drawn, which is the order of reading for most writers."""
    box, matrix = raw.FS_RECTF(), raw.FS_MATRIX()
    owner, size, is_artifact, is_hidden, high = None, 0.0, False, False, 0
    for index in range(raw.FPDFText_CountChars(text)):
        if raw.FPDFText_IsGenerated(text, index):
            continue
        code = raw.FPDFText_GetUnicode(text, index)
        if 0xD800 <= code < 0xDC00:
            high = code
            continue
        if high and 0xDC00 <= code < 0xE000:
            code = 0x10000 + ((high - 0xD800) << 10) + code - 0xDC00
        drawn = raw.FPDFText_GetTextObject(text, index)
        if (address := ctypes.cast(drawn, ctypes.c_void_p).value) != owner:
            raw.FPDFText_GetMatrix(text, index, matrix)
            size = raw.FPDFText_GetFontSize(text, index) * math.hypot(matrix.c, matrix.d)
            owner, is_artifact = address, _is_artifact(drawn)
            is_hidden = (
                raw.FPDFTextObj_GetTextRenderMode(drawn) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
            )
        high = 0
        if size > 0 and not is_artifact and raw.FPDFText_GetLooseCharBox(text, index, box):
            is_mapped = 0 < code < 0x110000 and raw.FPDFText_HasUnicodeMapError(text, index) != 1
            character = chr(code).translate(_TWINS) if is_mapped else "\ufffd"
            yield Glyph(character, size, (box.left, -box.top), (box.right, -box.bottom), is_hidden)


def _is_artifact(drawn: Any) -> bool:
    """A tagged PDF marks its running heads, page numbers and watermarks so."""
    name, length = (ctypes.c_ushort * 16)(), ctypes.c_ulong()
    for index in range(raw.FPDFPageObj_CountMarks(drawn)):
        mark = raw.FPDFPageObj_GetMark(drawn, index)
        raw.FPDFPageObjMark_GetName(mark, name, ctypes.sizeof(name), length)
        if bytes(name)[: length.value].decode("utf-16-le", "ignore") == "Artifact\0":
            return True
    return False

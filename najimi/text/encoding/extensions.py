"""Tells the vendors' extensions of Shift_JIS and EUC-JP from those of JIS X 0213.

Both fill the gaps of JIS X 0208, with different characters: FC E2 is 髙 to Windows and a rare
kanji in EUC-JIS-2004. One name on the last line may be the only evidence, so the whole file is
scanned for codes in those gaps, and each side is asked what it makes of them.
"""

import codecs
from contextvars import ContextVar

from najimi.errors import InputError
from najimi.text.containers import Source
from najimi.text.encoding import charsets
from najimi.text.encoding.charsets import Charset
from najimi.text.kana import has_kana, has_kanji

ENOUGH_CODES = 200
MAX_SIGHTINGS = 20_000

# Kanji outside JIS X 0208 that names and ordinary prose do use.
_FAMILIAR = frozenset(
    "髙﨑德濵栁瀨桒邉彅靑淸緖薰賴黑橫寬敎曻昻晥琦珉玟燁煜鄧鈺銈蕙閒隝靍靏鮏魲增悅愷朗隆羽祥福靖精神礼諸都飯館"
    "鷗頰醬蟬繫簞萊蠟軀蔣繡驒麴顚禱瀆焰摑搔剝噓吞嚙囊塡屛幷俠俱姸𠮟𩸽𠀋鄭瘦潑醱鹼攢巢涉步每歷曆綠緣錄鍊黃"
) | {chr(code) for code in range(0xFA0E, 0xFA2E)}
_SIGHTINGS: ContextVar[list[bytes]] = ContextVar("sightings")
_FAMILIES = {
    charsets.CP932: ("shift_jis", charsets.SHIFT_JIS_2004),
    charsets.EUC_JP: ("euc_jp", charsets.EUC_JIS_2004),
}


def choose_extension(vendor: Charset, source: Source) -> Charset:
    """`vendor` itself, or its 2004 edition where that makes more sense of the file."""
    if vendor not in _FAMILIES:
        return vendor
    core, standard = _FAMILIES[vendor]
    disputed = [
        code
        for code in _codes_outside(core, source)
        if vendor.decode(code) != standard.decode(code)
    ]
    for_vendor = sum(_sense(vendor.decode(code)) for code in disputed)
    for_standard = sum(_sense(standard.decode(code)) for code in disputed)
    if for_standard > for_vendor:
        return standard
    # Nearly all Shift_JIS comes from Windows. For EUC there is no such safe bet.
    if for_vendor == for_standard > 0 and vendor == charsets.EUC_JP:
        raise InputError(
            f"The file's encoding is ambiguous: one character is {vendor.decode(disputed[0])} in "
            f"cp51932 and {standard.decode(disputed[0])} in {standard.name}. "
            "Name the right one with `encoding`.",
            "ambiguous_encoding",
        )
    return vendor


def _sense(character: str) -> int:
    if character in _FAMILIAR:
        return 10
    if has_kanji(character):
        return 1
    return 2 if has_kana(character) or "ⅰ" <= character <= "ⅹ" or "㉑" <= character <= "㊿" else 0


def _codes_outside(core: str, source: Source) -> list[bytes]:
    sightings: list[bytes] = []
    _SIGHTINGS.set(sightings)
    decoder = codecs.getincrementaldecoder(core)("najimi.note")
    for chunk in source.chunks():
        decoder.decode(chunk)
        if len(sightings) > MAX_SIGHTINGS or len(set(sightings)) > ENOUGH_CODES:
            break
    return sorted({code for code in sightings if len(code) > 1})


def _note(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    rest = error.object[error.start : error.start + 3]
    code = charsets.euc_code(rest) if error.encoding == "euc_jp" else rest[:2]
    _SIGHTINGS.get().append(code)
    return "", error.start + len(code)


codecs.register_error("najimi.note", _note)

"""Names and decoders for Japanese encodings, with the vendors' extensions that Python lacks.

Bytes that mean nothing become U+FFFD, and the line that holds them is later reported.
"""

import codecs
import re
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import webencodings

from najimi.errors import InputError

UNDECODABLE = "\ufffd"
EUC_THIRD_PLANE = 0x8F
CELLS = 94

_SHIFTED = re.compile("\x0e([ -_¥｡-ﾟ]*)\x0f?")
_HALF_WIDTH = {code: code - ord("!") + ord("｡") for code in range(ord("!"), ord("_") + 1)}
_HALF_WIDTH[ord("¥")] = ord("ﾜ")  # JIS X 0201 has a yen sign for the backslash.


class Charset(NamedTuple):
    """An encoding's public name, and the codec and error handler that read it."""

    name: str
    codec: str
    errors: str = "replace"

    def decode(self, data: bytes) -> str:
        """Decode the start of a file: a character cut short at the end is left out."""
        try:
            return self.shifted(codecs.getincrementaldecoder(self.codec)(self.errors).decode(data))
        except UnicodeError:  # an ISO-2022 escape that never ends bypasses the error handler
            return data.decode(self.codec, "replace")

    def shifted(self, text: str) -> str:
        """Python leaves ISO-2022-JP's half-width kana undecoded between shift-out and shift-in."""
        if self.codec != ISO_2022_JP.codec or "\x0e" not in text:
            return text
        return _SHIFTED.sub(lambda run: run[1].translate(_HALF_WIDTH), text)


UTF8 = Charset("utf-8", "utf-8")
UTF16_LE = Charset("utf-16", "utf-16-le")
UTF16_BE = Charset("utf-16", "utf-16-be")
CP932 = Charset("cp932", "cp932")
SHIFT_JIS_2004 = Charset("shift_jis-2004", "shift_jis_2004")
EUC_JP = Charset("euc-jp", "euc_jp", "najimi.euc")
CP51932 = EUC_JP._replace(name="cp51932")
EUC_JP_MS = EUC_JP._replace(name="eucjp-ms")
EUC_JIS_2004 = Charset("euc-jis-2004", "euc_jis_2004")
ISO_2022_JP = Charset("iso-2022-jp", "iso2022_jp_ext", "najimi.jis")
ISO_2022_JP_2004 = Charset("iso-2022-jp-2004", "iso2022_jp_2004")

_NAMES = {
    UTF8: "utf8 utf8sig utf8bom",
    UTF16_LE: "utf16 utf16le unicode",
    UTF16_BE: "utf16be",
    CP932: "cp932 ms932 windows31j shiftjis sjis xsjis",
    SHIFT_JIS_2004: "shiftjis2004 sjis2004 shiftjisx0213",
    EUC_JP: "eucjp euc ujis",
    CP51932: "cp51932",
    EUC_JP_MS: "eucjpms eucjpwin",
    EUC_JIS_2004: "eucjis2004 eucjisx0213",
    ISO_2022_JP: "iso2022jp jis cp50220 cp50221",
    ISO_2022_JP_2004: "iso2022jp2004 iso2022jp3",
}
_BY_NAME = {name: charset for charset, names in _NAMES.items() for name in names.split()}
# Python has codecs, such as rot13 and unicode_escape, that no file is saved in.
_OTHER_FAMILIES = ("ascii", "iso8859", "cp", "mac", "koi8", "gb", "big5", "euc", "utf-32")


def charset_named(name: str) -> Charset:
    if known := _BY_NAME.get("".join(filter(str.isalnum, name.lower()))):
        return known
    try:
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        codec = ""
    if not codec.startswith(_OTHER_FAMILIES):
        raise InputError(
            f"There is no encoding {name!r}. Set `encoding` to utf-8, utf-16, cp932, euc-jp or "
            "iso-2022-jp, or leave it out to have it detected.",
            "unknown_name",
            name=name,
        )
    return Charset(codec, "utf-32-le" if codec == "utf-32" else codec)


def charset_labelled(label: str) -> Charset:
    """As browsers and mailers take a label, by WHATWG's table: what says gb2312 is GB18030."""
    encoding = webencodings.lookup(label)
    if encoding is None or encoding.name in ("replacement", "x-user-defined"):
        return charset_named(label)
    return charset_named("gb18030" if encoding.name == "gbk" else encoding.codec_info.name)


def _windows_character(row: int, cell: int) -> str:
    """What Windows has at a row and cell (from 0) that JIS X 0208 leaves empty."""
    if not (0 <= row < CELLS and 0 <= cell < CELLS):
        return UNDECODABLE
    lead, trail = divmod(row * CELLS + cell, 2 * CELLS)
    code = [lead + (0x81 if lead < 0x1F else 0xC1), trail + (0x40 if trail < 0x3F else 0x41)]
    return bytes(code).decode("cp932", "replace")[0]


@cache
def _ibm_characters() -> dict[bytes, str]:
    """eucJP-ms lists from 8F F3 F3 on those of IBM's characters that JIS X 0212 lacks."""
    codes = (bytes([lead, trail]) for lead in (0xFA, 0xFB, 0xFC) for trail in range(0x40, 0xFD))
    ibm = (code.decode("cp932", "replace")[0] for code in codes)
    absent = [c for c in ibm if c == "№" or (c not in "￢￤\ufffd" and not encodes(c, "euc_jp"))]
    places = (divmod(0xF3 - 0xA1 + index, CELLS) for index in range(len(absent)))
    return {
        bytes([EUC_THIRD_PLANE, 0xF3 + row, 0xA1 + cell]): character
        for (row, cell), character in zip(places, absent, strict=True)
    }


def encodes(text: str, codec: str) -> bool:
    try:
        text.encode(codec)
    except UnicodeError:
        return False
    return True


def euc_code(rest: bytes) -> bytes:
    """The bytes of the EUC character that `rest` starts with; one byte if it is malformed."""
    code = rest[: 3 if rest[0] == EUC_THIRD_PLANE else 2]
    return code if min(code) >= 0x8E else code[:1]


def _read_euc(rest: bytes) -> tuple[str, int]:
    code = euc_code(rest)
    if len(code) == 2:
        return _windows_character(code[0] - 0xA1, code[1] - 0xA1), 2
    return _ibm_characters().get(code, UNDECODABLE), len(code)


def _read_jis(rest: bytes) -> tuple[str, int]:
    if 0xA1 <= rest[0] <= 0xDF:  # Half-width kana with the eighth bit, as Windows writes them.
        return rest[:1].decode("cp932"), 1
    if len(rest) < 2 or not all(0x21 <= byte <= 0x7E for byte in rest[:2]):
        return UNDECODABLE, 1
    return _windows_character(rest[0] - 0x21, rest[1] - 0x21), 2


def _recover(read: Callable[[bytes], tuple[str, int]], error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    character, length = read(error.object[error.start : error.start + 3])
    return character, error.start + length


codecs.register_error(EUC_JP.errors, partial(_recover, _read_euc))
codecs.register_error(ISO_2022_JP.errors, partial(_recover, _read_jis))

"""Finds a file's encoding: by its marks, or else by which one yields ordinary Japanese."""

import codecs
import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from najimi.errors import InputError
from najimi.text.containers import CHUNK, Source
from najimi.text.encoding import charsets
from najimi.text.encoding.charsets import UNDECODABLE, Charset, charset_named
from najimi.text.encoding.extensions import choose_extension
from najimi.text.encoding.lookalikes import ambiguity, is_everyday_kanji, refuse_lookalikes
from najimi.text.kana import has_kana, has_kanji

MIN_SCORE = 0.45
CERTAIN = 0.85
TOSS_UP = 0.12
MAX_CONTROL_SHARE = 0.05
MAX_UNDECODABLE_SHARE = 0.2
SCORED_BYTES = 1 << 14

_MARKS = {
    codecs.BOM_UTF32_LE: Charset("utf-32", "utf-32-le"),
    codecs.BOM_UTF32_BE: Charset("utf-32", "utf-32-be"),
    codecs.BOM_UTF8: charsets.UTF8,
    codecs.BOM_UTF16_LE: charsets.UTF16_LE,
    codecs.BOM_UTF16_BE: charsets.UTF16_BE,
}
_AS_TEXT = "Save it as text or CSV in UTF-8."
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


class _Kind(NamedTuple):
    """A kind of file that is not text. `format` is one that it could be saved in."""

    description: str
    cause: str = "file_must_be_saved_as"
    format: str = "txt"


def _old_office(program: str, format: str) -> _Kind:
    remedy = f"Save it as .{format}, as `soffice --convert-to {format} FILE` does."
    return _Kind(f"an old {program} file. {remedy}", format=format)


_NOT_TEXT = {
    rb"%PDF-": _Kind(f"a PDF. {_AS_TEXT}"),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": _Kind(
        "an image, not text. Recognise its text first, as `tesseract IMAGE out -l jpn` does, or "
        "send the document that it was made from.",
        "file_is_image",
    ),
    rb"PK\x03\x04": _Kind(f"an archive or a document of a kind that is not read. {_AS_TEXT}"),
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar": _Kind(
        "an archive other than zip or gzip. Unpack it, and send its files or a zip of them.",
        "archive_not_read",
    ),
    rb"\{\\rtf": _Kind(
        "rich text (RTF). Save it as .docx, as `soffice --convert-to docx FILE` does.",
        format="docx",
    ),
}
# By the name of a stream in it.
_COMPOUND_FILES = {
    "EncryptedPackage": _Kind(
        "protected by a password. Open it, and save a copy without one.", "file_has_password"
    ),
    "__substg1.0_": _Kind("an Outlook message. Save it as .eml or as text.", format="eml"),
    "PowerPoint Document": _old_office("PowerPoint", "pptx"),
    "WordDocument": _old_office("Word (.doc)", "docx"),
    "Workbook": _old_office("Excel", "xlsx"),
    "": _Kind(
        "an old or password-protected Office file. Save it as .docx, .xlsx or .pptx, without one.",
        format="docx",
    ),
}
_CANDIDATES = (charsets.UTF8, charsets.CP932, charsets.EUC_JP, charsets.UTF16_LE, charsets.UTF16_BE)
_DECLARATION = re.compile(rb"-\*-.*?coding: *([\w-]+?)(?:-unix|-dos|-mac)?[ ;]")
_TELLING_BYTE = re.compile(rb"[\x80-\xff\x00]|\x1b[$(]")
_JIS_ESCAPE = re.compile(rb"\x1b(?:\$[B@(]|\(I)")
_EIGHT_BIT_JIS = re.compile(rb"(?=.*?\x1b\$[B@])[\x01-\x7f\xa1-\xdf]+", re.DOTALL)
_JIS_2004_ESCAPE = re.compile(rb"\x1b\$\([OPQ]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


class NotTextError(InputError):
    """The file is empty, or is not text in any encoding."""


def detect_encoding(source: Source, requested: str | None = None) -> Charset:
    """A byte-order mark outranks `requested`, which outranks what the bytes suggest."""
    named = charset_named(requested) if requested else None
    head = source.head()
    _refuse_known_binaries(head, source)
    charset = next((marked for mark, marked in _MARKS.items() if head.startswith(mark)), None)
    if charset is None:
        sample = _telling_sample(source)
        charset = _confirm(named, sample) if named else _declared(head) or _guess(sample)
    text = charset.decode(head).rstrip("\x00")
    if len(_CONTROL.findall(text)) > max(1, MAX_CONTROL_SHARE * len(text)):
        raise _binary()
    return choose_extension(charset, source)


def _refuse_known_binaries(head: bytes, source: Source) -> None:
    if not head:
        raise NotTextError(
            "The file is empty. Send a file with at least one line of text.", "file_is_empty"
        )
    for magic, kind in _NOT_TEXT.items():
        if re.match(magic, head, re.DOTALL):
            raise _not_text(kind)
    if head.startswith(_COMPOUND_FILE):
        data = source.head(source.limits.max_bytes_in_memory)
        kinds = (k for name, k in _COMPOUND_FILES.items() if name.encode("utf-16-le") in data)
        raise _not_text(next(kinds))


def _not_text(kind: _Kind) -> NotTextError:
    return NotTextError(f"The file is {kind.description}", kind.cause, format=kind.format)


def _binary() -> NotTextError:
    return NotTextError(
        "The file is binary, or text in an encoding that was not recognised. "
        "Save it as UTF-8 text, or name its encoding with `encoding`.",
        "file_is_binary",
    )


def _telling_sample(source: Source) -> bytes:
    """The bytes from where the file stops being plain ASCII, however far in that is."""
    with source.open() as stream:
        while chunk := stream.read(CHUNK):
            if found := _TELLING_BYTE.search(chunk):
                start = found.start() - found.start() % 2  # UTF-16 must stay aligned
                return (chunk[start:] + stream.read(SCORED_BYTES))[:SCORED_BYTES]
    return b""


def _declared(head: bytes) -> Charset | None:
    """An Emacs coding line. Editors leave it behind on converting, so it only picks a variant."""
    found = _DECLARATION.search(head.partition(b"\n")[0][:200])
    if not found or not re.search(rb"2004|x0213", found[1]) or _is_utf8(head):
        return None
    charset = charset_named(found[1].decode())
    return None if UNDECODABLE in charset.decode(head) else charset


def _is_utf8(sample: bytes) -> bool:
    return charsets.UTF8.decode(sample).count(UNDECODABLE) == sample.count(UNDECODABLE.encode())


def _confirm(charset: Charset, sample: bytes) -> Charset:
    if charset.name == "utf-16":
        return max(charsets.UTF16_LE, charsets.UTF16_BE, key=lambda c: _score(c.decode(sample)))
    if sample.isascii() or (charset == charsets.UTF8 and _is_utf8(sample)):
        return charset
    text = charset.decode(sample)
    foreign = sum(not character.isascii() for character in text)
    undecodable = text.count(UNDECODABLE) > MAX_UNDECODABLE_SHARE * foreign
    outscored = any(_best_score(rival, sample) > CERTAIN for rival in _CANDIDATES)
    # A short line of UTF-8 can pass for CP932, but nothing else forms its kana by chance.
    is_utf8 = _is_utf8(sample) and has_kana(charsets.UTF8.decode(sample))
    if is_utf8 or (_best_score(charset, sample) < MIN_SCORE and (undecodable or outscored)):
        raise InputError(
            f"The file is not in {charset.name}. Correct `encoding`, or leave it out to have it "
            "detected.",
            "wrong_encoding",
            encoding=charset.name,
        )
    return charset


def _guess(sample: bytes) -> Charset:
    if not _is_utf8(sample) and _EIGHT_BIT_JIS.fullmatch(sample):
        return charsets.ISO_2022_JP
    if b"\x00" not in sample.rstrip(b"\x00") and _is_utf8(sample):
        if _JIS_2004_ESCAPE.search(sample):
            return charsets.ISO_2022_JP_2004
        if sample.isascii() and _JIS_ESCAPE.search(sample):
            return charsets.ISO_2022_JP
        if sample.count(b"\x00") != 1:  # a lone NUL is half of a UTF-16 line break
            return charsets.UTF8
    scores = {charset: _best_score(charset, sample) for charset in _CANDIDATES}
    best, second = sorted(scores, key=scores.__getitem__, reverse=True)[:2]
    if scores[best] < MIN_SCORE:
        raise _binary()
    if scores[best] - scores[second] < TOSS_UP and best != charsets.UTF8:
        raise ambiguity(sample, best, second)
    if best in (charsets.CP932, charsets.EUC_JP):
        refuse_lookalikes(sample, best)
    return best


def _best_score(charset: Charset, sample: bytes) -> float:
    text = charset.decode(sample)
    if charset == charsets.UTF8:
        # Other encodings seldom form UTF-8 by chance, so every sound character counts in full.
        foreign = [c for c in text if not c.isascii() or _CONTROL.match(c)]
        sound = sum(c > "\u07ff" and c != UNDECODABLE for c in foreign)
        return sound / len(foreign) if foreign else 0.0
    if charset == charsets.EUC_JP and UNDECODABLE in text:
        return max(_score(text), _score(charsets.EUC_JIS_2004.decode(sample)))
    if charset == charsets.CP932 and UNDECODABLE in text:
        return max(_score(text), _score(charsets.SHIFT_JIS_2004.decode(sample)))
    # Text without one line break, tab or kana is no evidence of UTF-16.
    if charset.name == "utf-16" and not re.search("[\n\r\t ぁ-ん]", text):
        return 0.0
    return _score(text)


def _score(text: str) -> float:
    """How ordinary the characters beyond printable ASCII are in Japanese, from -1 to 1."""
    counts = {c: n for c, n in Counter(text).items() if not c.isascii() or _CONTROL.match(c)}
    total = sum(counts.values())
    if not total:
        return 1.0 if text else 0.0
    return sum(_ordinariness(character) * n for character, n in counts.items()) / total


@lru_cache(maxsize=1 << 14)
def _ordinariness(character: str) -> float:
    if character == UNDECODABLE or character < "\xa0" or "\ue000" <= character <= "\uf8ff":
        return -1.0
    if "\u3000" <= character <= "ヿ" or "！" <= character <= "～":
        return 1.0
    if "ｱ" <= character <= "ﾟ" or character in "ｯｰｬｭｮ":
        return 0.75
    if has_kanji(character):
        return 0.8 if is_everyday_kanji(character) else 0.3
    return 0.1

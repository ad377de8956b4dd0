"""One mail message: its subject and what its sender wrote."""

import re
from collections.abc import Iterator
from contextlib import suppress
from email import message_from_bytes
from email.errors import HeaderParseError
from email.header import Header, decode_header
from email.message import Message
from io import BytesIO

from najimi.errors import InputError
from najimi.text.containers import Source
from najimi.text.documents.blocks import Blocks
from najimi.text.documents.html import paragraphs
from najimi.text.documents.kinds import standard_message
from najimi.text.encoding.charsets import UNDECODABLE, charset_labelled
from najimi.text.encoding.detection import detect_encoding
from najimi.text.formats.messages import own_paragraphs
from najimi.text.kana import has_kana
from najimi.text.limits import DEFAULT_LIMITS, Limits, too_deep
from najimi.text.lines import Line, Skipped

MAX_PARTS_DEEP = 20
MAX_NAME = 60

_PREFIX = re.compile(
    r"(?:\s*(?:(?:re|fwd?|返信|転送)(?:\[?\d+\]?)?\s*[:：]|\[[^\[\]]{1,60}\]))*", re.I
)
_ENCRYPTED = ("multipart/encrypted", "application/pkcs7-mime", "application/x-pkcs7-mime")
_DISCARDED = {
    # Thunderbird's flags, in hexadecimal: 0008 is expunged, and 00200000 deleted on the server.
    "x-mozilla-status": re.compile(r"^\w{3}[89a-f]\b", re.IGNORECASE),
    "x-mozilla-status2": re.compile(r"^\w\w[2367abef]\w{5}\b", re.IGNORECASE),
    "x-status": re.compile(r"^[A-Z]*D[A-Z]*$"),
    "x-gmail-labels": re.compile("(?:^|,)(?:Trash|Spam|ゴミ箱|迷惑メール)(?:,|$)"),
}
_QUOTATION = re.compile(r"(?m)^[>＞].*|<blockquote(?s:.*?)(?:</blockquote>|\Z)")
_FLOWED = re.compile(r"(?m)^(?!>|-- $)(.* )\n ?(?!>)")


def parse(data: bytes, limits: Limits) -> Blocks:
    message = _opened(data)
    if _is_discarded(message):
        yield Skipped(
            1, "The message was deleted, or is spam. Move it to a folder to have it read."
        )
    else:
        yield from _message(message, limits, 0)


def all_text(data: bytes) -> Iterator[str]:
    """Each part that is text, with any markup, less what is plainly a quotation."""
    message = _opened(data)
    for part in () if _is_discarded(message) else message.walk():
        if part.get_content_maintype() == "text":
            yield _QUOTATION.sub("", _payload(part))


def _opened(data: bytes) -> Message:
    try:
        return message_from_bytes(standard_message(data))
    except RecursionError:
        raise too_deep(MAX_PARTS_DEEP) from None


def _is_discarded(message: Message) -> bool:
    """A mailbox keeps what was deleted until it is compacted."""
    return any(mark.search(_header(message.get(name, ""))) for name, mark in _DISCARDED.items())


def _message(message: Message, limits: Limits, depth: int) -> Blocks:
    subject = _header(message.get("subject", ""))
    yield Line(1, _PREFIX.sub("", subject, count=1).strip())
    yield from _part(message, limits, depth)


def _part(part: Message, limits: Limits, depth: int) -> Blocks:
    kind = part.get_content_type()
    if depth > MAX_PARTS_DEEP:
        raise too_deep(MAX_PARTS_DEEP)
    if kind in _ENCRYPTED:
        yield Skipped(1, "The message is encrypted. Open it, and copy its text into a text file.")
    elif kind == "multipart/alternative":
        yield from _first_with_text(_parts(part), limits, depth + 1)
    elif part.is_multipart():
        read = _message if kind == "message/rfc822" else _part
        for inner in _parts(part):
            yield from read(inner, limits, depth + 1)
    elif (name := part.get_filename()) or part.get_content_disposition() == "attachment":
        name = "".join(filter(str.isprintable, _header(name or "")))[:MAX_NAME]
        yield Skipped(1, f"The attachment {name} was not read. Save it, and send it as a file.")
    elif kind in ("text/plain", "text/html"):
        yield from (Line(1, text) for text in own_paragraphs(_body(part, limits)))


def _parts(part: Message) -> list[Message]:
    return [inner for inner in part.get_payload() if isinstance(inner, Message)]


def _first_with_text(parts: list[Message], limits: Limits, depth: int) -> Blocks:
    """The plain form comes first, but may only say that the message is in HTML."""
    forms = [list(_part(part, limits, depth)) for part in parts]
    sizes = [sum(len(block.text) for block in form if isinstance(block, Line)) for form in forms]
    for form, size in zip(forms, sizes, strict=True):
        if 2 * size >= max(sizes):
            yield from form
            return


def _payload(part: Message) -> str:
    data = part.get_payload(decode=True)
    text = decoded(data if isinstance(data, bytes) else b"", part.get_content_charset())
    return re.sub("\r\n?", "\n", text)


def _body(part: Message, limits: Limits) -> str:
    text = _payload(part)
    if part.get_content_subtype() == "html":
        return "\n".join(paragraphs(text, limits, is_message=True))
    if str(part.get_param("format")).lower() != "flowed":
        return text
    drops_space = str(part.get_param("delsp")).lower() == "yes"
    return _FLOWED.sub(lambda line: line[1][:-1] if drops_space else line[1], text)


def _header(value: str | Header) -> str:
    try:
        words = decode_header(value)
    except HeaderParseError:
        return ""
    return re.sub(r"[\r\n]+\s*", "", "".join(_words(words)))


def _words(words: list[tuple[str | bytes, str | None]]) -> Iterator[str]:
    for word, charset in words:
        # Old mailers put ISO-2022-JP in a header as it is.
        yield decoded(word.encode(errors="replace") if isinstance(word, str) else word, charset)


def decoded(data: bytes, declared: str | None) -> str:
    """Mailers often name the wrong encoding, or none, so Japanese in another outranks it."""
    named = detected = None
    with suppress(InputError):
        named = charset_labelled(declared or "").decode(data)
    if named is not None and UNDECODABLE not in named and has_kana(named):
        return named
    with suppress(InputError):
        detected = detect_encoding(Source("", lambda: BytesIO(data), DEFAULT_LIMITS)).decode(data)
    if detected and (named is None or UNDECODABLE in named or has_kana(detected)):
        return detected
    return data.decode(errors="replace") if named is None else named

"""Tells office documents and mail by their content."""

import io
import re
from codecs import BOM_UTF8

from najimi.text.containers import ZIP_MAGIC, Source, open_zip

MIN_MAIL_HEADERS = 2

_PARTS = {"word/": "docx", "ppt/": "pptx", "xl/workbook.xml": "xlsx"}
_OPENDOCUMENT = re.compile(rb"vnd\.oasis\.opendocument\.(text|presentation|spreadsheet)")
_OPENDOCUMENTS = {b"text": "odt", b"presentation": "odp", b"spreadsheet": "ods"}
_FIELDS = re.compile(rb"(?:[A-Za-z][\w-]*:[^\r\n]*+(?:\r?\n|\r)(?:[ \t][^\r\n]*+(?:\r?\n|\r))*+)++")
_MAIL_FIELD = re.compile(
    rb"(?im)(?:^|\r)(from|to|subject|date|received|message-id|mime-version|content-type):"
)
_JAPANESE_FIELDS = {"差出人": "From", "送信者": "From", "件名": "Subject", "宛先": "To"}
_JAPANESE_FIELDS |= {
    "送信日時": "Date",
    "日時": "Date",
    "日付": "Date",
    "添付ファイル": "X",
    "重要度": "X",
}
_JAPANESE_FIELD = re.compile(f"(?m)^({'|'.join(_JAPANESE_FIELDS)}) ?(?::|：)".encode())
MBOX_LINE = re.compile(rb"From (?:\S+ +(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)\b.*|\S*\s*)$")


def document_format(source: Source) -> str | None:
    """None for text, and for what cannot be read."""
    head = source.head()
    if head.startswith(ZIP_MAGIC):
        return _office_format(source)
    if head.lstrip(b"\xef\xbb\xbf\x00\r\n ").startswith(b"%PDF-"):
        return "pdf"
    return mail_format(head)


def mail_format(head: bytes) -> str | None:
    head = standard_message(head if b"\n" in head else head.replace(b"\r", b"\n"))
    first, _, rest = head.partition(b"\n")
    is_mbox = first.startswith(b"From ")
    fields = _FIELDS.match(rest if is_mbox else head)
    names = {name.lower() for name in _MAIL_FIELD.findall(fields[0])} if fields else set()
    return ("mbox" if is_mbox else "eml") if len(names) >= MIN_MAIL_HEADERS else None


def standard_message(data: bytes) -> bytes:
    """A message that was saved as text may name its fields in Japanese, or pad its lines."""
    data = data.removeprefix(BOM_UTF8).lstrip(b"\r\n")
    header, *body = re.split(rb"\n[ \t]*+\r?\n", data, maxsplit=1)
    if header.startswith(("差出人".encode(), "送信者".encode(), "件名".encode())):
        header = _JAPANESE_FIELD.sub(
            lambda f: _JAPANESE_FIELDS[f[1].decode()].encode() + b":", header
        )
    fields = b"\n".join(line.rstrip() for line in header.split(b"\n"))
    return b"\n\n".join([fields, *body])


def _office_format(source: Source) -> str | None:
    with open_zip(io.BytesIO(source.whole())) as archive:
        names = archive.namelist()
    if found := "mimetype" in names and _OPENDOCUMENT.search(source.head(200)):
        return _OPENDOCUMENTS[found[1]]
    starts = (format for start, format in _PARTS.items() if any(n.startswith(start) for n in names))
    return next(starts, None)

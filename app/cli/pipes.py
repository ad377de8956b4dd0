"""Lines from a pipe as soon as they arrive, in whichever encoding it turns out to have."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain

from najimi.errors import InputError
from najimi.text.containers import CHUNK, Source
from najimi.text.encoding.detection import detect_encoding
from najimi.text.limits import Limits
from najimi.text.lines import Line, Skipped, checked_line

_NOT_PLAIN_ASCII = re.compile(rb"[\x80-\xff\x00\x1b]")


def arriving_lines(stream: io.BufferedIOBase, encoding: str | None) -> Iterator[list[Line]]:
    """All the whole lines that have come so far, so that a caller can wait for each answer."""
    unfinished, count, after_return = "", 0, False
    for text in _decoded(iter(lambda: stream.read1(CHUNK), b""), encoding):
        rest = text.removeprefix("\n") if after_return else text
        after_return = text.endswith("\r") if text else after_return
        *whole, unfinished = re.split("\r\n?|\n", unfinished + rest)
        yield [_checked(number, line) for number, line in enumerate(whole, count + 1)]
        count += len(whole)
        if len(unfinished) > Limits().max_line_length:
            raise InputError(f"Line {count + 1:,} is too long. Give one sentence a line.")
    if (last := _checked(count + 1, unfinished)).text:
        yield [last]


def _decoded(chunks: Iterator[bytes], encoding: str | None) -> Iterator[str]:
    """The choice of encoding waits for the first bytes that depend on it."""
    for chunk in chunks:
        if _NOT_PLAIN_ASCII.search(chunk):
            break
        yield chunk.decode("ascii")
    else:
        return
    while b"\n" not in chunk and len(chunk) < CHUNK and (more := next(chunks, b"")):
        chunk += more
    charset = detect_encoding(Source("", lambda: io.BytesIO(chunk), Limits()), encoding)
    try:
        yield from codecs.iterdecode(chain([chunk], chunks), charset.codec, charset.errors)
    except UnicodeError as error:
        raise InputError(f"The input is not valid {charset.name}. Send it as UTF-8.") from error


def _checked(number: int, text: str) -> Line:
    line = checked_line(number, text)
    if isinstance(line, Skipped):
        raise InputError(f"Line {number:,}: {line.reason}")
    return line

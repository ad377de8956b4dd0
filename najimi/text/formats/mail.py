"""Mail: one message, or an mbox of any size, whose messages are parsed one at a time."""

import io
from collections.abc import Iterator

from najimi.errors import InputError
from najimi.text.containers import CHUNK, Source
from najimi.text.documents.isolation import Parser
from najimi.text.documents.kinds import MBOX_LINE
from najimi.text.formats.documents import read_paragraphs
from najimi.text.formats.found import Findings
from najimi.text.limits import too_large_to_hold
from najimi.text.lines import Skipped


def read_mbox(source: Source, parser: Parser) -> Findings:
    """What is skipped gets the line on which its message starts."""
    limit = source.limits.max_bytes_in_memory
    with source.open() as stream:
        for line, message in messages(stream, limit):
            try:
                if len(message) > limit:
                    raise too_large_to_hold(limit)
                for item in read_paragraphs(parser.blocks("mail", message)):
                    yield item._replace(line=line)
            except InputError as error:
                yield Skipped(line, f"The message was left out. {error}")


def messages(stream: io.BufferedReader, limit: int) -> Iterator[tuple[int, bytes]]:
    message, first, number, starts_line = bytearray(), 1, 0, True
    lines = io.TextIOWrapper(stream, "latin-1")  # It keeps every byte, and knows all line endings.
    while piece := lines.readline(CHUNK).encode("latin-1"):
        number += starts_line
        if starts_line and MBOX_LINE.match(piece.removeprefix(b"\xef\xbb\xbf").rstrip()):
            if message.strip():
                yield first, bytes(message)
            message, first = bytearray(), number
        elif len(message) <= limit:
            message += piece[1:] if starts_line and piece.startswith(b">From ") else piece
        starts_line = piece.endswith(b"\n")
    if message.strip():
        yield first, bytes(message)

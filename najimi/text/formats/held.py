"""All the text that a file holds, whatever its reader made of it."""

import io
from collections.abc import Iterator
from contextlib import suppress

from najimi.errors import InputError
from najimi.text.containers import CHUNK, Source
from najimi.text.documents.isolation import Parser
from najimi.text.encoding.charsets import Charset
from najimi.text.formats.mail import messages
from najimi.text.lines import Line
from najimi.threads import pause_point


def held_text(
    source: Source, format: str, charset: Charset | None, parser: Parser
) -> Iterator[str]:
    """`charset` is None for a file that is not text."""
    with source.open() as stream:
        if charset:
            text = io.TextIOWrapper(stream, charset.codec, charset.errors)
            with suppress(UnicodeError):  # A broken ISO-2022 escape bypasses the error handler.
                while chunk := text.read(CHUNK):
                    pause_point()
                    yield chunk
        elif format == "mbox":
            for _, message in messages(stream, source.limits.max_bytes_in_memory):
                yield from _of_document(message, parser)
        else:
            yield from _of_document(source.whole(), parser)


def _of_document(data: bytes, parser: Parser) -> Iterator[str]:
    with suppress(InputError):  # Its reader has read it, or has said why not.
        yield from (block.text for block in parser.blocks("all", data) if isinstance(block, Line))

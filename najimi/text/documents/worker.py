"""The child process of `isolation`: it parses each document that comes on its standard input."""

import gzip
import io
import math
import os
import signal
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import IO, Any

from najimi.errors import InputError
from najimi.text.documents.blocks import Blocks, dump_block
from najimi.text.documents.isolation import receive, send
from najimi.text.limits import LimitError, Limits, damaged_document, too_large_to_hold

_MODULES = {
    "docx": "word",
    "pptx": "slides",
    "xlsx": "spreadsheet",
    "opendocument": "opendocument",
    "pdf": "pdf",
    "html": "html",
    "markdown": "markdown",
    "mail": "mail",
    "json": "json_document",
    "rst": "restructured_text",
    "asciidoc": "asciidoc",
    "po": "gettext",
    "latex": "latex",
    "all": "all_text",
}
MAX_GROWTH = 8  # How many times the limit on a file in memory its text may be, as in a workbook.


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C ends.
    warnings.simplefilter("ignore")
    # Whatever a library prints must not be taken for a reply.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as replies:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        send(replies, {})
        while _serve(sys.stdin.buffer, replies):
            pass


def _serve(requests: IO[bytes], replies: IO[bytes]) -> bool:
    request, data = receive(requests)
    if request is None:
        return False
    limits = Limits(**request["limits"])
    _cap(limits.max_document_memory, request["seconds"])
    reply = _reply(request["format"], data, limits)
    _cap(None, 0)
    send(replies, *reply)
    return True


def _reply(format: str, data: bytes, limits: Limits) -> tuple[dict[str, Any], bytes]:
    try:
        parser = import_module(f"najimi.text.documents.{_MODULES[format]}")
        return {}, _packed(parser.parse(data, limits), limits)
    except InputError as error:
        refusal = error
    except MemoryError:
        return {"exhausted": True}, b""
    except ImportError as error:
        remedy = "Install Najimi again with its dependencies."
        refusal = InputError(
            f"The reader of {format} cannot load ({error}). {remedy}", "reader_missing"
        )
    except Exception:  # Parsers let the errors of zip, XML and their own casts through.
        refusal = damaged_document()
    facts = {"error": str(refusal), "cause": refusal.cause, "params": refusal.params}
    return facts | {"limit": isinstance(refusal, LimitError)}, b""


def _packed(blocks: Blocks, limits: Limits) -> bytes:
    packed, size = io.BytesIO(), 0
    most = min(limits.max_bytes, MAX_GROWTH * limits.max_bytes_in_memory)
    with gzip.open(packed, "wb", compresslevel=1) as file:
        for block in blocks:
            size += file.write(dump_block(block))
            if size > most:
                raise too_large_to_hold(most)
    return packed.getvalue()


def _cap(memory: int | None, seconds: float) -> None:
    """The parent keeps the time. The alarm ends a child whose parent has died meanwhile."""
    if sys.platform == "win32":
        return
    import resource

    signal.alarm(2 * math.ceil(seconds))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ceiling = resource.getrlimit(resource.RLIMIT_AS)[1]
    with suppress(ValueError, OSError):  # A lower limit holds already, or the system has none.
        resource.setrlimit(resource.RLIMIT_AS, (memory or ceiling, ceiling))


if __name__ == "__main__":
    main()

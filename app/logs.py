"""Logs: a JSON object a line on standard error, or plain lines at a terminal.

Users' text must never reach them. So requests are logged by their route's pattern, and an
exception by its type and place: its message may quote the input that caused it.
"""

import logging
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import suppress
from contextvars import ContextVar
from functools import lru_cache
from typing import Any

import orjson

from app.settings import Settings

OWN_LOGGERS = ("najimi", "app", "workers", "uvicorn.error")
MAX_CAUSES = 5

# The request or the job that the current code is working for.
subject: ContextVar[dict[str, Any] | None] = ContextVar("subject", default=None)


class Writer(logging.Handler):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        at_terminal = settings.log_format == "auto" and sys.stderr.isatty()
        self._plain = at_terminal or settings.log_format == "text"

    def emit(self, record: logging.LogRecord) -> None:
        fields = {"logger": record.name, **(subject.get() or {})}
        if record.exc_info and record.exc_info[1]:
            fields["exception"] = "".join(_trace(record.exc_info[1]))
        message = record.getMessage().strip().encode(errors="backslashreplace").decode()
        self.write(record.levelname.lower(), message, fields)

    def write(self, level: str, message: str, fields: dict[str, Any]) -> None:
        """Called directly for each request, which a `LogRecord` would slow down."""
        second, millisecond = divmod(time.time_ns() // 1_000_000, 1000)
        moment = f"{_clock(second)}.{millisecond:03}Z"
        if self._plain:
            shown = (f"{k}={v}" for k, v in fields.items() if v is not None and k != "logger")
            line = " ".join([moment, level.upper(), message, *shown])
        else:
            entry = {"time": moment, "level": level, "message": message, **fields}
            line = orjson.dumps(entry).decode()
        with suppress(OSError):  # A full disk under the log must not fail the request too.
            sys.stderr.write(f"{line}\n")


def configure(settings: Settings) -> None:
    logging.basicConfig(handlers=[Writer(settings)], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    for name in OWN_LOGGERS:
        logging.getLogger(name).setLevel(settings.log_level.upper())
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)  # It quotes the upload.


def _trace(error: BaseException | None) -> Iterator[str]:
    for depth in range(MAX_CAUSES):
        if error is None:
            return
        said = f": {error.strerror}" if isinstance(error, OSError) and error.strerror else ""
        yield f"{'Caused by ' * bool(depth)}{type(error).__name__}{said}\n"
        yield from traceback.format_tb(error.__traceback__)
        error = error.__cause__ or error.__context__


@lru_cache(maxsize=1)
def _clock(second: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(second))

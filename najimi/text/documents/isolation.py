"""Parses documents in a child process, under a cap on its memory and time.

A file from outside can make a parser spin, swell or crash. Then only the child is lost.
"""

import atexit
import gzip
import hashlib
import io
import json
import math
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from typing import IO, Any, cast

from najimi.errors import InputError, UnavailableError
from najimi.text.documents.blocks import Blocks, load_block
from najimi.text.limits import DEFAULT_LIMITS, MEGABYTE, DocumentLimitError, Limits

WORKER = "najimi.text.documents.worker"
MAX_ALLOWANCES = 20  # Each megabyte of a file earns `max_document_seconds` again, up to so many.
IDLE_SECONDS = 10
MAX_KEPT_BYTES = 64 * MEGABYTE


class TooSlowError(Exception):
    """The caller cannot wait any longer. The files may be sound."""


class Parser:
    """Keeps what it has parsed, compressed, since a corpus is read more than once.

    `patience` is the most seconds to spend on all documents together.
    """

    def __init__(self, limits: Limits = DEFAULT_LIMITS, patience: float = math.inf) -> None:
        self.limits, self._patience = limits, patience
        self._kept: dict[tuple[str, bytes], bytes | InputError] = {}
        self._kept_bytes = 0

    def blocks(self, format: str, data: bytes) -> Blocks:
        key = format, hashlib.sha256(data).digest()
        result = self._kept.get(key) or self._parse(format, data)
        size = len(result) if isinstance(result, bytes) else 0
        if key not in self._kept and self._kept_bytes + size <= MAX_KEPT_BYTES:
            self._kept[key], self._kept_bytes = result, self._kept_bytes + size
        if isinstance(result, InputError):
            raise result
        with gzip.open(io.BytesIO(result)) as lines:
            yield from map(load_block, lines)

    def _parse(self, format: str, data: bytes) -> bytes | InputError:
        allowed = self.limits.max_document_seconds * min(1 + len(data) / MEGABYTE, MAX_ALLOWANCES)
        if (seconds := min(allowed, self._patience)) <= 0:
            raise TooSlowError
        request = {"format": format, "seconds": seconds, "limits": asdict(self.limits)}
        child, started = _idle.take() or _Child(), time.monotonic()
        try:
            reply, body = child.exchange(request, data)
        except BaseException:
            child.end()
            raise
        finally:
            self._patience -= (elapsed := time.monotonic() - started)
        if reply is None or reply.get("exhausted"):
            child.end()
            if seconds <= elapsed and seconds < allowed:
                raise TooSlowError
            return self._out_of_time(seconds) if elapsed >= seconds else self._out_of_memory()
        _idle.put(child)
        if "error" in reply:
            return (DocumentLimitError if reply["limit"] else InputError)(
                reply["error"], reply["cause"], **reply["params"]
            )
        return body

    def _out_of_time(self, seconds: float) -> DocumentLimitError:
        return DocumentLimitError(
            f"The file was not read within {seconds:,.0f} seconds. Split it, or save it as text.",
            "file_too_complex",
        )

    def _out_of_memory(self) -> DocumentLimitError:
        return DocumentLimitError(
            f"The file is damaged, or needs more than {self.limits.max_document_memory:,} bytes "
            "of memory to read. Split it, or save it as text.",
            "file_too_complex",
        )


def send(stream: IO[bytes], facts: dict[str, Any], body: bytes = b"") -> None:
    stream.write(json.dumps(facts | {"size": len(body)}).encode() + b"\n")
    stream.write(body)
    stream.flush()


def receive(stream: IO[bytes]) -> tuple[dict[str, Any] | None, bytes]:
    """No facts, if the other process has ended."""
    if not (line := stream.readline()).endswith(b"\n"):
        return None, b""
    facts = json.loads(line)
    body = stream.read(facts["size"])
    return (facts, body) if len(body) == facts["size"] else (None, b"")


class _Child:
    """It ends when its input closes, so it does not outlive this process."""

    def __init__(self) -> None:
        # -P keeps modules in the working directory from being imported. openpyxl imports NumPy,
        # whose threads would each reserve memory under the cap.
        shared = {
            "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
            "OPENBLAS_NUM_THREADS": "1",
        }
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", WORKER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | shared,
        )
        self._input = cast(IO[bytes], self.process.stdin)
        self._output = cast(IO[bytes], self.process.stdout)
        if receive(self._output)[0] is None:
            self.end()
            raise UnavailableError(
                f"The reader of documents did not start. Run `python -m {WORKER}` to see why.",
                "reader_missing",
            )

    def exchange(self, request: dict[str, Any], data: bytes) -> tuple[dict[str, Any] | None, bytes]:
        deadline = threading.Timer(request["seconds"], self.process.kill)
        deadline.daemon = True
        deadline.start()
        try:
            send(self._input, request, data)
            return receive(self._output)
        except OSError:
            return None, b""
        finally:
            deadline.cancel()

    def end(self) -> None:
        self.process.kill()
        with suppress(OSError):
            self._input.close()
        self._output.close()
        self.process.wait()


class _Idle:
    """One child waits a little for the next document, since starting takes longer than most do."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._lock = threading.Lock()
        self._child: _Child | None = None
        self._expiry: threading.Timer | None = None

    def take(self) -> _Child | None:
        child = self._swap(None)
        if child and child.process.poll() is not None:
            child.end()
            return None
        return child

    def put(self, child: _Child | None = None) -> None:
        if other := self._swap(child):
            other.end()

    def _swap(self, child: _Child | None) -> _Child | None:
        with self._lock:
            if self._expiry:
                self._expiry.cancel()
            if child:
                self._expiry = threading.Timer(IDLE_SECONDS, self.put)
                self._expiry.daemon = True
                self._expiry.start()
            other, self._child = self._child, child
        return other


_idle = _Idle()
atexit.register(_idle.put)
if hasattr(os, "register_at_fork"):  # Two processes must not write to one child.
    os.register_at_fork(after_in_child=_idle.forget)

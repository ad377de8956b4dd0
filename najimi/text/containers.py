"""Opens gzip, bzip2, xz and zip, by their content and never by their name."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from najimi.errors import InputError
from najimi.text.limits import LimitError, Limits, too_large

CHUNK = 1 << 16
MAX_LAYERS = 3
ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")

_COMPRESSORS: dict[tuple[bytes, ...], Callable[[IO[bytes]], Any]] = {
    (b"\x1f\x8b",): gzip.open,
    tuple(b"BZh%d1AY" % level for level in range(1, 10)): bz2.open,
    (b"\xfd7zXZ\x00",): lzma.open,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
# zipfile reports a password, an unknown method and a bad name with these.
_UNSUPPORTED = (RuntimeError, ValueError, OverflowError)
_ENCRYPTED, _UTF8_NAMES = 0x1, 0x800


class _Meter(io.RawIOBase):
    """Counts decompressed bytes against the limit, and names damage as such."""

    def __init__(self, stream: IO[bytes], source: "Source") -> None:
        self._stream = stream
        self._source = source
        self._position = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _naming_damage():
            data = self._stream.read(len(buffer))
        self._position += len(data)
        self._source.size = max(self._source.size, self._position)
        if self._source.bytes_before + self._position > self._source.limits.max_bytes:
            raise too_large(self._source.limits.max_bytes)
        buffer[: len(data)] = data
        return len(data)


@dataclass
class Source:
    """One file's bytes, which can be read any number of times. `name` is its path in a zip."""

    name: str
    open_raw: Callable[[], IO[bytes]]
    limits: Limits
    bytes_before: int = 0
    size: int = 0

    @contextmanager
    def open(self) -> Iterator[io.BufferedReader]:
        with ExitStack() as stack:
            with _naming_damage(*_UNSUPPORTED):
                stream = stack.enter_context(self.open_raw())
            for _ in range(MAX_LAYERS + 1):
                buffered: io.BufferedReader = io.BufferedReader(_Meter(stream, self), CHUNK)
                head = buffered.peek(1)
                openers = [f for magic, f in _COMPRESSORS.items() if head.startswith(magic)]
                if not openers:
                    yield buffered
                    return
                stream = stack.enter_context(openers[0](buffered))
            raise InputError("The file is compressed many times over. Decompress it first.")

    def head(self, size: int = CHUNK) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def chunks(self) -> Iterator[bytes]:
        with self.open() as stream:
            yield from iter(partial(stream.read, CHUNK), b"")

    def whole(self) -> bytes:
        data = self.head(self.limits.max_bytes_in_memory + 1)
        if len(data) > self.limits.max_bytes_in_memory:
            raise too_large(self.limits.max_bytes_in_memory)
        return data


def sources(path: Path, limits: Limits) -> Iterator[Source]:
    """The file itself or, for a zip, its members by name. A workbook counts as one file."""
    whole = Source("", lambda: path.open("rb"), limits)
    with path.open("rb") as file:
        zipped = file.read(4) in ZIP_MAGIC
    if not zipped:
        yield whole
        return
    with open_zip(path) as archive:
        if "[Content_Types].xml" in archive.namelist() or "mimetype" in archive.namelist():
            yield whole
            return
        used = 0
        for member in _members(archive, limits):
            source = Source(_name(member), partial(archive.open, member), limits, used)
            yield source
            used += source.size


def open_zip(file: Path | IO[bytes]) -> AbstractContextManager[zipfile.ZipFile]:
    with _naming_damage(*_UNSUPPORTED):
        return zipfile.ZipFile(file)


def _members(archive: zipfile.ZipFile, limits: Limits) -> list[zipfile.ZipInfo]:
    members = [member for member in archive.infolist() if not _is_clutter(member.filename)]
    if len(members) > limits.max_files:
        raise LimitError(
            f"The zip holds {len(members):,} files, and the limit is {limits.max_files:,}. "
            "Join them, or split the zip."
        )
    if sum(member.file_size for member in members) > limits.max_bytes:
        raise too_large(limits.max_bytes)
    if any(member.flag_bits & _ENCRYPTED for member in members):
        raise InputError("The zip is protected by a password. Save it without one.")
    return sorted(members, key=_name)


def _is_clutter(name: str) -> bool:
    path = PurePosixPath(name)
    hidden = path.name.startswith(".") or path.name in ("", "Thumbs.db", "desktop.ini")
    return hidden or name.endswith("/") or "__MACOSX" in path.parts


def _name(member: zipfile.ZipInfo) -> str:
    """Japanese Windows writes names in CP932 and macOS in UTF-8, neither saying so."""
    if not member.flag_bits & _UTF8_NAMES:
        for encoding in ("utf-8", "cp932"):
            try:
                return member.filename.encode("cp437").decode(encoding)
            except UnicodeError:
                continue
    return member.filename


@contextmanager
def _naming_damage(*more: type[Exception]) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE + more as error:
        raise InputError(
            f"The compressed file is damaged or cut short ({error}). "
            "Compress it again with gzip or zip, and send all of it."
        ) from error

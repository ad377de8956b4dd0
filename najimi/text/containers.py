"""Opens folders, and gzip, bzip2, xz and zip by their content and never by their name."""

import bz2
import gzip
import io
import lzma
import os
import re
import shutil
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from najimi.errors import InputError
from najimi.text.limits import (
    DocumentLimitError,
    LimitError,
    Limits,
    damaged_document,
    too_large,
    too_large_to_hold,
)

CHUNK = 1 << 16
MAX_LAYERS = 3  # Of compression, and of zips in zips.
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
# Where each part of an office document's zip is listed.
_MANIFESTS = ("[Content_Types].xml", "META-INF/manifest.xml")
# The name of a zip's first member starts at byte 30.
_DOCUMENT_PART = re.compile(
    rb".{30}(?:\[Content_Types]|_rels/|docProps/|word/|xl/|ppt/|mimetype)", re.DOTALL
)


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
            raise InputError(
                "The file is compressed many times over. Decompress it first.", "archive_not_read"
            )

    def head(self, size: int = CHUNK) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def chunks(self) -> Iterator[bytes]:
        with self.open() as stream:
            yield from iter(partial(stream.read, CHUNK), b"")

    def whole(self) -> bytes:
        data = self.head(self.limits.max_bytes_in_memory + 1)
        if len(data) > self.limits.max_bytes_in_memory:
            raise too_large_to_hold(self.limits.max_bytes_in_memory)
        return data


def sources(path: Path | bytes | Mapping[str, Path], limits: Limits) -> Iterator[Source]:
    """The file itself or else, by name, each file of a zip, a folder or a mapping.

    An office document counts as one file. A member that cannot be opened says why once it is read.
    Of a file that is given as bytes, nothing is written to disk.
    """
    walk = _Walk(limits, is_in_memory=isinstance(path, bytes))
    if isinstance(path, bytes) or (isinstance(path, Path) and not path.is_dir()):
        with io.BytesIO(path) if isinstance(path, bytes) else path.open("rb") as file:
            whole = Source("", partial(_open_file, path), limits)
            yield from walk.unpacked(whole, file, 1) if file.read(4) in ZIP_MAGIC else [whole]
        return
    for name, member in (files_in(path) if isinstance(path, Path) else path).items():
        yield from walk.member(name, partial(_open_file, member), 1)


def files_in(folder: Path) -> dict[str, Path]:
    """By their paths within it, without hidden files such as those of .git."""
    found = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not _is_clutter(name)]
        for file in (Path(parent, name) for name in names if not _is_clutter(name)):
            if file.is_file():
                found[file.relative_to(folder).as_posix()] = file
    return dict(sorted(found.items()))


def bundle(files: Iterable[tuple[str, IO[bytes]]], target: Path | IO[bytes]) -> None:
    """Write named files as one zip, and close each. Names only label them, and may repeat."""
    with zipfile.ZipFile(target, "w") as archive, warnings.catch_warnings(action="ignore"):
        for name, file in files:
            # A file that was named is read, even where its name would pass for a hidden one's.
            parts = (
                part.lstrip(".~") for part in name.encode(errors="replace").decode().split("/")
            )
            member = "/".join(filter(None, parts)) or "file"
            with file, archive.open(member, "w", force_zip64=True) as copy:
                shutil.copyfileobj(file, copy)


@dataclass
class _Walk:
    """Counts files and bytes across all zips, so that nesting them gets around no limit."""

    limits: Limits
    is_in_memory: bool = False
    files: int = 0
    used: int = 0

    def unpacked(self, whole: Source, file: IO[bytes], depth: int) -> Iterator[Source]:
        try:
            opened = open_zip(file)
        except InputError as error:
            # Whoever sent a document does not know that it is a zip.
            raise damaged_document() if _DOCUMENT_PART.match(whole.head(100)) else error from None
        with opened as archive:
            if not set(_MANIFESTS).isdisjoint(archive.namelist()):
                yield whole
                return
            self.used, whole.size = self.used + whole.size, 0
            for member in _members(archive, self.limits):
                name = f"{whole.name}/{_name(member)}" if whole.name else _name(member)
                yield from self.member(name, partial(_open_member, archive, member), depth + 1)

    def member(self, name: str, open_raw: Callable[[], IO[bytes]], depth: int) -> Iterator[Source]:
        self.files += 1
        _check_count(self.files, self.limits)
        if self.used > self.limits.max_bytes:
            raise too_large(self.limits.max_bytes)
        source = Source(name, open_raw, self.limits, self.used)
        try:
            if source.head(4) not in ZIP_MAGIC:
                yield source
            elif depth > MAX_LAYERS:
                raise DocumentLimitError(
                    f"It is more than {MAX_LAYERS} zips deep. Unzip it first.", "archive_not_read"
                )
            elif self.is_in_memory:
                yield from self.unpacked(source, io.BytesIO(source.whole()), depth)
            else:
                with tempfile.TemporaryFile() as copy:  # A zip is read from its end.
                    copy.writelines(source.chunks())
                    yield from self.unpacked(source, copy, depth)
        except InputError as error:
            if spoils_archive(error):
                raise
            yield Source(name, partial(_refuse, error), self.limits)
        self.used += source.size


def spoils_archive(error: InputError) -> bool:
    """Whether a member's fault is a limit on all the files together."""
    return isinstance(error, LimitError) and not isinstance(error, DocumentLimitError)


def _refuse(error: InputError) -> IO[bytes]:
    raise error


def _open_file(path: Path | bytes) -> IO[bytes]:
    if isinstance(path, bytes):
        return io.BytesIO(path)
    try:
        return path.open("rb")
    except OSError as error:
        raise InputError(f"It cannot be read ({error.strerror}). Check its permissions.") from error


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & _ENCRYPTED:
        raise InputError(
            "The zip is protected by a password. Save it without one.", "file_has_password"
        )
    return archive.open(member)


def open_zip(file: Path | IO[bytes]) -> AbstractContextManager[zipfile.ZipFile]:
    with _naming_damage(*_UNSUPPORTED):
        return zipfile.ZipFile(file)


def _members(archive: zipfile.ZipFile, limits: Limits) -> list[zipfile.ZipInfo]:
    members = [member for member in archive.infolist() if not _is_clutter(member.filename)]
    _check_count(len(members), limits)
    if sum(member.file_size for member in members) > limits.max_bytes:
        raise too_large(limits.max_bytes)
    return sorted(members, key=_name)


def _check_count(files: int, limits: Limits) -> None:
    if files > limits.max_files:
        raise LimitError(
            f"There are more than {limits.max_files:,} files. Join them, or send them in parts.",
            "too_many_files",
            limit=limits.max_files,
        )


def _is_clutter(name: str) -> bool:
    """~$ starts the lock file of a document that is open in Office."""
    parts = PurePosixPath(name).parts
    hidden = any(part[0] == "." and part != ".." for part in parts) or "__MACOSX" in parts
    if hidden or not parts or name.endswith("/"):
        return True
    return parts[-1].startswith("~$") or parts[-1] in ("Thumbs.db", "desktop.ini")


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
            "Compress it again with gzip or zip, and send all of it.",
            "file_damaged",
        ) from error

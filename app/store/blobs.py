"""Immutable files, in a folder or wherever fsspec can reach.

A key is a kind, a random part and the SHA-256 of the content. The random part means that a deleted
key never comes back, so a deletion that arrives late can do no harm. Release 0.1.0 gave model
files none. `ledger.py` decides when a file is stored and deleted.
"""

import os
import secrets
import shutil
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from weakref import WeakValueDictionary

from app.settings import Settings
from app.store.remote import Remote
from najimi.errors import DamagedFileError
from najimi.lm.arrayfile import DIGEST_LENGTH, digest_of

PARTIAL = ".writing-"


def new_key(kind: str, digest: str) -> str:
    return f"{kind}/{secrets.token_hex(8)}-{digest}"


def digest_in(key: str | Path) -> str:
    """Of a key, or of a file that is named by its key or by its hash."""
    return str(key)[-DIGEST_LENGTH:]


class Blobs:
    """Any call may wait for the network, so make none in a transaction."""

    def __init__(self, settings: Settings) -> None:
        self._folder = settings.data_dir / "blobs"
        self._remote: Remote | None = None
        self._checked: dict[str, tuple[int, int]] = {}
        self._fetching: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._lock = threading.Lock()
        if settings.blob_url:
            remote = Remote(settings.blob_url, settings.stall_seconds)
            if remote.is_folder:
                self._folder = Path(remote.root)
            else:
                self._remote, self._folder = remote, settings.data_dir / "cache" / "blobs"

    def put(self, key: str, source: Path) -> None:
        """Durable on return. A damaged copy under the same key is replaced."""
        if source == self._folder / key:
            return
        if self._remote:
            self._remote.upload(source, key)
        if not self._is_sound(key):
            with _placing(self._folder / key) as partial:
                shutil.copyfile(source, partial)

    def path(self, key: str) -> Path:
        """A local file, checked against its hash."""
        if self._remote and not self._is_sound(key):
            self._fetch(self._remote, key)
        if not self._is_sound(key):
            raise DamagedFileError(
                f"The stored file {key} is missing or damaged. Restore it from a backup, or "
                "import the version or upload the corpus again.",
                "stored_file_damaged",
            )
        return self._folder / key

    def delete(self, key: str) -> None:
        self._checked.pop(key, None)
        (self._folder / key).unlink(missing_ok=True)
        if self._remote:
            self._remote.delete(key)

    def local(self) -> dict[str, Path]:
        """By key, the files on this machine. With remote storage, they are only copies."""
        paths = self._folder.glob("*/[0-9a-f]*")
        return {path.relative_to(self._folder).as_posix(): path for path in paths}

    def partial(self) -> list[Path]:
        """Files that are being written, or whose writer was killed."""
        return list(self._folder.glob(f"*/{PARTIAL}*"))

    @property
    def is_remote(self) -> bool:
        return self._remote is not None

    def _fetch(self, remote: Remote, key: str) -> None:
        """Those who want the same file share one download."""
        with self._lock:
            turn = self._fetching.setdefault(key, threading.Lock())
        with turn, suppress(FileNotFoundError):
            if not self._is_sound(key):
                with _placing(self._folder / key) as partial:
                    remote.download(key, partial)

    def _is_sound(self, key: str) -> bool:
        path = self._folder / key
        try:
            status = path.stat()
            stamp = status.st_mtime_ns, status.st_size
            if self._checked.get(key) != stamp and digest_of(path) != digest_in(key):
                return False
        except FileNotFoundError:
            return False
        self._checked[key] = stamp
        return True


@contextmanager
def _placing(target: Path) -> Iterator[Path]:
    """A path to write to, so that the target is whole or absent even after a power cut."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=PARTIAL) as scratch:
        yield (partial := Path(scratch, "blob"))
        flush(partial)
        partial.replace(target)
    flush(target.parent)


def flush(path: Path) -> None:
    # Windows cannot open a folder, and flushes only a file that is open for writing.
    is_folder = path.is_dir()
    if is_folder and sys.platform == "win32":
        return
    descriptor = os.open(path, os.O_RDONLY if is_folder else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)

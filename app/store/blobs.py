"""Immutable files, in a folder or wherever fsspec can reach.

A key ends in the SHA-256 of the content. Model files are shared by the versions that have the
same content; any other blob has a random part in its key, and so exactly one owner.
"""

import errno
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from app.settings import Settings
from najimi.errors import DamagedFileError, NajimiError, UnavailableError
from najimi.lm.arrayfile import digest_of

DIGEST_LENGTH = 64
# Left to itself, the S3 client tries for minutes while a request waits.
S3_CLIENT = {"connect_timeout": 5, "read_timeout": 30, "retries": {"total_max_attempts": 2}}


def model_key(path: Path) -> str:
    """The key of a model file, which is already named by its hash."""
    return f"models/{path.name}"


class Blobs:
    def __init__(self, settings: Settings) -> None:
        self._folder = settings.data_dir / "blobs"
        self._remote: Any = None
        self._checked: dict[str, tuple[int, int]] = {}
        if settings.blob_url:
            filesystem, self._root = _open_url(settings.blob_url)
            if "file" in filesystem.protocol:
                self._folder = Path(self._root)
            else:
                self._remote, self._folder = filesystem, settings.data_dir / "cache" / "blobs"

    def add(self, kind: str, source: Path) -> str:
        """Store a copy for one owner, and give its key."""
        key = f"{kind}/{secrets.token_hex(8)}-{digest_of(source)}"
        self.put(key, source)
        return key

    def put(self, key: str, source: Path) -> None:
        """Durable on return. A damaged copy under the same key is replaced."""
        if self._remote is not None:
            with _reaching():
                if not self._remote.exists(f"{self._root}/{key}"):
                    self._remote.put_file(str(source), f"{self._root}/{key}")
        if not self._is_sound(key):
            _place(source, self._folder / key)

    def path(self, key: str) -> Path:
        """A local file, checked against its hash."""
        if self._remote is not None and not self._is_sound(key):
            self._fetch(key)
        if not self._is_sound(key):
            raise DamagedFileError(
                f"The stored file {key} is missing or damaged. Restore it from a backup, or "
                "import the version or upload the corpus again."
            )
        return self._folder / key

    def delete(self, *keys: str | None) -> None:
        for key in filter(None, keys):
            self._checked.pop(key, None)
            (self._folder / key).unlink(missing_ok=True)
            if self._remote is not None:
                with _reaching(), suppress(FileNotFoundError):
                    self._remote.rm_file(f"{self._root}/{key}")

    def copies(self) -> dict[str, Path]:
        """This machine's copies of remote blobs, by key. Any of them can be fetched again."""
        paths = self._folder.glob("*/*") if self._remote is not None else ()
        return {path.relative_to(self._folder).as_posix(): path for path in paths}

    def _fetch(self, key: str) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self._folder) as scratch, suppress(FileNotFoundError):
            with _reaching(), suppress(FileNotFoundError):
                self._remote.get_file(f"{self._root}/{key}", f"{scratch}/blob")
            _place(Path(scratch, "blob"), self._folder / key)

    def _is_sound(self, key: str) -> bool:
        path = self._folder / key
        try:
            status = path.stat()
        except FileNotFoundError:
            return False
        stamp = status.st_mtime_ns, status.st_size
        if self._checked.get(key) != stamp and digest_of(path) != key[-DIGEST_LENGTH:]:
            return False
        self._checked[key] = stamp
        return True


def _open_url(url: str) -> tuple[Any, str]:
    import fsspec  # Slow to load, and the default folder does without it.

    # Other machines write too, so no listing stays true.
    options = {"use_listings_cache": False, "config_kwargs": S3_CLIENT} if url[:2] == "s3" else {}
    try:
        filesystem, root = fsspec.url_to_fs(url, **options)
    except (ValueError, ImportError) as error:
        raise NajimiError(
            f"NAJIMI_BLOB_URL cannot be used: {error}. For S3, install Najimi's extra `s3`."
        ) from error
    return filesystem, root.rstrip("/")


@contextmanager
def _reaching() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # Each of fsspec's back ends has errors of its own.
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise UnavailableError(
            f"The blob storage did not answer as it should ({type(error).__name__}). Try again "
            "shortly, or check NAJIMI_BLOB_URL, its credentials, and that the bucket exists."
        ) from error


def _place(source: Path, target: Path) -> None:
    """Copy so that the target is whole or absent, even after a power cut."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".writing-") as scratch:
        partial = Path(shutil.copyfile(source, Path(scratch, "blob")))
        flush(partial)
        partial.replace(target)
    flush(target.parent)


def flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)

"""Blob storage on another machine. No call waits long for a server that has stopped answering."""

import asyncio
import errno
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from najimi.errors import NajimiError, UnavailableError

S3_OPTIONS = {
    "skip_instance_cache": True,  # A cached client would keep the endpoint that it first read.
    "use_listings_cache": False,  # Other machines write too, so no listing stays true.
    "config_kwargs": {"connect_timeout": 5, "retries": {"total_max_attempts": 1}},
}
# Each part that arrives is a sign of life, so they are small.
S3_PARTS = {"chunksize": 8 << 20, "max_concurrency": 2}
# After a stall, calls fail at once for this share of the wait. Those in line then do not add up.
REST_SHARE = 0.1


class Remote:
    def __init__(self, url: str, stall_seconds: float) -> None:
        import fsspec  # Slow to load, and the default folder does without it.

        is_s3 = url.startswith("s3")
        try:
            self._files, root = fsspec.url_to_fs(url, **(S3_OPTIONS if is_s3 else {}))
        except (ValueError, ImportError) as error:
            raise NajimiError(
                f"NAJIMI_BLOB_URL cannot be used: {error}. For S3, install Najimi's extra `s3`."
            ) from error
        self.root: str = root.rstrip("/")
        self.is_folder = "file" in self._files.protocol
        self._parts = S3_PARTS if is_s3 else {}
        self._stall_seconds, self._rest_until = stall_seconds, 0.0

    def upload(self, source: Path, key: str) -> None:
        with self._reaching():
            self._call("put_file", str(source), f"{self.root}/{key}", **self._parts)

    def download(self, key: str, target: Path) -> None:
        """The target is left absent if there is no such key."""
        with self._reaching(), suppress(FileNotFoundError):
            self._call("get_file", f"{self.root}/{key}", str(target), **self._parts)

    def delete(self, key: str) -> None:
        with self._reaching(), suppress(FileNotFoundError):
            self._call("rm_file", f"{self.root}/{key}")

    def _call(self, name: str, *paths: str, **options: Any) -> None:
        if not self._files.async_impl:
            getattr(self._files, name)(*paths, **options)
        elif time.monotonic() < self._rest_until:
            raise TimeoutError
        else:
            call = self._watched(name, *paths, **options)
            asyncio.run_coroutine_threadsafe(call, self._files.loop).result()

    async def _watched(self, name: str, *paths: str, **options: Any) -> None:
        """One deadline over the retries of s3fs and botocore, put off by any progress.

        Their own timeouts multiply, and do not cover a server that stops reading an upload.
        """
        from fsspec.callbacks import Callback

        def put_off(*_: object) -> None:
            if not deadline.expired():
                deadline.reschedule(self._files.loop.time() + self._stall_seconds)

        if name != "rm_file":
            options["callback"] = Callback(hooks={"progress": put_off})
        try:
            async with asyncio.timeout(self._stall_seconds) as deadline:
                await getattr(self._files, f"_{name}")(*paths, **options)
        except TimeoutError:
            self._rest_until = time.monotonic() + REST_SHARE * self._stall_seconds
            raise

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # Each of fsspec's back ends has errors of its own.
            if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise
            raise UnavailableError(
                f"The blob storage did not answer as it should ({type(error).__name__}). Try again "
                "shortly, or check NAJIMI_BLOB_URL, its credentials, and that the bucket exists.",
                "storage_away",
            ) from error

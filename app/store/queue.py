"""Tells workers that a job is waiting. The database holds the job; a lost message only delays it.

This uses Huey's storage alone, because its task layer pickles.
"""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from huey.storage import RedisStorage, SqliteStorage
from redis import ConnectionPool, RedisError

from app.settings import Settings
from najimi.errors import NajimiError, UnavailableError

FORMAT_VERSION = 1
NAME = "najimi"
REDIS_TIMEOUT_SECONDS = 2


class QueueError(UnavailableError):
    """The queue cannot be reached just now."""


class Queue:
    def __init__(self, settings: Settings) -> None:
        self._storage = _open_storage(settings)

    def put(self, job_id: str) -> None:
        with _reaching():
            self._storage.enqueue(json.dumps({"version": FORMAT_VERSION, "job": job_id}).encode())

    def take(self) -> str | None:
        with _reaching():
            message = self._storage.dequeue()
        return None if message is None else _job_in(message)

    def waiting(self) -> set[str | None]:
        with _reaching():
            return set(map(_job_in, self._storage.enqueued_items()))

    def close(self) -> None:
        self._storage.close()


def _open_storage(settings: Settings) -> Any:
    if not settings.redis_url:
        return SqliteStorage(NAME, filename=str(settings.data_dir / "queue.db"), timeout=30)
    return RedisStorage(NAME, blocking=False, connection_pool=redis_pool(settings.redis_url))


def redis_pool(url: str) -> ConnectionPool:
    try:
        return ConnectionPool.from_url(
            url,
            socket_timeout=REDIS_TIMEOUT_SECONDS,
            socket_connect_timeout=REDIS_TIMEOUT_SECONDS,
        )
    except ValueError as error:
        raise NajimiError(f"NAJIMI_REDIS_URL cannot be used: {error}") from error


def _job_in(message: bytes) -> str | None:
    try:
        return str(json.loads(message)["job"])
    except (ValueError, LookupError, TypeError):
        return None


@contextmanager
def _reaching() -> Iterator[None]:
    try:
        yield
    except (RedisError, sqlite3.Error) as error:
        raise QueueError(f"The job queue cannot be reached: {error}") from error

"""Tells workers that a job is waiting. The database holds the job; a lost message only delays it.

This uses Huey's storage alone, because its task layer pickles.
"""

import json
import sqlite3
from collections.abc import Callable
from typing import Any

from huey.storage import RedisStorage, SqliteStorage
from redis import ConnectionPool, RedisError

from app.settings import Settings
from app.store.disposable import remove_if_damaged
from najimi.errors import NajimiError, UnavailableError

FORMAT_VERSION = 1
NAME = "najimi"
TIMEOUT_SECONDS = 2


class QueueError(UnavailableError):
    """The queue cannot be reached just now."""


class Queue:
    def __init__(self, settings: Settings) -> None:
        self._file = settings.data_dir / "queue.db"
        self._storage: Any = None  # The file is opened when it is first needed.
        if settings.redis_url:
            pool = redis_pool(settings.redis_url)
            self._storage = RedisStorage(NAME, blocking=False, connection_pool=pool)

    def put(self, job_id: str) -> None:
        message = json.dumps({"version": FORMAT_VERSION, "job": job_id}).encode()
        self._use(lambda storage: storage.enqueue(message))

    def take(self) -> str | None:
        message = self._use(lambda storage: storage.dequeue())
        return None if message is None else _job_in(message)

    def waiting(self) -> set[str | None]:
        return set(map(_job_in, self._use(lambda storage: storage.enqueued_items())))

    def close(self) -> None:
        if storage := self._storage:
            storage.close()

    def _use(self, action: Callable[[Any], Any]) -> Any:
        try:
            try:
                return action(self._opened())
            except sqlite3.Error as error:
                self.close()
                self._storage = None
                if not remove_if_damaged(self._file, error):
                    raise
                return action(self._opened())
        except (RedisError, sqlite3.Error, OSError) as error:
            raise QueueError(f"The job queue cannot be reached: {error}") from error

    def _opened(self) -> Any:
        storage = self._storage or SqliteStorage(NAME, str(self._file), timeout=TIMEOUT_SECONDS)
        self._storage = storage
        return storage


def redis_pool(url: str) -> ConnectionPool:
    try:
        return ConnectionPool.from_url(
            url,
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS,
        )
    except ValueError as error:
        raise NajimiError(f"NAJIMI_REDIS_URL cannot be used: {error}") from error


def _job_in(message: bytes) -> str | None:
    try:
        return str(json.loads(message)["job"])
    except (ValueError, LookupError, TypeError):
        return None

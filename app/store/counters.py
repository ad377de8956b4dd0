"""Counters that all processes share, and that start again from zero when their window ends."""

import logging
import sqlite3
import time
from contextlib import closing
from typing import NamedTuple

from redis import Redis, RedisError

from app.settings import Settings
from app.store.disposable import remove_if_damaged
from app.store.queue import NAME, TIMEOUT_SECONDS, redis_pool

FORMAT_VERSION = 1
RETRY_SECONDS = 5

_TABLE = "CREATE TABLE IF NOT EXISTS counters (name TEXT PRIMARY KEY, total INTEGER, ends REAL)"

log = logging.getLogger(__name__)


class Count(NamedTuple):
    total: int
    seconds_left: float


class Counters:
    """In Redis for the whole deployment, or in a file for this machine.

    While Redis is down the file is used, and while that cannot be written, this process's memory.
    """

    def __init__(self, settings: Settings) -> None:
        url = settings.redis_url
        self._redis = Redis(connection_pool=redis_pool(url)) if url else None
        self._file = settings.data_dir / f"counters-{FORMAT_VERSION}.db"
        self._redis_due = self._file_due = 0.0
        self._own: dict[str, tuple[int, float]] = {}

    def add(self, name: str, amount: int, window: int) -> Count:
        """A window of so many seconds opens with the first addition."""
        if self._redis and time.monotonic() >= self._redis_due:
            try:
                return _add_in_redis(self._redis, name, amount, window)
            except RedisError as error:
                self._redis_due = time.monotonic() + RETRY_SECONDS
                log.warning("Each machine counts requests alone until Redis is back: %s", error)
        if time.monotonic() >= self._file_due:
            try:
                return self._add_in_sound_file(name, amount, window)
            except (sqlite3.Error, OSError) as error:
                self._file_due = time.monotonic() + RETRY_SECONDS
                log.warning(
                    "Each process counts requests alone until %s can be written: %s",
                    self._file.name,
                    error,
                )
        return self._add_in_memory(name, amount, window)

    def are_shared(self) -> bool:
        """Whether counting works as it was set up. This tries it."""
        self.add("probe", 1, 1)
        return time.monotonic() >= (self._redis_due if self._redis else self._file_due)

    def _add_in_sound_file(self, name: str, amount: int, window: int) -> Count:
        try:
            return self._add_in_file(name, amount, window)
        except sqlite3.Error as error:
            if not remove_if_damaged(self._file, error):
                raise
            return self._add_in_file(name, amount, window)

    def _add_in_file(self, name: str, amount: int, window: int) -> Count:
        """In SQL that any SQLite has: with PostgreSQL as the database, an old one is allowed."""
        now = time.time()
        with closing(sqlite3.connect(self._file, TIMEOUT_SECONDS)) as connection, connection:
            run = connection.execute
            run("PRAGMA synchronous = OFF")
            run(_TABLE)
            run("DELETE FROM counters WHERE ends <= ?", [now])
            # The clock may have gone back.
            run("UPDATE counters SET ends = min(ends, ?) WHERE name = ?", [now + window, name])
            run("INSERT OR IGNORE INTO counters VALUES (?, 0, ?)", [name, now + window])
            run("UPDATE counters SET total = total + ? WHERE name = ?", [amount, name])
            total, ends = run("SELECT total, ends FROM counters WHERE name = ?", [name]).fetchone()
        return Count(total, ends - now)

    def _add_in_memory(self, name: str, amount: int, window: int) -> Count:
        now = time.monotonic()
        total, ends = self._own.get(name, (0, now))
        if ends <= now:
            total, ends = 0, now + window
        self._own[name] = total + amount, ends
        return Count(total + amount, ends - now)


def _add_in_redis(redis: Redis, name: str, amount: int, window: int) -> Count:
    key = f"{NAME}.counter.{FORMAT_VERSION}.{name}"
    with redis.pipeline() as transaction:
        transaction.set(key, 0, ex=window, nx=True)
        transaction.incrby(key, amount)
        transaction.pttl(key)
        _, total, milliseconds = transaction.execute()
    if milliseconds > 1000 * window:  # Its clock has gone back.
        redis.expire(key, window)
    return Count(total, min(milliseconds / 1000, window))

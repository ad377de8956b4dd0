"""Counters that all processes share, and that start again from zero when their window ends."""

import logging
import sqlite3
import time
from contextlib import closing, suppress
from typing import NamedTuple

from redis import Redis, RedisError

from app.settings import Settings
from app.store.queue import NAME, redis_pool

FORMAT_VERSION = 1
REDIS_RETRY_SECONDS = 5

_TABLE = "CREATE TABLE IF NOT EXISTS counters (name TEXT PRIMARY KEY, total INTEGER, ends REAL)"
_ADD = """
    INSERT INTO counters VALUES (:name, :amount, :ends)
    ON CONFLICT (name) DO UPDATE SET total = total + :amount RETURNING total, ends
"""

log = logging.getLogger(__name__)


class Count(NamedTuple):
    total: int
    seconds_left: float


class Counters:
    """In Redis for the whole deployment. Without it, or while it is down, for this machine."""

    def __init__(self, settings: Settings) -> None:
        url = settings.redis_url
        self._redis = Redis(connection_pool=redis_pool(url)) if url else None
        self._redis_due = 0.0
        self._file = settings.data_dir / f"counters-{FORMAT_VERSION}.db"

    def add(self, name: str, amount: int, window: int) -> Count:
        """A window of so many seconds opens with the first addition."""
        if self._redis and time.monotonic() >= self._redis_due:
            try:
                return _add_in_redis(self._redis, name, amount, window)
            except RedisError as error:
                self._redis_due = time.monotonic() + REDIS_RETRY_SECONDS
                log.warning("Each machine counts requests alone until Redis is back: %s", error)
        with suppress(sqlite3.Error):
            return self._add_in_file(name, amount, window)
        return Count(amount, window)  # Better an uncounted conversion than none on a full disk.

    def _add_in_file(self, name: str, amount: int, window: int) -> Count:
        now = time.time()
        with closing(sqlite3.connect(self._file)) as connection, connection:
            connection.execute("PRAGMA synchronous = OFF")
            connection.execute(_TABLE)
            connection.execute("DELETE FROM counters WHERE ends <= ?", [now])
            values = {"name": name, "amount": amount, "ends": now + window}
            ((total, ends),) = connection.execute(_ADD, values).fetchall()
        return Count(total, ends - now)


def _add_in_redis(redis: Redis, name: str, amount: int, window: int) -> Count:
    key = f"{NAME}.counter.{FORMAT_VERSION}.{name}"
    with redis.pipeline() as transaction:
        transaction.set(key, 0, ex=window, nx=True)
        transaction.incrby(key, amount)
        transaction.pttl(key)
        _, total, milliseconds = transaction.execute()
    return Count(total, milliseconds / 1000)

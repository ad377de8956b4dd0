"""Single queries for the conversion path."""

import asyncio
import sqlite3
import sys
import threading
from typing import TYPE_CHECKING, Any

from sqlalchemy import ClauseElement
from sqlalchemy.exc import DBAPIError

from app.store.database import Database

if TYPE_CHECKING:
    from app.store.postgres import BatchedQuery


class Lookup:
    """One query, compiled once. On SQLite it skips the pool, and takes a few microseconds."""

    def __init__(self, database: Database, query: ClauseElement) -> None:
        self._database = database
        compiled = query.compile(database.engine)
        self._sql, self._names = str(compiled), getattr(compiled, "positiontup", None) or []
        self._local = threading.local()
        self._batched: BatchedQuery | None = None

    def first(self, **values: str | None) -> tuple[Any, ...] | None:
        if self._database.is_sqlite:
            rows = (
                self._connection().execute(self._sql, [values[n] for n in self._names]).fetchall()
            )
        else:
            try:
                rows = self._ask_server(values)
            except DBAPIError as error:
                if not error.connection_invalidated:
                    raise
                rows = self._ask_server(values)  # It has restarted since the connection was made.
        return tuple(rows[0]) if rows else None

    async def first_async(self, **values: str | None) -> tuple[Any, ...] | None:
        """For the event loop, which it never holds up for the network."""
        if self._database.is_sqlite:
            return self.first(**values)
        if sys.platform == "win32":  # Psycopg cannot use its event loop.
            return await asyncio.to_thread(self.first, **values)
        self._batched = self._batched or self._batch()
        return await self._batched.first(values)

    def close(self) -> None:
        if self._batched:
            self._batched.close()

    def _batch(self) -> "BatchedQuery":
        from app.store.postgres import BatchedQuery

        engine = self._database.engine
        _, options = engine.dialect.create_connect_args(engine.url)
        return BatchedQuery(self._sql, options, self._database.reply_seconds)

    def _ask_server(self, values: dict[str, str | None]) -> list[Any]:
        with self._database.quick_engine.connect() as connection:
            return list(connection.exec_driver_sql(self._sql, values))

    def _connection(self) -> sqlite3.Connection:
        connection: sqlite3.Connection | None = getattr(self._local, "connection", None)
        if connection is None:
            path, wait = self._database.engine.url.database or "", self._database.lock_seconds
            connection = self._local.connection = sqlite3.connect(path, timeout=wait)
        return connection

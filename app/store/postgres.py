"""What PostgreSQL needs beyond SQLAlchemy. Importing this needs the extra `postgres`."""

import asyncio
from collections.abc import Mapping, Sequence
from typing import Any

import psycopg
from psycopg.abc import PQGen
from psycopg.pq import TransactionStatus

from najimi.errors import UnavailableError

Values = Mapping[str, str | None]
Found = tuple[Any, ...] | None

POLL_SECONDS = 1.0
THRESHOLD, DEFAULT_THRESHOLD = "prepare_threshold", 5

_BACKEND_PID = "SELECT pg_backend_pid()"


class Connection(psycopg.Connection[Any]):
    """Gives up on a frozen server. Its kernel still answers, so no TCP timeout would."""

    patience: float | None = None

    def wait(
        self, gen: PQGen[Any], interval: float = POLL_SECONDS, timeout: float | None = None
    ) -> Any:
        try:
            return super().wait(gen, interval, timeout or self.patience)
        except psycopg.OperationalError:
            if self.pgconn.transaction_status == TransactionStatus.ACTIVE:
                self.pgconn.finish()
            raise


def connect(given: Sequence[Any], options: Mapping[str, Any], patience: float) -> Connection:
    connection = Connection.connect(*given, **_with_threshold(options))
    connection.patience = patience
    if THRESHOLD not in options:
        _prepare_if_direct(connection, connection.execute(_BACKEND_PID).fetchone())
        connection.commit()
    return connection


def _with_threshold(options: Mapping[str, Any]) -> dict[str, Any]:
    """A URL gives it as text."""
    given = str(options.get(THRESHOLD, ""))
    return {**options, THRESHOLD: int(given) if given.isdecimal() else None}


def _prepare_if_direct(connection: psycopg.BaseConnection[Any], process: Found) -> None:
    """A pooler such as PgBouncer may send each transaction to another process, which lacks what the
    last one prepared. It shows itself by greeting its clients with a process id of its own making.
    """
    if process == (connection.info.backend_pid,):
        connection.prepare_threshold = DEFAULT_THRESHOLD


class _AsyncConnection(psycopg.AsyncConnection[Any]):
    patience: float | None = None

    async def wait(
        self, gen: PQGen[Any], interval: float = POLL_SECONDS, timeout: float | None = None
    ) -> Any:
        return await super().wait(gen, interval, timeout or self.patience)


class BatchedQuery:
    """One query from the event loop, on one connection, for all the callers that are waiting.

    A caller never joins a batch that has been sent, so it sees all that was committed before it
    asked. Callers with the same values share a row.
    """

    def __init__(self, sql: str, connect: Mapping[str, Any], patience: float) -> None:
        self._sql, self._connect, self._patience = sql, connect, patience
        self._cursor: psycopg.AsyncCursor[Any] | None = None
        self._waiting: dict[tuple[tuple[str, str | None], ...], list[asyncio.Future[Found]]] = {}
        self._sender: asyncio.Task[None] | None = None

    def first(self, values: Values) -> "asyncio.Future[Found]":
        loop = asyncio.get_running_loop()
        answer: asyncio.Future[Found] = loop.create_future()
        self._waiting.setdefault(tuple(values.items()), []).append(answer)
        if self._sender is None or self._sender.done():
            self._sender = loop.create_task(self._send_all())
        return answer

    def close(self) -> None:
        if self._cursor:
            self._cursor.connection.pgconn.finish()
            self._cursor = None

    async def _send_all(self) -> None:
        while self._waiting:
            batch, self._waiting = self._waiting, {}
            try:
                rows = await self._ask_again_if_dropped([dict(values) for values in batch])
            except Exception as error:
                self._fail([answer for answers in batch.values() for answer in answers], error)
            else:
                for answers, row in zip(batch.values(), rows, strict=True):
                    for answer in answers:
                        if not answer.done():
                            answer.set_result(row)

    def _fail(self, answers: "list[asyncio.Future[Found]]", error: Exception) -> None:
        self.close()
        if isinstance(error, psycopg.OperationalError):
            error = UnavailableError(
                "The database is unreachable or busy. Try again shortly.", "storage_away"
            )
        for answer in answers:
            if not answer.done():
                answer.set_exception(error)

    async def _ask_again_if_dropped(self, batch: list[Values]) -> list[Found]:
        if self._cursor:
            try:
                return await self._ask(self._cursor, batch)
            except psycopg.OperationalError:
                self.close()  # The server may have restarted since the connection was made.
        connection = await _AsyncConnection.connect(
            **_with_threshold(self._connect), autocommit=True
        )
        connection.patience = self._patience
        if THRESHOLD not in self._connect:
            _prepare_if_direct(
                connection, await (await connection.execute(_BACKEND_PID)).fetchone()
            )
        self._cursor = connection.cursor()
        return await self._ask(self._cursor, batch)

    async def _ask(self, cursor: psycopg.AsyncCursor[Any], batch: list[Values]) -> list[Found]:
        if len(batch) == 1:
            await cursor.execute(self._sql, batch[0])
            return [await cursor.fetchone()]
        await cursor.executemany(self._sql, batch, returning=True)  # Still one round trip.
        return [await cursor.fetchone() async for _ in cursor.results()]

"""Transactions, migrations, and single queries for the conversion path."""

import errno
import logging
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock
from sqlalchemy import (
    URL,
    ClauseElement,
    Connection,
    Engine,
    create_engine,
    event,
    func,
    inspect,
    make_url,
    select,
)
from sqlalchemy.exc import ArgumentError, DBAPIError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session

from app.settings import Settings
from najimi.errors import NajimiError

MIGRATIONS = Path(__file__).parents[2] / "migrations"
BUSY_SECONDS = 30
ADVISORY_LOCK = 0x6E616A696D69
REVISION_TABLE = "alembic_version"
# A server that has vanished from the network is noticed in seconds, not minutes.
POSTGRES_OPTIONS = {"connect_timeout": "5", "tcp_user_timeout": "15000", "keepalives_idle": "10"}
POSTGRES_DISK_FULL = "53100"
# The database is unreachable, busy or full: no fault of the request or the job.
OUTAGES = (OperationalError, InterfaceError, PoolTimeoutError, sqlite3.OperationalError)

log = logging.getLogger(__name__)


class Database:
    def __init__(self, settings: Settings) -> None:
        self._lock_file = settings.data_dir / "migration.lock"
        try:
            url = _url(settings)
            self.is_sqlite = url.get_backend_name() == "sqlite"
            self.engine = _engine(url, pool_pre_ping=True, pool_size=5, max_overflow=35)
            # For single reads: no ping, no BEGIN and no ROLLBACK, so one round trip, not four.
            self.quick_engine = _engine(url, isolation_level="AUTOCOMMIT", max_overflow=0)
        except (ArgumentError, ImportError, ValueError) as error:
            raise NajimiError(
                f"NAJIMI_DATABASE_URL cannot be used: {error}. Give postgresql://USER@HOST/NAME, "
                "and install Najimi's extra `postgres`."
            ) from error
        self.place = url.database if self.is_sqlite else f"{url.host or ''}/{url.database}"
        if self.is_sqlite:
            event.listen(self.engine, "connect", _configure_sqlite)

    def read(self) -> Session:
        """Rows stay readable after the session closes."""
        return Session(self.engine, expire_on_commit=False)

    @contextmanager
    def write(self, *, exclusive: bool = False) -> Iterator[Session]:
        """A transaction. Exclusive ones run one at a time, so what they check stays true.

        Use that wherever something gains or loses a dependant. In SQLite every writer is alone.
        """
        with self.read() as session, session.begin():
            if self.is_sqlite:
                session.connection().exec_driver_sql("BEGIN IMMEDIATE")
            elif exclusive:
                session.execute(select(func.pg_advisory_xact_lock(ADVISORY_LOCK)))
            yield session

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """Every read sees the same moment, and writers carry on meanwhile."""
        with self.engine.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def altering(self) -> Iterator[Connection]:
        """A transaction for changing the schema, which one process holds at a time."""
        # Switching a new SQLite file to WAL does not wait for others, hence the file lock too.
        with FileLock(self._lock_file), self.write(exclusive=True) as session:
            yield session.connection()

    def migrate(self) -> None:
        with self.altering() as connection:
            upgrade(connection)

    def close(self) -> None:
        self.engine.dispose()
        self.quick_engine.dispose()


def is_disk_full(error: BaseException) -> bool:
    cause = getattr(error, "orig", error)
    return (
        getattr(cause, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        or getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or getattr(cause, "sqlstate", None) == POSTGRES_DISK_FULL
    )


def schema_revision(connection: Connection) -> str | None:
    """None for a database that Najimi has never used."""
    if not inspect(connection).has_table(REVISION_TABLE):
        return None
    return connection.exec_driver_sql(f"SELECT version_num FROM {REVISION_TABLE}").scalar()


def upgrade(connection: Connection, revision: str | None = None) -> None:
    """Migrate to a revision, by default the latest. A migration's file begins with its revision."""
    revision = revision or max(path.name[:4] for path in MIGRATIONS.glob("versions/[0-9]*.py"))
    if schema_revision(connection) == revision:
        return
    from alembic import command, config, util  # Slow to load, and most starts never need it.

    options = config.Config(attributes={"connection": connection})
    options.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    try:
        command.upgrade(options, revision)
    except util.CommandError as error:
        raise NajimiError(
            f"The data was written by a later release ({error}). Upgrade Najimi."
        ) from error
    log.info("Migrated the database to revision %s.", revision)


class Lookup:
    """One query, compiled once. On SQLite it skips the pool, and takes a few microseconds."""

    def __init__(self, database: Database, query: ClauseElement) -> None:
        self._database = database
        compiled = query.compile(database.engine)
        self._sql, self._names = str(compiled), getattr(compiled, "positiontup", None) or []
        self._local = threading.local()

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

    def _ask_server(self, values: dict[str, str | None]) -> list[Any]:
        with self._database.quick_engine.connect() as connection:
            return list(connection.exec_driver_sql(self._sql, values))

    def _connection(self) -> sqlite3.Connection:
        connection: sqlite3.Connection | None = getattr(self._local, "connection", None)
        if connection is None:
            path = self._database.engine.url.database or ""
            connection = self._local.connection = sqlite3.connect(path, timeout=BUSY_SECONDS)
        return connection


def _url(settings: Settings) -> URL:
    if not settings.database_url:
        return URL.create("sqlite", database=str(settings.data_dir / "najimi.db"))
    url = make_url(settings.database_url)
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg", query=POSTGRES_OPTIONS | dict(url.query))
    if url.drivername != "sqlite" or url.database in (None, "", ":memory:"):
        raise ValueError("only PostgreSQL and SQLite files are supported")
    return url


def _engine(url: URL, **options: Any) -> Engine:
    # Parameters are users' text, and errors end up in logs.
    return create_engine(url, hide_parameters=True, **options)


def _configure_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # `write` begins transactions itself.
    connection.execute(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000}")
    connection.execute("PRAGMA secure_delete = ON")  # Erased text must not stay in free pages.
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")

"""Connections, transactions and migrations."""

import errno
import logging
import math
import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock
from sqlalchemy import (
    URL,
    Connection,
    Engine,
    ExceptionContext,
    create_engine,
    event,
    func,
    inspect,
    make_url,
    select,
)
from sqlalchemy.exc import ArgumentError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session

from app.settings import Settings
from najimi.errors import NajimiError

MIGRATIONS = Path(__file__).parents[2] / "migrations"
MIN_SQLITE = (3, 35)  # For RETURNING.
QUICK_CONNECTIONS = 2
SQLITE_CONNECTIONS = 80  # One for each of a server's threads.
# In units of NAJIMI_STALL_SECONDS. A stalled transaction is ended before those who wait for its
# locks give up, and they give up before the server is taken for dead.
LOCK_WAIT, REPLY_WAIT = 1.5, 2
ADVISORY_LOCK = 0x6E616A696D69
REVISION_TABLE = "alembic_version"
# A server that has vanished from the network is noticed in seconds, not minutes.
POSTGRES_OPTIONS = {"connect_timeout": "5", "tcp_user_timeout": "15000", "keepalives_idle": "10"}
POSTGRES_DISK_FULL, POSTGRES_STALLED = "53100", "25P03"
# The database is unreachable, busy or full: no fault of the request or the job.
OUTAGES = (OperationalError, InterfaceError, PoolTimeoutError, sqlite3.OperationalError)

_LIMITS = "SET LOCAL idle_in_transaction_session_timeout = {}; SET LOCAL lock_timeout = {}"

log = logging.getLogger(__name__)


class Database:
    def __init__(self, settings: Settings) -> None:
        self._lock_file = settings.data_dir / "migration.lock"
        self._stall_seconds = settings.stall_seconds
        self.lock_seconds = LOCK_WAIT * settings.stall_seconds
        self.reply_seconds = REPLY_WAIT * settings.stall_seconds
        try:
            url = _url(settings)
            self.is_sqlite = url.get_backend_name() == "sqlite"
            size = SQLITE_CONNECTIONS if self.is_sqlite else settings.database_pool_size
            self.engine = self._engine(url, size, pool_pre_ping=True)
            # For single reads: no ping, no BEGIN and no ROLLBACK, so one round trip, not four.
            self.quick_engine = self._engine(url, QUICK_CONNECTIONS, isolation_level="AUTOCOMMIT")
        except (ArgumentError, ImportError, ValueError) as error:
            raise NajimiError(
                f"NAJIMI_DATABASE_URL cannot be used: {error}. Give postgresql://USER@HOST/NAME, "
                "and install Najimi's extra `postgres`."
            ) from error
        self.file = Path(url.database or "")  # Only SQLite has one.
        # It is there for as long as SQLite's files may hold text that was erased.
        self.scrub_marker = Path(f"{self.file}-erased")
        self.place = url.database if self.is_sqlite else f"{url.host or ''}/{url.database}"
        if self.is_sqlite:
            _require_recent_sqlite()

    def read(self) -> Session:
        """Rows stay readable after the session closes."""
        return Session(self.engine, expire_on_commit=False)

    @contextmanager
    def write(self, *, exclusive: bool = False) -> Iterator[Session]:
        """A transaction. Exclusive ones run one at a time, so what they check stays true.

        Use that wherever something gains or loses a dependant. In SQLite every writer is alone.
        Wait for nothing else inside it: PostgreSQL ends a transaction that stalls, so that a
        paused process cannot keep its locks.
        """
        with self.read() as session, session.begin():
            if not self.is_sqlite:
                waits = self._stall_seconds, self.lock_seconds
                limits = _LIMITS.format(*(math.ceil(1000 * seconds) for seconds in waits))
                session.connection().exec_driver_sql(limits)
            self._begin(session.connection(), exclusive)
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
        """A transaction for changing the schema: one process at a time, for as long as it takes."""
        # Switching a new SQLite file to WAL does not wait for others, hence the file lock too.
        with FileLock(self._lock_file), self.engine.connect() as connection:
            if not self.is_sqlite:
                _require_utf8(connection)
                driver: Any = connection.connection.driver_connection
                driver.patience = None
                connection.detach()
            with connection.begin():
                self._begin(connection, exclusive=True)
                yield connection

    def migrate(self) -> None:
        with FileLock(self._lock_file), self.engine.connect() as connection:
            if not self.is_sqlite:
                _require_utf8(connection)
            if schema_revision(connection) == latest_revision():
                return  # Without the lock, which a stalled process may hold.
        with self.altering() as connection:
            upgrade(connection)

    def close(self) -> None:
        self.engine.dispose()
        self.quick_engine.dispose()

    def _begin(self, connection: Connection, exclusive: bool) -> None:
        if self.is_sqlite:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        elif exclusive:
            connection.execute(select(func.pg_advisory_xact_lock(ADVISORY_LOCK)))

    def _engine(self, url: URL, size: int, **options: Any) -> Engine:
        options |= {"pool_size": size, "max_overflow": 0, "pool_timeout": self.lock_seconds}
        # Parameters are users' text, and errors end up in logs.
        engine = create_engine(url, hide_parameters=True, **options)
        if self.is_sqlite:
            event.listen(engine, "connect", self._configure_sqlite)
        else:
            event.listen(engine, "do_connect", self._connect_to_postgres)
            event.listen(engine, "handle_error", _as_outage)
        return engine

    def _configure_sqlite(self, connection: sqlite3.Connection, _: object) -> None:
        connection.isolation_level = None  # `write` begins transactions itself.
        connection.execute(f"PRAGMA busy_timeout = {math.ceil(1000 * self.lock_seconds)}")
        connection.execute("PRAGMA secure_delete = ON")  # Erased text must not stay in free pages.
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {pragma}")

    def _connect_to_postgres(self, _: object, __: object, given: Any, options: Any) -> Any:
        from app.store import postgres

        return postgres.connect(given, options, self.reply_seconds)


def is_disk_full(error: BaseException) -> bool:
    cause = getattr(error, "orig", error)
    return (
        getattr(cause, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        or getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or getattr(cause, "sqlstate", None) == POSTGRES_DISK_FULL
    )


def is_read_only(error: BaseException) -> bool:
    cause = getattr(error, "orig", error)
    code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
    is_refused = getattr(cause, "errno", None) in (errno.EROFS, errno.EACCES, errno.EPERM)
    return is_refused or code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)


def schema_revision(connection: Connection) -> str | None:
    """None for a database that Najimi has never used."""
    if not inspect(connection).has_table(REVISION_TABLE):
        return None
    return connection.exec_driver_sql(f"SELECT version_num FROM {REVISION_TABLE}").scalar()


def latest_revision() -> str:
    """A migration's file begins with its revision."""
    return max(path.name[:4] for path in MIGRATIONS.glob("versions/[0-9]*.py"))


def upgrade(connection: Connection, revision: str | None = None) -> None:
    revision = revision or latest_revision()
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


def _url(settings: Settings) -> URL:
    if not settings.database_url:
        return URL.create("sqlite", database=str(settings.data_dir / "najimi.db"))
    url = make_url(settings.database_url)
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        options = POSTGRES_OPTIONS | dict(url.query) | {"client_encoding": "utf8"}
        threshold = str(options.get("prepare_threshold", 0))
        if not re.fullmatch(r"\d{1,9}|none", threshold, re.IGNORECASE):
            raise ValueError("prepare_threshold must be a number, or none")
        return url.set(drivername="postgresql+psycopg", query=options)
    if url.drivername != "sqlite" or url.database in (None, "", ":memory:"):
        raise ValueError("only PostgreSQL and SQLite files are supported")
    return url


def _as_outage(failure: ExceptionContext) -> Exception | None:
    """Psycopg calls it an internal error when PostgreSQL ends a transaction that stalled."""
    cause = failure.original_exception
    if getattr(cause, "sqlstate", None) == POSTGRES_STALLED:
        return OperationalError(None, None, cause, connection_invalidated=True)
    return None


def _require_recent_sqlite() -> None:
    if sqlite3.sqlite_version_info < MIN_SQLITE:
        raise NajimiError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and Najimi needs "
            f"{'.'.join(map(str, MIN_SQLITE))} or later. Use a Python with a later one, such as "
            "conda's or uv's, or set NAJIMI_DATABASE_URL to a PostgreSQL database."
        )


def _require_utf8(connection: Connection) -> None:
    driver: Any = connection.connection.driver_connection
    if (encoding := driver.info.parameter_status("server_encoding")) != "UTF8":
        raise NajimiError(
            f"The database's encoding is {encoding}, and Najimi needs UTF8. Make another with "
            "`CREATE DATABASE najimi_utf8 ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0`, and "
            "name it in NAJIMI_DATABASE_URL. `najimi backup` and `najimi restore` move any data."
        )

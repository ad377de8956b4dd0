"""Transactions, migrations, and single queries for the conversion path."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock
from sqlalchemy import URL, CompoundSelect, Select, create_engine, event, func, select
from sqlalchemy.exc import ArgumentError
from sqlalchemy.orm import Session

from app.errors import NajimiError
from app.settings import Settings

MIGRATIONS = Path(__file__).parents[2] / "migrations"
BUSY_SECONDS = 30
ADVISORY_LOCK = 0x6E616A696D69


class Database:
    def __init__(self, settings: Settings) -> None:
        self._lock_file = settings.data_dir / "migration.lock"
        default = URL.create("sqlite", database=str(settings.data_dir / "najimi.db"))
        try:
            self.engine = create_engine(
                settings.database_url or default,
                pool_pre_ping=True,
                max_overflow=40,
                hide_parameters=True,  # They are users' text, and errors end up in logs.
            )
        except (ArgumentError, ImportError) as error:
            raise NajimiError(
                f"NAJIMI_DATABASE_URL cannot be used: {error}. "
                "Give a SQLAlchemy URL, and install its driver."
            ) from error
        self.is_sqlite = self.engine.dialect.name == "sqlite"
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

    def migrate(self) -> None:
        from alembic import command, config, util  # Slow to load, and job runners never need it.

        # Switching a new SQLite file to WAL does not wait for others, hence the file lock too.
        with FileLock(self._lock_file), self.write(exclusive=True) as session:
            options = config.Config(attributes={"connection": session.connection()})
            options.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
            try:
                command.upgrade(options, "head")
            except util.CommandError as error:
                raise NajimiError(
                    f"The database was written by a later release ({error}). Upgrade Najimi."
                ) from error

    def close(self) -> None:
        self.engine.dispose()


class Lookup:
    """One query, compiled once. On SQLite it skips the pool, and takes a few microseconds."""

    def __init__(self, database: Database, query: Select[Any] | CompoundSelect[Any]) -> None:
        self._database, self._query = database, query
        compiled = query.compile(database.engine)
        self._sql, self._names = str(compiled), compiled.positiontup or []
        self._local = threading.local()

    def first(self, **values: str | None) -> tuple[Any, ...] | None:
        if self._database.is_sqlite:
            rows = (
                self._connection().execute(self._sql, [values[n] for n in self._names]).fetchall()
            )
        else:
            with self._database.engine.connect() as connection:
                rows = list(connection.execute(self._query, values))
        return tuple(rows[0]) if rows else None

    def _connection(self) -> sqlite3.Connection:
        connection: sqlite3.Connection | None = getattr(self._local, "connection", None)
        if connection is None:
            path = self._database.engine.url.database or ""
            connection = self._local.connection = sqlite3.connect(path, timeout=BUSY_SECONDS)
        return connection


def _configure_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # `write` begins transactions itself.
    connection.execute(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000}")
    connection.execute("PRAGMA secure_delete = ON")  # Erased text must not stay in free pages.
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")

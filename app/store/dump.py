"""Tables as lines of JSON, which read the same into SQLite and PostgreSQL.

Tables are reflected from the database, not taken from the code, so that a later release can dump
and load an earlier one's schema.
"""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import islice
from typing import Any

import orjson
from sqlalchemy import Connection, DateTime, MetaData, Table, select

from app.store.database import REVISION_TABLE
from app.store.tables import LedgerRow

ROWS_AT_A_TIME = 2_000


def tables(connection: Connection) -> list[Table]:
    """Each comes after those that it refers to."""
    metadata = MetaData()
    metadata.reflect(connection)
    # The ledger is about one deployment's files, and a copy must not act on it.
    left_out = REVISION_TABLE, LedgerRow.__tablename__
    return [table for table in metadata.sorted_tables if table.name not in left_out]


def blob_keys(connection: Connection) -> set[str]:
    """Every blob that a row needs. The name of a column that holds a key ends in `blob`."""
    columns = (c for table in tables(connection) for c in table.columns if c.name.endswith("blob"))
    return {key for column in columns for key in connection.scalars(select(column)) if key}


def dump(connection: Connection, table: Table) -> Iterator[bytes]:
    query = select(table).order_by(*table.primary_key).execution_options(yield_per=ROWS_AT_A_TIME)
    names = [str(column.name) for column in table.columns]
    options = orjson.OPT_NAIVE_UTC | orjson.OPT_APPEND_NEWLINE
    for row in connection.execute(query):
        yield orjson.dumps(dict(zip(names, row, strict=True)), option=options)


def load(connection: Connection, table: Table, lines: Iterable[bytes]) -> None:
    times = [column.name for column in table.columns if isinstance(column.type, DateTime)]
    rows = (_parse(line, times) for line in lines)
    if links := [key.parent.name for key in table.foreign_keys if key.references(table)]:
        # Ids sort by age only as well as the machines' clocks agree: a parent may come late.
        linked = list(rows)
        _insert(connection, table, (row | dict.fromkeys(links) for row in linked))
        for row in linked:
            this = table.update().where(*(c == row[c.name] for c in table.primary_key))
            connection.execute(this.values({link: row[link] for link in links}))
    else:
        _insert(connection, table, rows)


def _insert(connection: Connection, table: Table, rows: Iterator[dict[str, Any]]) -> None:
    while batch := list(islice(rows, ROWS_AT_A_TIME)):
        connection.execute(table.insert(), batch)


def _parse(line: bytes, times: list[str]) -> dict[str, Any]:
    row: dict[str, Any] = orjson.loads(line)
    return row | {n: datetime.fromisoformat(row[n]).astimezone(UTC) for n in times if row[n]}

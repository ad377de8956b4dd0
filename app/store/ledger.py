"""Keeps the blobs and the rows in step, with no network call inside a transaction.

A file is *held* in the ledger, then stored, and the transaction that names it ends the hold. The
transaction that stops naming it *releases* it, and it is deleted afterwards. So wherever a process
dies, the ledger lists what it left, and nothing is deleted that this database did not store.

A hold lapses in time, and its transaction then fails. Safety needs no clocks to agree.
"""

import logging
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

from sqlalchemy import Select, delete, select, update
from sqlalchemy.orm import Session

from app.store.blobs import Blobs, digest_in, new_key
from app.store.database import OUTAGES, Database
from app.store.tables import LedgerRow, Row, new_id, now
from najimi.errors import UnavailableError
from najimi.lm.arrayfile import digest_of

KEYS_AT_A_TIME = 500
_FAILURES = (UnavailableError, OSError, *OUTAGES)

log = logging.getLogger(__name__)


class Staging:
    """Files for one transaction. Add them before it, and call `keep` in it."""

    def __init__(self, database: Database, blobs: Blobs, hold_seconds: float) -> None:
        self._database, self._blobs, self._hold = database, blobs, timedelta(seconds=hold_seconds)
        self.held: dict[str, str] = {}  # Keys, by the ids of their holds.
        self.is_kept = False

    def add(self, kind: str, source: Path) -> str:
        """Store a copy for one owner, and give its key."""
        key = new_key(kind, digest_of(source))
        with self._database.write() as session:
            self._hold_key(session, key)
        self._blobs.put(key, source)
        return key

    def share(self, source: Path, kind: str = "models") -> str:
        """Store it under the key that other versions have for it, if any, which repairs theirs."""
        digest = digest_in(source) if kind == "models" else digest_of(source)
        with self._database.write(exclusive=True) as session:
            same = (query.where(query.selected_columns[0].endswith(digest)) for query in _needs())
            known = (key for query in same for key in session.scalars(query.limit(1)))
            key = next(known, None) or new_key(kind, digest)
            self._hold_key(session, key)
        self._blobs.put(key, source)
        return key

    def keep(self, session: Session) -> None:
        """The transaction must be exclusive if any file is shared."""
        mine = delete(LedgerRow).where(LedgerRow.id.in_(self.held), LedgerRow.until.is_not(None))
        if len(session.scalars(mine.returning(LedgerRow.id)).all()) < len(self.held):
            raise UnavailableError(
                "Storing the files took longer than NAJIMI_RECLAIM_SECONDS, so nothing was kept. "
                "Try again, or raise that setting.",
                "storage_away",
            )
        self.is_kept = True

    def _hold_key(self, session: Session, key: str) -> None:
        session.add(hold := LedgerRow(id=new_id("hld"), key=key, until=now() + self._hold))
        self.held[hold.id] = key


class Ledger:
    def __init__(self, database: Database, blobs: Blobs, hold_seconds: float) -> None:
        self._database, self._blobs, self._hold_seconds = database, blobs, hold_seconds

    @contextmanager
    def staging(self) -> Iterator[Staging]:
        """Files that end up with no row are deleted: at once, or after an outage by `reclaim`."""
        staging = Staging(self._database, self._blobs, self._hold_seconds)
        try:
            yield staging
        except Exception as error:
            if not isinstance(error, (UnavailableError, *OUTAGES)):
                self._abandon(staging)
            raise
        if not staging.is_kept:
            self._abandon(staging)

    def release(self, session: Session, *keys: str | None) -> list[str]:
        """For the transaction that stops naming these. Give the result to `discard` afterwards."""
        released = list(filter(None, keys))
        session.add_all(LedgerRow(id=new_id("rel"), key=key) for key in released)
        return released

    def discard(self, keys: Collection[str]) -> None:
        """Delete released files now if that can be done. The rows are gone, so it is no error."""
        with _postponing():
            self._reclaim(keys)

    def reclaim(self) -> None:
        """Delete all that was released, or held by a process that never finished."""
        due = LedgerRow.until.is_(None) | (LedgerRow.until < now())
        with self._database.read() as session:
            keys = session.scalars(select(LedgerRow.key).where(due).distinct()).all()
        for start in range(0, len(keys), KEYS_AT_A_TIME):
            self._reclaim(keys[start : start + KEYS_AT_A_TIME])

    def _reclaim(self, keys: Collection[str]) -> None:
        chosen = LedgerRow.key.in_(keys)
        with self._database.write(exclusive=True) as session:
            # This waits for a transaction that is ending the same hold, so its rows show below.
            lapse = update(LedgerRow).where(chosen, LedgerRow.until < now()).values(until=None)
            session.execute(lapse)
            released = select(LedgerRow).where(chosen, LedgerRow.until.is_(None))
            rows = session.scalars(released).all()
            same = (query.where(query.selected_columns[0].in_(keys)) for query in _needs())
            needed = {key for query in same for key in session.scalars(query)}
        # Only a needed key can gain a row or a hold, so these stay unneeded for good.
        for key in {row.key for row in rows} - needed:
            self._blobs.delete(key)
        with self._database.write() as session:
            session.execute(delete(LedgerRow).where(LedgerRow.id.in_([row.id for row in rows])))

    def _abandon(self, staging: Staging) -> None:
        if staging.held:
            with _postponing():
                with self._database.write() as session:
                    session.execute(delete(LedgerRow).where(LedgerRow.id.in_(staging.held)))
                    keys = self.release(session, *staging.held.values())
                self._reclaim(keys)


def _needs() -> list[Select[str]]:
    """Queries for the keys in use. Holds come first: a key moves from a hold to a row."""
    columns = (column for table in Row.metadata.sorted_tables for column in table.columns)
    named = [select(column) for column in columns if column.name.endswith("blob")]
    return [select(LedgerRow.key).where(LedgerRow.until.is_not(None)), *named]


@contextmanager
def _postponing() -> Iterator[None]:
    try:
        yield
    except _FAILURES as error:
        log.warning("Files that nothing needs will be deleted later (%s).", type(error).__name__)

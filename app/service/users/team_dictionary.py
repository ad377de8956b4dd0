"""The team's words as this process holds them: once, for all users, and edited where they stand."""

import threading
from dataclasses import fields
from functools import cached_property

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.store.tables import Json
from app.store.user_tables import IS_VISIBLE, TEAM, EntryRow, UserRow
from najimi.adaptation.online import UserDictionary
from najimi.text.sentence import DictionaryEntry

# More new entries than this are quicker to build anew, which then takes long enough to notice.
MANY_ENTRIES = 5_000
POLL_SECONDS = 0.01
ENTRIES = select(*(getattr(EntryRow, each.name) for each in fields(DictionaryEntry))).where(
    IS_VISIBLE
)


class TeamDictionary:
    def __init__(self) -> None:
        self.revision: str | None = None
        self._epoch, self._last_entry = "", 0
        self._lock, self._is_rebuilding = threading.Lock(), False

    @cached_property
    def words(self) -> UserDictionary:
        """Made late: a dictionary loads compiled code, which most commands can do without."""
        return UserDictionary()

    def catch_up(self, session: Session, revision: str | None) -> None:
        """While one request builds a large import into it, the others go on with the old words."""
        while self.revision != revision and not self._is_rebuilding:
            session.connection()  # Before the lock, whose holder must not wait for the pool.
            if self._lock.acquire(timeout=POLL_SECONDS):
                try:
                    return self._read(session)
                finally:
                    self._is_rebuilding = False
                    self._lock.release()
        return None

    def _read(self, session: Session) -> None:
        row = session.get(UserRow, TEAM, populate_existing=True)
        if row is None or row.revision == self.revision:
            return
        if (edits := self._edits_since(row)) is not None:
            new = ENTRIES.filter_by(owner=TEAM).where(EntryRow.number > self._last_entry)
            added = [DictionaryEntry(*r) for r in session.execute(new.limit(MANY_ENTRIES + 1))]
        if edits is None or len(added) > MANY_ENTRIES:
            self._is_rebuilding = bool(self.revision) and row.last_entry > MANY_ENTRIES
            self.words.replace_all(read_entries(session, TEAM, 0, row.last_entry))
        else:
            # Another entry of the same reading may stand for the same word.
            removed = [DictionaryEntry(**edit["entry"]) for edit in edits]
            readings = {entry.reading for entry in removed} | {edit["reading"] for edit in edits}
            alike = ENTRIES.filter_by(owner=TEAM).where(EntryRow.reading.in_(readings))
            added += [DictionaryEntry(*r) for r in session.execute(alike)] if removed else []
            self.words.edit(removed, added)
        self.revision, self._epoch, self._last_entry = row.revision, row.entry_epoch, row.last_entry

    def _edits_since(self, row: UserRow) -> list[Json] | None:
        """None if the row no longer says what has changed."""
        epochs = [*(edit["epoch"] for edit in row.entry_edits), row.entry_epoch]
        if self._epoch not in epochs:
            return None
        return row.entry_edits[epochs.index(self._epoch) :]


def read_entries(session: Session, owner: str, after: int, last: int) -> list[DictionaryEntry]:
    query = ENTRIES.where(EntryRow.owner == owner, EntryRow.number.between(after + 1, last))
    return [DictionaryEntry(*row) for row in session.execute(query.order_by(EntryRow.number))]

"""The team's roster, as this process holds it."""

import threading

from sqlalchemy import select

from app.store.database import Database
from app.store.lookup import Lookup
from app.store.tables import RosterRow
from najimi.conversion.personal_data.roster import Roster


class CurrentRoster:
    """This process's copy. Every use asks the database whether it is still the current one."""

    def __init__(self, database: Database) -> None:
        self._database, self._lookup = database, Lookup(database, select(RosterRow.id))
        self._lock = threading.Lock()
        self._held: tuple[str | None, Roster] = None, Roster()

    def get(self) -> Roster:
        (roster_id,) = self._lookup.first() or (None,)
        with self._lock:
            if roster_id != self._held[0]:
                with self._database.read() as session:
                    row = session.scalar(select(RosterRow))
                self._held = (row.id, Roster(row.names)) if row else (None, Roster())
            return self._held[1]

"""The users that this process holds in memory, brought up to date from the database on demand."""

import threading
from collections import OrderedDict
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.service.users.team_dictionary import TeamDictionary, read_entries
from app.store.database import Database
from app.store.user_tables import TEAM, EventRow, UserRow
from najimi.adaptation.online import Pins, Profile, Update, UserDictionary
from najimi.conversion.converter import Converter

ROWS_A_FETCH = 1_000


class Stamp(NamedTuple):
    """The revisions that a request read. One is None where there is no such row."""

    user: str
    user_revision: str | None
    team_revision: str | None

    @property
    def owner(self) -> str:
        """Everyone who has taught nothing shares one profile, which has the team's words."""
        return self.user if self.user_revision else TEAM


class Cursor(NamedTuple):
    """How far a user's events or entries have been read."""

    epoch: str = ""
    number: int = 0


@dataclass
class _Held:
    profile: Profile
    lock: threading.Lock = field(default_factory=threading.Lock)
    revision: str | None = ""  # The user's, which is None for one who has no row.
    events: Cursor = field(default_factory=Cursor)
    entries: Cursor = field(default_factory=Cursor)
    size: int = 0


class Profiles:
    """Those used longest ago are let go once all together take more than `capacity` bytes."""

    def __init__(self, database: Database, capacity: int) -> None:
        self._database, self._capacity = database, capacity
        self._held: OrderedDict[str, _Held] = OrderedDict()
        self._lock, self._team = threading.Lock(), TeamDictionary()
        self.size = 0

    def __len__(self) -> int:
        return len(self._held)

    def if_current(
        self, shared: Converter, stamp: Stamp, pins: Pins | None = None
    ) -> Converter | None:
        """The user's converter, unless that would mean reading the database."""
        if not stamp.user_revision:
            if stamp.user != TEAM and stamp.user in self._held:  # Erased by another process.
                self.forget(stamp.user)
            if not stamp.team_revision:
                return shared
        with self._lock:
            held = self._held.get(stamp.owner)
            if held is None or (held.revision, self._team.revision) != stamp[1:]:
                return None
            self._held.move_to_end(stamp.owner)
            profile = held.profile
        return profile.converter(shared, pins)

    def get(self, shared: Converter, stamp: Stamp, pins: Pins | None = None) -> Converter:
        if converter := self.if_current(shared, stamp, pins):
            return converter
        with self._lock:
            held = self._held.setdefault(stamp.owner, _Held(Profile(self._team.words)))
        with self._database.read() as session:
            self._team.catch_up(session, stamp.team_revision)
        with held.lock, self._database.read() as session:
            held.revision = ""
            user = session.get(UserRow, stamp.user) if stamp.user_revision else None
            _catch_up(session, held, user, self._team.words)
            converter = held.profile.converter(shared, pins)
            held.revision = user.revision if user else None
            self._account(stamp.owner, held)
        return converter

    def replayed(self, session: Session, user: UserRow, last_event: int) -> Profile:
        """A profile of the caller's own, with today's dictionaries and the events up to this."""
        team_row, held = session.get(UserRow, TEAM), _Held(Profile(self._team.words))
        self._team.catch_up(session, team_row.revision if team_row else None)
        _catch_up(session, held, user, self._team.words, last_event)
        return held.profile

    def forget(self, user: str) -> None:
        with self._lock:
            if held := self._held.pop(user, None):
                self.size -= held.size

    def _account(self, owner: str, held: _Held) -> None:
        with self._lock:
            if self._held.get(owner) is held:
                self._held.move_to_end(owner)
                size = held.profile.size
                self.size, held.size = self.size + size - held.size, size
            while self.size > self._capacity and len(self._held) > 1:
                self.size -= self._held.popitem(last=False)[1].size


def _catch_up(
    session: Session,
    held: _Held,
    user: UserRow | None,
    team: UserDictionary,
    last_event: int | None = None,
) -> None:
    """Reads no further than `user` says. A write meanwhile makes a revision that is seen later."""
    events = Cursor(user.event_epoch, user.last_event) if user else Cursor()
    events = events if last_event is None else events._replace(number=last_event)
    entries = Cursor(user.entry_epoch, user.last_entry) if user else Cursor()
    if held.events.epoch != events.epoch:
        held.profile, held.events, held.entries = Profile(team), Cursor(events.epoch), Cursor()
    if held.entries.epoch != entries.epoch:
        held.profile.reset_dictionary(team)
        held.entries = Cursor(entries.epoch)
    if user and held.entries != entries:
        held.profile.add_words(
            read_entries(session, user.name, held.entries.number, entries.number)
        )
        held.entries = entries
    if user and held.events != events:
        _learn(session, held, user, events.number)


def _learn(session: Session, held: _Held, user: UserRow, last: int) -> None:
    unread = EventRow.number.between(held.events.number + 1, last)
    query = select(EventRow.number, EventRow.lesson).where(EventRow.owner == user.name, unread)
    query = query.order_by(EventRow.number).execution_options(yield_per=ROWS_A_FETCH)
    for number, update in session.execute(query):
        held.profile.learn(Update.loads(update))
        held.events = Cursor(user.event_epoch, number)

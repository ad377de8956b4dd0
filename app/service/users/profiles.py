"""The users that this process holds in memory, brought up to date from the database on demand."""

import threading
from collections import OrderedDict
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.store.database import Database
from app.store.user_tables import TEAM, EntryRow, EventRow, UserRow
from najimi.adaptation.online import Pins, Profile, Update, UserDictionary
from najimi.conversion.converter import Converter
from najimi.text.sentence import DictionaryEntry

MAX_RECENT_ENTRIES = 200  # Team entries added to each profile before the dictionary is built anew.
ROWS_A_FETCH = 1_000
ENTRIES = select(*(getattr(EntryRow, each.name) for each in fields(DictionaryEntry)))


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

    def start_for(self, latest: "Cursor") -> int:
        return self.number if self.epoch == latest.epoch else 0


class _Team(NamedTuple):
    revision: str | None
    entries: Cursor
    dictionary: UserDictionary
    recent: list[DictionaryEntry]


@dataclass
class _Held:
    profile: Profile = field(default_factory=Profile)
    lock: threading.Lock = field(default_factory=threading.Lock)
    revisions: tuple[str | None, str | None] | None = None
    events: Cursor = field(default_factory=Cursor)
    entries: Cursor = field(default_factory=Cursor)
    team: _Team | None = None
    size: int = 0


class Profiles:
    """Those used longest ago are let go once all together take more than `capacity` bytes."""

    def __init__(self, database: Database, capacity: int) -> None:
        self._database, self._capacity = database, capacity
        self._held: OrderedDict[str, _Held] = OrderedDict()
        self._lock, self._team_lock = threading.Lock(), threading.Lock()
        self.size = 0

    @cached_property
    def _team(self) -> _Team:
        """Made late: a dictionary loads compiled code, which most commands can do without."""
        return _Team(None, Cursor(), UserDictionary(), [])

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
            if held is None or held.revisions != stamp[1:]:
                return None
            self._held.move_to_end(stamp.owner)
            profile = held.profile
        return profile.converter(shared, pins)

    def get(self, shared: Converter, stamp: Stamp, pins: Pins | None = None) -> Converter:
        if converter := self.if_current(shared, stamp, pins):
            return converter
        with self._lock:
            held = self._held.setdefault(stamp.owner, _Held())
        with held.lock, self._database.read() as session:
            session.connection()  # Before the team's lock, whose holder must not wait for the pool.
            held.revisions = None
            user = session.get(UserRow, stamp.user) if stamp.user_revision else None
            team = self._current_team(session, stamp.team_revision)
            _catch_up(session, held, user, team)
            converter = held.profile.converter(shared, pins)
            held.revisions = user.revision if user else None, team.revision
            self._account(stamp.owner, held)
        return converter

    def replayed(self, session: Session, user: UserRow, last_event: int) -> Profile:
        """A profile of the caller's own, with today's dictionaries and the events up to this."""
        team_row, held = session.get(UserRow, TEAM), _Held()
        team = self._current_team(session, team_row.revision if team_row else None)
        _catch_up(session, held, user, team, last_event)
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

    def _current_team(self, session: Session, revision: str | None) -> _Team:
        with self._team_lock:
            team = self._team
            if team.revision == revision or not (row := session.get(UserRow, TEAM)):
                return team
            latest = Cursor(row.entry_epoch, row.last_entry)
            start = team.entries.start_for(latest)
            if start and len(team.recent) + latest.number - start <= MAX_RECENT_ENTRIES:
                recent = team.recent + read_entries(session, TEAM, start, latest.number)
                self._team = _Team(row.revision, latest, team.dictionary, recent)
            else:
                dictionary = UserDictionary(read_entries(session, TEAM, 0, latest.number))
                self._team = _Team(row.revision, latest, dictionary, [])
            return self._team


def read_entries(session: Session, owner: str, after: int, last: int) -> list[DictionaryEntry]:
    query = ENTRIES.where(EntryRow.owner == owner, EntryRow.number.between(after + 1, last))
    return [DictionaryEntry(*row) for row in session.execute(query.order_by(EntryRow.number))]


def _catch_up(
    session: Session, held: _Held, user: UserRow | None, team: _Team, last_event: int | None = None
) -> None:
    """Reads no further than `user` says. A write meanwhile makes a revision that is seen later."""
    events = Cursor(user.event_epoch, user.last_event) if user else Cursor()
    events = events if last_event is None else events._replace(number=last_event)
    entries = Cursor(user.entry_epoch, user.last_entry) if user else Cursor()
    if held.events.epoch != events.epoch:
        held.profile, held.events, held.team = Profile(), Cursor(events.epoch), None
    had = held.team
    if had is None or had.dictionary is not team.dictionary or held.entries.epoch != entries.epoch:
        held.profile.reset_dictionary(team.dictionary)
        had, held.entries = team._replace(recent=[]), Cursor(entries.epoch)
    held.profile.add_words(team.recent[len(had.recent) :])
    held.team = team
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

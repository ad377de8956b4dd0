"""Adds a file's entries to a dictionary: all or none, and never in one long transaction.

A large import reserves its entries' numbers, and writes them in parts. They stay out of sight until
a last transaction deletes the reservation. One that lapses is cleared away with what it wrote.
"""

import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from sqlalchemy import delete, func, insert, select, tuple_, update
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.errors import ConflictError
from app.store.database import OUTAGES
from app.store.tables import Json, new_id, now
from app.store.user_tables import IS_VISIBLE, EntryRow, PendingImportRow, UserRow, touch
from najimi.text.limits import LimitError
from najimi.text.sentence import DictionaryEntry
from najimi.threads import pause_point

Identity = tuple[str, str, str]

ROWS_A_PART = 1_000
BETWEEN_PARTS = 0.02  # Seconds. SQLite's other writers poll, and need a gap to find.
RESERVED_FOR, POLL_SECONDS = timedelta(seconds=60), 0.5

_IDENTITY = EntryRow.reading, EntryRow.surface, EntryRow.pos


def merge(context: Context, owner: str, given: dict[Identity, DictionaryEntry]) -> int:
    """Gives the number added. A general dictionary never demotes a word of the glossary."""
    if len(given) <= ROWS_A_PART:
        with context.database.write() as session:
            user = touch(session, owner)
            fresh, promoted = _sorted_out(session, owner, given)
            append(context, session, user, fresh)
            _promote(session, user, promoted)
        return len(fresh)
    pending = _reserved(context, owner, len(given))
    try:
        with context.database.read() as session:
            fresh, promoted = _sorted_out(session, owner, given)
            _require_room(context, session, owner, len(fresh))
        return _write_in_parts(context, pending, fresh, promoted)
    except Exception:
        with suppress(*OUTAGES):  # Then it lapses instead.
            with context.database.write() as session:
                session.execute(
                    update(PendingImportRow).filter_by(id=pending.id).values(until=None)
                )
            clear_lapsed(context)
        raise


def clear_lapsed(context: Context) -> None:
    is_lapsed = PendingImportRow.until.is_(None) | (PendingImportRow.until < now())
    with context.database.read() as session:
        if not session.scalar(select(PendingImportRow.id).where(is_lapsed).limit(1)):
            return
    with context.database.write() as session:
        ended = update(PendingImportRow).where(is_lapsed).values(until=None)
        lapsed = session.scalars(ended.returning(PendingImportRow)).all()
    for pending in lapsed:
        for first in range(pending.first, pending.last + 1, ROWS_A_PART):
            part = EntryRow.number.between(first, min(first + ROWS_A_PART - 1, pending.last))
            with context.database.write() as session:
                found = delete(EntryRow).filter_by(owner=pending.owner).where(part, ~IS_VISIBLE)
                had_rows = session.scalars(found.returning(EntryRow.id)).all()
            time.sleep(BETWEEN_PARTS if had_rows else 0)
        with context.database.write() as session:
            session.execute(delete(PendingImportRow).filter_by(id=pending.id))


def append(
    context: Context, session: Session, user: UserRow, entries: list[DictionaryEntry]
) -> None:
    """A few entries that the dictionary lacks, within the caller's transaction."""
    # Numbers are never reused, so the last is a bound that spares most additions the counting.
    if user.last_entry + len(entries) > context.settings.max_dictionary_entries:
        _require_room(context, session, user.name, len(entries))
    if entries:
        session.execute(insert(EntryRow), _rows(user.name, user.last_entry + 1, entries))
        user.last_entry += len(entries)


def _require_room(context: Context, session: Session, owner: str, added: int) -> None:
    held = session.scalar(select(func.count()).where(EntryRow.owner == owner, IS_VISIBLE)) or 0
    if held + added > (most := context.settings.max_dictionary_entries):
        raise LimitError(
            f"A dictionary holds at most {most:,} entries (NAJIMI_MAX_DICTIONARY_ENTRIES), and "
            f"this one would have {held + added:,}. Delete some, or raise the limit.",
            "too_many_items",
            limit=most,
        )


def _reserved(context: Context, owner: str, count: int) -> PendingImportRow:
    """It waits for any other large import into the same dictionary."""
    while True:
        with context.database.write() as session:
            user, others = touch(session, owner), select(PendingImportRow.id).filter_by(owner=owner)
            if not session.scalar(others.where(PendingImportRow.until > now()).limit(1)):
                pending = PendingImportRow(id=new_id("imp"), owner=owner, until=_expiry())
                pending.first, pending.last = user.last_entry + 1, user.last_entry + count
                user.last_entry = pending.last
                session.add(pending)
                return pending
        time.sleep(POLL_SECONDS)
        pause_point()


def _rows(owner: str, first: int, entries: Sequence[DictionaryEntry]) -> list[Json]:
    shared = {"owner": owner, "created_at": now()}
    return [
        {"id": new_id("ent"), "number": number, "reading": entry.reading, "surface": entry.surface}
        | {"pos": entry.pos, "comment": entry.comment, "priority": entry.priority, **shared}
        for number, entry in enumerate(entries, first)
    ]


def _sorted_out(
    session: Session, owner: str, given: dict[Identity, DictionaryEntry]
) -> tuple[list[DictionaryEntry], list[str]]:
    """The entries that are new, and the ids of those that become preferred."""
    fresh, promoted = dict(given), []
    held = (
        select(EntryRow.id, EntryRow.priority, *_IDENTITY).filter_by(owner=owner).where(IS_VISIBLE)
    )
    if len(given) <= ROWS_A_PART:
        held = held.where(EntryRow.reading.in_({reading for reading, _, _ in given}))
    for entry_id, priority, reading, surface, pos in session.execute(held):
        again = fresh.pop((reading, surface, pos), None)
        if again and (priority, again.priority) == ("general", "preferred"):
            promoted.append(entry_id)
    return list(fresh.values()), promoted


def _write_in_parts(
    context: Context, pending: PendingImportRow, fresh: list[DictionaryEntry], promoted: list[str]
) -> int:
    for start in range(0, len(fresh), ROWS_A_PART):
        pause_point()
        rows = _rows(pending.owner, pending.first + start, fresh[start : start + ROWS_A_PART])
        with context.database.write() as session:
            _renew(session, pending)
            session.execute(insert(EntryRow), rows)
        time.sleep(BETWEEN_PARTS if context.database.is_sqlite else 0)
    with context.database.write() as session:
        user = touch(session, pending.owner)
        _renew(session, pending)
        repeats = _drop_those_added_meanwhile(session, pending)
        session.execute(delete(PendingImportRow).filter_by(id=pending.id))
        _promote(session, user, promoted)
        user.start_epoch()
    return len(fresh) - repeats


def _renew(session: Session, pending: PendingImportRow) -> None:
    held = update(PendingImportRow).filter_by(id=pending.id).where(PendingImportRow.until > now())
    if not session.scalar(held.values(until=_expiry()).returning(PendingImportRow.id)):
        raise ConflictError(
            "The import stalled, or its user was erased, so nothing was added. Send it again.",
            "cut_short",
        )


def _drop_those_added_meanwhile(session: Session, pending: PendingImportRow) -> int:
    later = select(*_IDENTITY).filter_by(owner=pending.owner).where(EntryRow.number > pending.last)
    added = [tuple(row) for row in session.execute(later)]
    repeats = delete(EntryRow).where(
        EntryRow.owner == pending.owner,
        EntryRow.reading.in_({reading for reading, _, _ in added}),
        tuple_(*_IDENTITY).in_(added),
        EntryRow.number + 0 <= pending.last,  # The sum keeps the search to the index of readings.
    )
    return len(session.scalars(repeats.returning(EntryRow.id)).all()) if added else 0


def _promote(session: Session, user: UserRow, ids: list[str]) -> None:
    for start in range(0, len(ids), ROWS_A_PART):
        part = EntryRow.id.in_(ids[start : start + ROWS_A_PART])
        session.execute(update(EntryRow).where(part).values(priority="preferred"))
        user.start_epoch()


def _expiry() -> datetime:
    return now() + RESERVED_FOR

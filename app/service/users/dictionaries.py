"""A user's dictionary or, where the owner is TEAM, the one that everybody shares."""

from dataclasses import asdict, replace
from itertools import islice
from pathlib import Path

from sqlalchemy import delete as delete_rows
from sqlalchemy import func, insert, select, update
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.errors import ConflictError, NotFoundError
from app.service.jobs.ingestion import MAX_SKIPPED_LISTED, file_limits
from app.service.pagination import position
from app.service.schemas import MAX_COUNT, Page, SkippedLine
from app.service.users import dictionary_effects
from app.service.users.profiles import ENTRIES, read_entries
from app.service.users.user_schemas import (
    DictionaryOptions,
    Entry,
    EntryPaging,
    ExportOptions,
    Imported,
    NewEntry,
    TeamEntry,
)
from app.store.dump import ROWS_AT_A_TIME
from app.store.tables import new_id
from app.store.user_tables import TEAM, EntryRow, UserRow, touch
from najimi.text.dictionaries import Export, make_entry, read_dictionary, write_dictionary
from najimi.text.kana import normalise_reading
from najimi.text.limits import LimitError
from najimi.text.parts_of_speech import SHORTCUTS
from najimi.text.sentence import DictionaryEntry


def add(context: Context, owner: str, new: NewEntry) -> Entry:
    """A word that is there already with this part of speech stays, and may become preferred."""
    entry = _entry(new)
    same = select(EntryRow).filter_by(
        owner=owner, reading=entry.reading, surface=entry.surface, pos=entry.pos
    )
    with context.database.write() as session:
        user = touch(session, owner)
        if not (row := session.scalar(same)):
            _insert(session, user, [entry], context.settings.max_dictionary_entries)
        elif (row.priority, entry.priority) == ("general", "preferred"):
            row.priority, user.entry_epoch = entry.priority, user.revision
        return Entry.model_validate(session.scalar(same))


def add_for_team(context: Context, new: NewEntry) -> TeamEntry:
    """No report or gate sees the team's words, so the reply says what this one changed."""
    watch = dictionary_effects.Watch(context, TEAM, [_entry(new)])
    added = add(context, TEAM, new)
    return TeamEntry(**added.model_dump(), everyday=watch.changes())


def page(context: Context, owner: str, paging: EntryPaging) -> Page[Entry]:
    """In the order in which they were added."""
    query = select(EntryRow).filter_by(owner=owner).where(EntryRow.number > position(paging))
    if paging.prefix:
        prefix = normalise_reading(paging.prefix)
        query = query.where(EntryRow.reading.startswith(prefix, autoescape=True))
    with context.database.read() as session:
        rows = session.scalars(query.order_by(EntryRow.number).limit(paging.limit + 1)).all()
    following = str(rows[-2].number) if len(rows) > paging.limit else None
    return Page(items=list(map(Entry.model_validate, rows[: paging.limit])), next=following)


def entries_for(context: Context, user: str | None, text: str) -> list[DictionaryEntry]:
    """The team's entries and then the user's, less those whose first character the text lacks."""
    query = ENTRIES.where(
        EntryRow.owner.in_({TEAM, user or TEAM}),
        func.substr(EntryRow.surface, 1, 1).in_(set(text) - {"\0"}),  # PostgreSQL refuses a NUL.
    )
    with context.database.read() as session:
        rows = session.execute(query.order_by(EntryRow.owner, EntryRow.number))
        return [DictionaryEntry(*row) for row in rows]


def has_shortcut(session: Session, user: str, reading: str, text: str) -> bool:
    """Whether the user or the team has this as an abbreviation or an emoticon."""
    query = select(EntryRow.id).filter_by(reading=normalise_reading(reading), surface=text)
    query = query.where(EntryRow.owner.in_({TEAM, user}), EntryRow.pos.in_(SHORTCUTS))
    return session.scalar(query.limit(1)) is not None


def delete(context: Context, owner: str, entry_id: str) -> None:
    with context.database.write() as session:
        user = touch(session, owner)
        doomed = delete_rows(EntryRow).filter_by(id=entry_id, owner=owner)
        if not session.scalar(doomed.returning(EntryRow.id)):
            raise NotFoundError(f"This dictionary has no entry {entry_id!r}. List it for the ids.")
        user.entry_epoch = user.revision


def import_file(context: Context, owner: str, file: Path, options: DictionaryOptions) -> Imported:
    """Adds to the dictionary. A file that is refused adds nothing."""
    most = context.settings.max_dictionary_entries
    limits = replace(file_limits(context.settings), max_entries=most)
    found = read_dictionary(file, encoding=options.encoding, format=options.format, limits=limits)
    priority = options.priority or found.usual_priority
    given: dict[tuple[str, str, str], DictionaryEntry] = {}
    for entry in found.entries:
        entry = entry if priority == "preferred" else replace(entry, priority=priority)
        given.setdefault(_identity(entry), entry)
    watch = dictionary_effects.Watch(context, owner, given.values())
    with context.database.write() as session:
        imported = _merge(session, touch(session, owner), given, most)
    everyday = watch.changes()
    return Imported(
        imported=imported,
        duplicates=len(found.entries) - imported,
        skipped=list(map(SkippedLine.model_validate, found.skipped[:MAX_SKIPPED_LISTED])),
        skipped_count=len(found.skipped),
        encoding=found.encoding,
        format=found.format,
        priority=priority,
        everyday=everyday,
        notes=dictionary_effects.notes(found, options.priority, everyday),
    )


def _merge(
    session: Session, user: UserRow, fresh: dict[tuple[str, str, str], DictionaryEntry], most: int
) -> int:
    """Gives the number added. A general dictionary never demotes a word of the glossary."""
    held = select(EntryRow.id, EntryRow.priority, EntryRow.reading, EntryRow.surface, EntryRow.pos)
    promoted = []
    for entry_id, priority, reading, surface, pos in session.execute(
        held.filter_by(owner=user.name)
    ):
        again = fresh.pop((reading, surface, pos), None)
        if again and (priority, again.priority) == ("general", "preferred"):
            promoted.append({"id": entry_id, "priority": again.priority})
    if promoted:
        session.execute(update(EntryRow), promoted)
        user.entry_epoch = user.revision
    if fresh:
        _insert(session, user, list(fresh.values()), most)
    return len(fresh)


def export(context: Context, owner: str, options: ExportOptions) -> Export:
    with context.database.read() as session:
        entries = read_entries(session, owner, 0, MAX_COUNT)
    return as_file(entries, options)


def as_file(entries: list[DictionaryEntry], options: ExportOptions) -> Export:
    file = write_dictionary(entries, options.format, options.encoding)
    if file.rejected and not options.partial:
        entry, reason = file.rejected[0]
        raise ConflictError(
            f"This file cannot hold {len(file.rejected):,} of the entries, such as "
            f"{entry.surface}: {reason} Choose another `format` or `encoding`, or set "
            "`partial=true` to leave them out.",
            rejected=[asdict(entry) | {"reason": reason} for entry, reason in file.rejected],
        )
    return file


def _entry(new: NewEntry) -> DictionaryEntry:
    entry = make_entry(new.reading, new.surface, new.pos or "", new.comment)
    return replace(entry, priority=new.priority)


def _identity(entry: DictionaryEntry) -> tuple[str, str, str]:
    return entry.reading, entry.surface, entry.pos


def _insert(session: Session, user: UserRow, entries: list[DictionaryEntry], most: int) -> None:
    # Numbers are never reused, so the last is a bound that spares most additions the counting.
    if user.last_entry + len(entries) > most:
        held = session.scalar(select(func.count()).where(EntryRow.owner == user.name)) or 0
        if held + len(entries) > most:
            raise LimitError(
                f"A dictionary holds at most {most:,} entries (NAJIMI_MAX_DICTIONARY_ENTRIES), and "
                f"this one would have {held + len(entries):,}. Delete some, or raise the limit."
            )
    rows = (
        {"id": new_id("ent"), "owner": user.name, "number": number, **asdict(entry)}
        for number, entry in enumerate(entries, user.last_entry + 1)
    )
    # In parts, or PostgreSQL would take the time spent here for a stall.
    while part := list(islice(rows, ROWS_AT_A_TIME)):
        session.execute(insert(EntryRow), part)
    user.last_entry += len(entries)

"""A user's dictionary or, where the owner is TEAM, the one that everybody shares."""

from dataclasses import asdict, replace
from pathlib import Path

from sqlalchemy import delete as delete_rows
from sqlalchemy import func, or_, select
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.errors import ConflictError, NotFoundError
from app.service.jobs.ingestion import MAX_SKIPPED_LISTED, file_limits
from app.service.pagination import position
from app.service.schemas import MAX_COUNT, Page, SkippedLine
from app.service.users import dictionary_effects
from app.service.users import dictionary_imports as imports
from app.service.users.team_dictionary import ENTRIES, read_entries
from app.service.users.user_schemas import (
    DictionaryOptions,
    Entry,
    EntryPaging,
    ExportOptions,
    Imported,
    NewEntry,
    TeamEntry,
)
from app.store.user_tables import IS_VISIBLE, TEAM, EntryRow, touch
from najimi.text.dictionaries import Export, make_entry, read_dictionary, write_dictionary
from najimi.text.dictionaries.entries import as_typed
from najimi.text.kana import normalise_reading
from najimi.text.parts_of_speech import SHORTCUTS
from najimi.text.sentence import DictionaryEntry
from najimi.threads import pause_point

_WRITTEN = EntryRow.surface, EntryRow.comment


def add(context: Context, owner: str, new: NewEntry) -> Entry:
    """A word that is there already with this part of speech takes the priority and any comment."""
    entry = _entry(new)
    with context.database.write() as session:
        user = touch(session, owner)
        if not (row := _find(session, owner, entry)):
            imports.append(context, session, user, [entry])
        else:
            row.comment = entry.comment or row.comment
            if row.priority != entry.priority:
                user.start_epoch(row)
                row.priority = entry.priority
        return Entry.model_validate(_find(session, owner, entry))


def change(context: Context, owner: str, entry_id: str, new: NewEntry) -> Entry:
    """It keeps its id and its place."""
    entry = _entry(new)
    with context.database.write() as session:
        user = touch(session, owner)
        if not (row := session.scalar(select(EntryRow).filter_by(id=entry_id, owner=owner))):
            raise _no_entry(entry_id)
        if _find(session, owner, entry) not in (None, row):
            raise ConflictError(
                f"The dictionary has {entry.surface} with that reading and part of speech already. "
                "Delete one of the two.",
                "entry_exists",
                word=entry.surface,
            )
        user.start_epoch(row, entry.reading)
        for field, value in asdict(entry).items():
            setattr(row, field, value)
        return Entry.model_validate(row)


def store_for_team(context: Context, new: NewEntry, entry_id: str | None = None) -> TeamEntry:
    """No report or gate sees the team's words, so the reply says what this one changed."""
    watch = dictionary_effects.Watch(context, TEAM, [_entry(new)])
    stored = change(context, TEAM, entry_id, new) if entry_id else add(context, TEAM, new)
    return TeamEntry(**stored.model_dump(), everyday=watch.changes())


def page(context: Context, owner: str, paging: EntryPaging) -> Page[Entry]:
    query, number = select(EntryRow).filter_by(owner=owner).where(IS_VISIBLE), EntryRow.number
    if paging.order == "newest":
        query = query.where(number < (position(paging) or MAX_COUNT)).order_by(number.desc())
    else:
        query = query.where(number > position(paging)).order_by(number)
    if paging.prefix:
        prefix = normalise_reading(paging.prefix)
        query = query.where(EntryRow.reading.startswith(prefix, autoescape=True))
    if paging.search:
        in_reading = EntryRow.reading.contains(normalise_reading(paging.search), autoescape=True)
        in_text = (c.icontains(paging.search, autoescape=True) for c in _WRITTEN)
        query = query.where(or_(in_reading, *in_text))
    with context.database.read() as session:
        rows = session.scalars(query.limit(paging.limit + 1)).all()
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
    query = query.where(EntryRow.owner.in_({TEAM, user}), EntryRow.pos.in_(SHORTCUTS), IS_VISIBLE)
    return session.scalar(query.limit(1)) is not None


def delete(context: Context, owner: str, entry_id: str) -> None:
    with context.database.write() as session:
        user = touch(session, owner)
        doomed = delete_rows(EntryRow).filter_by(id=entry_id, owner=owner)
        if not (row := session.scalar(doomed.returning(EntryRow))):
            raise _no_entry(entry_id)
        user.start_epoch(row)


def import_file(context: Context, owner: str, file: Path, options: DictionaryOptions) -> Imported:
    """Adds to the dictionary. A file that is refused adds nothing."""
    most = context.settings.max_dictionary_entries
    limits = replace(file_limits(context.settings), max_entries=most)
    found = read_dictionary(file, encoding=options.encoding, format=options.format, limits=limits)
    priority = options.priority or found.usual_priority
    given: dict[imports.Identity, DictionaryEntry] = {}
    for entry in found.entries:
        pause_point()
        entry = entry if priority == "preferred" else replace(entry, priority=priority)
        given.setdefault(_identity(entry), entry)
    watch = dictionary_effects.Watch(context, owner, given.values(), options.model)
    imported = imports.merge(context, owner, given)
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
            "format_cannot_hold",
            count=len(file.rejected),
            word=entry.surface,
        ).with_facts(
            rejected=[asdict(entry) | {"reason": reason} for entry, reason in file.rejected]
        )
    return file


def _entry(new: NewEntry) -> DictionaryEntry:
    entry = make_entry(as_typed(new.reading), new.surface, new.pos or "", new.comment)
    return replace(entry, priority=new.priority)


def _find(session: Session, owner: str, entry: DictionaryEntry) -> EntryRow | None:
    same = {"reading": entry.reading, "surface": entry.surface, "pos": entry.pos}
    return session.scalar(select(EntryRow).filter_by(owner=owner, **same).where(IS_VISIBLE))


def _no_entry(entry_id: str) -> NotFoundError:
    return NotFoundError(
        f"This dictionary has no entry {entry_id!r}. List it for the ids.", "already_gone"
    )


def _identity(entry: DictionaryEntry) -> imports.Identity:
    return entry.reading, entry.surface, entry.pos

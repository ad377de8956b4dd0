"""Users as a whole: list, export, erase, report on, and turn into a corpus."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import Select, delete, func, select
from sqlalchemy import update as update_rows
from sqlalchemy.orm import Session

from app.service import corpora
from app.service.context import Context
from app.service.errors import ConflictError, NotFoundError
from app.service.idempotency import Recorder, unrecorded
from app.service.ops.erasure import scrub
from app.service.queries import find_version
from app.service.schemas import Corpus, Labels, Page, Paging
from app.service.users.user_schemas import Entry, Event, ReportOptions, User, UserExport
from app.store.key_tables import KeyRow
from app.store.tables import CorpusRow, new_id
from app.store.user_tables import IS_VISIBLE, TEAM, EntryRow, EventRow, UserRow
from najimi.adaptation.online import Profile, Update
from najimi.conversion.converter import Converter
from najimi.evaluation.records import write_sentences
from najimi.evaluation.report import Outputs, build_report
from najimi.evaluation.schema import ORACLE_CANDIDATES, Report
from najimi.text.sentence import Sentence


def get(context: Context, user: str) -> User:
    with context.database.read() as session:
        return _find(session, user)


def page(context: Context, paging: Paging) -> Page[User]:
    """In the order of their names."""
    query = _described().where(UserRow.name > (paging.cursor or TEAM)).order_by(UserRow.name)
    with context.database.read() as session:
        users = list(map(User.model_validate, session.execute(query.limit(paging.limit + 1))))
    following = users[-2].name if len(users) > paging.limit else None
    return Page(items=users[: paging.limit], next=following)


def export(context: Context, user: str) -> UserExport:
    events = select(EventRow).filter_by(owner=user).order_by(EventRow.number)
    entries = select(EntryRow).filter_by(owner=user).where(IS_VISIBLE).order_by(EntryRow.number)
    with context.database.read() as session:
        return UserExport(
            user=_find(session, user),
            feedback=list(map(Event.model_validate, session.scalars(events))),
            dictionary=list(map(Entry.model_validate, session.scalars(entries))),
        )


def erase(context: Context, user: str) -> None:
    """Erasing a user who does not exist is no error, so that the request can be retried."""
    with context.database.write() as session:
        session.execute(delete(UserRow).filter_by(name=user))
        revoked = (
            update_rows(KeyRow).filter_by(user_name=user).where(KeyRow.revoked_at.is_not(None))
        )
        session.execute(revoked.values(user_name=None))
    context.profiles.forget(user)
    scrub(context)


def report(context: Context, user: str, options: ReportOptions) -> Report:
    """Replays the log, so that a deleted event leaves no trace in the figures either."""
    with context.database.read() as session:
        stored, version_id = _updates(session, user), find_version(session, options.model).id
    shared, profile = context.converters.get(version_id), Profile()
    first, sentences = len(stored) - options.last, []
    old, new = [], []
    for at, (left, packed) in enumerate(stored):
        update = Update.loads(packed)
        if at >= first:
            sentences.append(Sentence(update.reading, update.text))
            old.append(_texts(shared, update.reading, left, options))
            new.append(_texts(profile.converter(shared), update.reading, left, options))
        profile.learn(update)
    before, after = (Outputs(version_id, texts, mode=options.mode) for texts in (old, new))
    result = build_report(before, after, sentences)
    result.notes.append(
        "`old` is the shared version. `new` is the same version with what the user had taught "
        "before each event. Neither uses the user's or the team's dictionary."
    )
    return result


def make_corpus(
    context: Context, user: str, labels: Labels, record: Recorder = unrecorded
) -> Corpus:
    """A copy, which the whole team can read and which stays if the user is erased."""
    with context.database.read() as session:
        updates = [Update.loads(packed) for _, packed in _updates(session, user)]
    if not updates:
        raise ConflictError(
            "This user has no feedback to make a corpus of. Send some first.", "no_feedback"
        )
    sentences = (Sentence(update.reading, update.text) for update in updates)
    row = CorpusRow(id=new_id("cor"), status="ready", **labels.model_dump())
    row.encoding, row.format = "utf-8", "feedback"
    row.sentences, row.kinds = len(updates), {"labelled": len(updates)}
    with context.scratch() as folder, context.ledger.staging() as staging:
        row.blob = staging.add("corpora", write_sentences(folder / "sentences", sentences))
        with context.database.write() as session:
            staging.keep(session)
            session.add(row)
            record(session, row.id)
    return corpora.get(context, row.id)


def _texts(converter: Converter, reading: str, left: str, options: ReportOptions) -> list[str]:
    return converter.texts(reading, ORACLE_CANDIDATES, context=left, mode=options.mode)


def _described() -> Select[str, datetime, datetime, int, int]:
    events, entries = (
        select(func.count()).where(table.owner == UserRow.name, *others).scalar_subquery()
        for table, others in ((EventRow, ()), (EntryRow, (IS_VISIBLE,)))
    )
    counts = events.label("events"), entries.label("entries")
    return select(UserRow.name, UserRow.created_at, UserRow.updated_at, *counts)


def _find(session: Session, user: str) -> User:
    if row := session.execute(_described().where(UserRow.name == user)).first():
        return User.model_validate(row)
    raise NotFoundError(
        f"There is no user {user!r}. GET /v1/users lists them.", "no_user", name=user
    )


def _updates(session: Session, user: str) -> Sequence[tuple[str, str]]:
    """Each event's context and stored update, oldest first."""
    _find(session, user)
    query = select(EventRow.context, EventRow.lesson).filter_by(owner=user)
    return [(left, update) for left, update in session.execute(query.order_by(EventRow.number))]

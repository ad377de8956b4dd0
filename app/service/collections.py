"""Collections: named sets of corpora that grow, and that a job reads as one."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from pydantic import Field
from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.service import pagination, queries
from app.service.context import Context
from app.service.errors import ConflictError, NotFoundError
from app.service.schemas import Input, Output, Page, Paging
from app.store.tables import CollectionRow, CorpusRow, VersionRow, now

MAX_DAYS = 36_500


class CollectionSettings(Input):
    keep_days: int | None = Field(default=None, ge=1, le=MAX_DAYS)
    """Jobs read only the corpora of the last so many days. Null keeps all."""


class Collection(Output):
    name: str
    keep_days: int | None
    corpus_ids: list[str]
    """Those that a job would read now, oldest first."""
    sentences: int
    """How many they hold."""
    set_aside: list[str]
    """The corpora that jobs leave out, because they seem to be wrongly converted."""
    created_at: datetime


def get(context: Context, name: str) -> Collection:
    with context.database.read() as session:
        return _describe(session, find(session, name))


def page(context: Context, paging: Paging) -> Page[Collection]:
    with context.database.read() as session:
        rows, following = pagination.by_name(session, CollectionRow, paging)
        return Page(items=[_describe(session, row) for row in rows], next=following)


def put(context: Context, name: str, settings: CollectionSettings) -> Collection:
    with context.database.write(exclusive=True) as session:
        row = made_if_new(session, name)
        row.keep_days = settings.keep_days
        return _describe(session, row)


def delete(context: Context, name: str) -> None:
    """Its corpora and its versions stay."""
    with context.database.write(exclusive=True) as session:
        session.delete(find(session, name))
        session.execute(update(CorpusRow).filter_by(collection=name).values(collection=None))
        session.execute(update(VersionRow).filter_by(collection=name).values(collection=None))


def find(session: Session, name: str) -> CollectionRow:
    if row := session.get(CollectionRow, name):
        return row
    raise NotFoundError(
        f"There is no collection {name!r}. GET /v1/collections lists them.",
        "no_collection",
        name=name,
    )


def made_if_new(session: Session, name: str) -> CollectionRow:
    """In an exclusive transaction."""
    if not (row := session.get(CollectionRow, name)):
        session.add(row := CollectionRow(name=name))
        session.flush()
    return row


def join(session: Session, corpus: CorpusRow, name: str | None) -> None:
    """None takes it out. In another collection, it is screened anew."""
    if name != corpus.collection:
        corpus.collection = name and made_if_new(session, name).name
        corpus.set_aside, corpus.contradictions, corpus.joined_at = None, [], now()


def to_train_on(session: Session, name: str) -> list[str]:
    members = _members(session, find(session, name))
    for unread in (row for row in members if row.status == "processing"):
        queries.find_ready_corpus(session, unread.id)
    if not (ids := [row.id for row in members if not row.set_aside]):
        raise ConflictError(
            f"The collection {name!r} has no text to train on. Upload a corpus into it.",
            "collection_is_empty",
            name=name,
        )
    return ids


def replacement(session: Session, corpus: CorpusRow) -> str | None:
    """The revision that its collection reads instead. The corpus stays in it, to expire with it."""
    same = {"collection": corpus.collection, "revises": corpus.id}
    return session.scalar(select(CorpusRow.id).filter_by(**same))


def expired(session: Session, collection: CollectionRow) -> list[str]:
    every = session.scalars(select(CorpusRow).filter_by(collection=collection.name))
    return [row.id for row in every if not _is_recent(row, collection)]


def _members(session: Session, collection: CollectionRow) -> Sequence[CorpusRow]:
    own = select(CorpusRow).filter_by(collection=collection.name).order_by(CorpusRow.id)
    rows = session.scalars(own.where(CorpusRow.status != "failed")).all()
    replaced = {row.revises for row in rows}
    return [row for row in rows if row.id not in replaced and _is_recent(row, collection)]


def _is_recent(corpus: CorpusRow, collection: CollectionRow) -> bool:
    days = collection.keep_days
    return not days or (corpus.joined_at or corpus.created_at) > now() - timedelta(days=days)


def _describe(session: Session, row: CollectionRow) -> Collection:
    members = _members(session, row)
    read = [corpus for corpus in members if not corpus.set_aside]
    return Collection(
        name=row.name,
        keep_days=row.keep_days,
        corpus_ids=[corpus.id for corpus in read],
        sentences=sum(corpus.sentences for corpus in read),
        set_aside=[corpus.id for corpus in members if corpus.set_aside],
        created_at=row.created_at,
    )

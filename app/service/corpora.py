"""Stored corpora: read, list, label and delete."""

from collections.abc import Iterator

from sqlalchemy import delete as delete_rows
from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.service import collections, pagination, queries
from app.service.context import Context
from app.service.jobs import jobs
from app.service.ops import erasure
from app.service.schemas import Corpus, CorpusChanges, CorpusPaging, CorpusSentence, Page, Paging
from app.store.tables import ComparisonRow, CorpusRow, CorpusUseRow
from najimi.evaluation.records import read_sentences
from najimi.text.sentence import Sentence


def get(context: Context, corpus_id: str) -> Corpus:
    with context.database.read() as session:
        return _describe(session, queries.find_corpus(session, corpus_id))


def page(context: Context, paging: CorpusPaging) -> Page[Corpus]:
    filters = pagination.matching(CorpusRow, paging, "name", "collection")
    with context.database.read() as session:
        rows, following = pagination.newest_first(session, CorpusRow, paging, *filters)
        return Page(items=[_describe(session, row) for row in rows], next=following)


def sentences(
    context: Context, corpus_id: str, start: int = 0, stop: int | None = None
) -> Iterator[Sentence]:
    with context.database.read() as session:
        corpus = queries.find_ready_corpus(session, corpus_id)
    return read_sentences(context.blobs.path(corpus.blob or ""), start, stop)


def sentence_page(context: Context, corpus_id: str, paging: Paging) -> Page[CorpusSentence]:
    rest = sentences(context, corpus_id, pagination.position(paging))
    items, following = pagination.page_from(map(CorpusSentence.model_validate, rest), paging)
    return Page(items=items, next=following)


def label(context: Context, corpus_id: str, changes: CorpusChanges) -> Corpus:
    fields = changes.model_dump(exclude_unset=True)
    with context.database.write(exclusive=True) as session:
        corpus = queries.find_corpus(session, corpus_id)
        collections.join(session, corpus, fields.pop("collection", corpus.collection))
        for field, value in fields.items():
            setattr(corpus, field, value)
        return _describe(session, corpus)


def delete(context: Context, corpus_id: str) -> None:
    """Refuses while a version or a job needs the corpus. Its own reading is simply cancelled."""
    with context.database.write(exclusive=True) as session:
        corpus = queries.find_corpus(session, corpus_id)
        users = select(CorpusUseRow.version_id).where(CorpusUseRow.corpus_id == corpus_id)
        active = queries.active_jobs_using(session, corpus_id)
        dependants = {
            "versions": list(session.scalars(users.distinct())),
            "jobs": [job.id for job in active if job.id != corpus.job_id],
        }
        queries.refuse_if_needed(corpus_id, dependants)
        for job in active:
            jobs.abandon(session, job, "cancelled")
        stale = delete_rows(ComparisonRow).where(ComparisonRow.corpus_id == corpus_id)
        comparisons = session.scalars(stale.returning(ComparisonRow.blob)).all()
        later = update(CorpusRow).filter_by(revises=corpus_id).values(revises=corpus.revises)
        session.execute(later)
        session.delete(corpus)
        erasure.forget_requests(session, corpus_id)
        released = context.ledger.release(session, corpus.blob, *comparisons)
    context.ledger.discard(released)
    erasure.scrub(context)


def _describe(session: Session, row: CorpusRow) -> Corpus:
    corpus = Corpus.model_validate(row)
    if row.status != "ready" and row.job_id:
        corpus.progress = queries.find_job(session, row.job_id).progress
    return corpus

"""A corpus's new terms, and the revision that corrects their readings."""

from typing import Annotated

from pydantic import Field

from app.service import collections, corpora, pagination, queries
from app.service.context import Context
from app.service.errors import ConflictError
from app.service.idempotency import Recorder, unrecorded
from app.service.schemas import Corpus, Input, Name, Output, Page, Paging
from app.service.versions.aliases import BASE
from app.store.tables import CorpusRow, new_id
from najimi.adaptation.new_terms import MAX_TERMS, Doubt, Rereading, new_terms
from najimi.evaluation.records import write_sentences

# What a revision shares with the corpus that it is made from.
_KEPT = (
    *("name", "notes", "status", "encoding", "format", "columns", "sentences", "kinds"),
    *("skipped", "skipped_count", "files", "redacted"),
    *("collection", "joined_at", "set_aside", "contradictions"),
)


class Term(Output):
    surface: str
    reading: str
    """The one that the corpus has most often."""
    count: int
    example: str
    base: str
    """What the base writes for the reading."""
    doubt: Doubt | None
    """`unread`: no reading is known. `guessed`: it was read a kanji at a time. `ambiguous`: it is
    a name that is read in several ways. Null also if the file gave the reading."""


class TermReading(Input):
    surface: Name
    reading: Name
    """In kana or romaji."""


class Revision(Input):
    readings: Annotated[list[TermReading], Field(min_length=1, max_length=MAX_TERMS)]
    name: Name | None = None
    """That of the corpus, if left out."""


def term_page(context: Context, corpus_id: str, paging: Paging) -> Page[Term]:
    start, base = pagination.position(paging), context.conversions.version(BASE).converter
    terms = new_terms(corpora.sentences(context, corpus_id), base)[start:]
    items, following = pagination.page_from(map(Term.model_validate, terms), paging)
    return Page(items=items, next=following)


def revise(
    context: Context, corpus_id: str, revision: Revision, record: Recorder = unrecorded
) -> Corpus:
    """Any collection then reads the revision in place of the corpus."""
    rereading = Rereading({each.surface: each.reading for each in revision.readings})
    with context.scratch() as folder, context.ledger.staging() as staging:
        revised = map(rereading.of, corpora.sentences(context, corpus_id))
        file = write_sentences(folder / "sentences", revised)
        rereading.require_all_found()
        row = CorpusRow(id=new_id("cor"), revises=corpus_id, blob=staging.add("corpora", file))
        with context.database.write(exclusive=True) as session:
            original = queries.find_corpus(session, corpus_id)  # It may have been erased meanwhile.
            for column in _KEPT:
                setattr(row, column, getattr(original, column))
            row.name = revision.name or row.name
            if original.collection and (later := collections.replacement(session, original)):
                raise ConflictError(
                    f"The corpus has been revised meanwhile, and its collection reads {later} now. "
                    "Revise that one.",
                    "already_revised",
                )
            staging.keep(session)
            session.add(row)
            record(session, row.id)
    return corpora.get(context, row.id)

"""Corpora."""

from functools import partial
from typing import Annotated

from fastapi import Query, Request

from app.api.routing import Ctx, Id, Repeatable, make_router
from app.api.uploads import FILES_BODY, MAX_FORM_FILES, held, spooled
from app.api.work import Bulk, admitted
from app.service import corpora, revisions
from app.service.jobs import ingestion
from app.service.schemas import (
    Corpus,
    CorpusChanges,
    CorpusOptions,
    CorpusPaging,
    CorpusSentence,
    Page,
    Paging,
)
from najimi.errors import InputError

router = make_router("corpora")


@router.post("/corpora", summary="Upload a corpus", status_code=201, openapi_extra=FILES_BODY)
async def upload_corpus(
    context: Ctx, request: Request, query: Annotated[CorpusOptions, Query()], repeatable: Repeatable
) -> Corpus:
    """A small file comes back `ready`. A large one is `processing` until a worker has read it.

    A form may repeat the field `file`, and then its files make one corpus. With `redact=true` the
    file is held in memory, and is always read before the reply.
    """
    if query.redact:
        kept = await held(request, MAX_FORM_FILES)
        make = partial(ingestion.upload_redacted, context, kept.content, kept.options(query))
        with admitted(request) as bulk:
            return await bulk(repeatable.once, make, corpora.get, kept.content, kept.options(query))
    with admitted(request) as bulk:
        async with spooled(request, MAX_FORM_FILES) as file:
            if (options := file.options(query)).redact:
                raise InputError(
                    "`redact` came in the form, too late to keep the file off the disk. Nothing "
                    "was kept. Send `redact=true` in the query.",
                    "bad_upload",
                )
            make = partial(ingestion.upload, context, file.content, options)
            return await bulk(repeatable.once, make, corpora.get, file.content, options)


@router.get("/corpora", summary="List corpora, newest first")
def list_corpora(context: Ctx, paging: Annotated[CorpusPaging, Query()]) -> Page[Corpus]:
    return corpora.page(context, paging)


@router.get("/corpora/{id}", summary="Read a corpus's status and counts")
def get_corpus(context: Ctx, id: Id) -> Corpus:
    return corpora.get(context, id)


@router.get("/corpora/{id}/sentences", summary="List a corpus's sentences as they were understood")
def list_sentences(
    context: Ctx, id: Id, paging: Annotated[Paging, Query()]
) -> Page[CorpusSentence]:
    return corpora.sentence_page(context, id, paging)


@router.get("/corpora/{id}/terms", summary="List a corpus's new terms, the doubtful readings first")
async def list_terms(
    context: Ctx, bulk: Bulk, id: Id, paging: Annotated[Paging, Query()]
) -> Page[revisions.Term]:
    """Up to 1,000 nouns that the base gets wrong, or whose reading is in doubt."""
    return await bulk(revisions.term_page, context, id, paging)


@router.post("/corpora/{id}/revisions", summary="Change how some terms are read", status_code=201)
async def revise_corpus(
    context: Ctx, bulk: Bulk, id: Id, revision: revisions.Revision, repeatable: Repeatable
) -> Corpus:
    """A corpus never changes, so this makes another. Train on that one."""
    make = partial(revisions.revise, context, id, revision)
    return await bulk(repeatable.once, make, corpora.get, revision)


@router.patch("/corpora/{id}", summary="Change a corpus's name, notes or collection")
def label_corpus(context: Ctx, id: Id, changes: CorpusChanges) -> Corpus:
    return corpora.label(context, id, changes)


@router.delete("/corpora/{id}", summary="Delete a corpus", status_code=204)
def delete_corpus(context: Ctx, id: Id) -> None:
    """409, with `dependants`, while a version or an unfinished job needs it."""
    corpora.delete(context, id)

"""Corpora."""

from typing import Annotated

from fastapi import Query

from app.api.routing import Ctx, Id, make_router
from app.api.uploads import FILE_BODY, Uploads
from app.service import corpora
from app.service.jobs import ingestion
from app.service.schemas import Corpus, CorpusOptions, CorpusSentence, Labels, Page, Paging

router = make_router("corpora")


@router.post("/corpora", summary="Upload a corpus", status_code=201, openapi_extra=FILE_BODY)
def upload_corpus(context: Ctx, file: Uploads, query: Annotated[CorpusOptions, Query()]) -> Corpus:
    """A small file comes back `ready`. A large one is `processing` until a worker has read it.

    A form may repeat the field `file`, and then its files make one corpus.
    """
    return ingestion.upload(context, file.path, file.options(query))


@router.get("/corpora", summary="List corpora, newest first")
def list_corpora(context: Ctx, paging: Annotated[Paging, Query()]) -> Page[Corpus]:
    return corpora.page(context, paging)


@router.get("/corpora/{id}", summary="Read a corpus's status and counts")
def get_corpus(context: Ctx, id: Id) -> Corpus:
    return corpora.get(context, id)


@router.get("/corpora/{id}/sentences", summary="List a corpus's sentences as they were understood")
def list_sentences(
    context: Ctx, id: Id, paging: Annotated[Paging, Query()]
) -> Page[CorpusSentence]:
    return corpora.sentence_page(context, id, paging)


@router.patch("/corpora/{id}", summary="Change a corpus's name or notes")
def label_corpus(context: Ctx, id: Id, labels: Labels) -> Corpus:
    return corpora.label(context, id, labels)


@router.delete("/corpora/{id}", summary="Delete a corpus", status_code=204)
def delete_corpus(context: Ctx, id: Id) -> None:
    """409, with `dependants`, while a version or an unfinished job needs it."""
    corpora.delete(context, id)

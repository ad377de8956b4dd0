"""Finds rows by id or alias, and what depends on them."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.service.errors import ConflictError, NotFoundError
from app.store.tables import AliasRow, CorpusRow, JobRow, VersionRow

ACTIVE = ("queued", "running")


def no_such_version(name: str) -> NotFoundError:
    return NotFoundError(
        f"There is no version or alias {name!r}. GET /v1/models and /v1/aliases list them.",
        "no_version",
    )


def find_version(session: Session, name: str) -> VersionRow:
    alias = session.get(AliasRow, name)
    if version := session.get(VersionRow, alias.model if alias else name):
        return version
    raise no_such_version(name)


def find_alias(session: Session, name: str) -> AliasRow:
    if alias := session.get(AliasRow, name):
        return alias
    raise NotFoundError(
        f"There is no alias {name!r}. GET /v1/aliases lists them.", "no_alias", name=name
    )


def find_job(session: Session, job_id: str) -> JobRow:
    if job := session.get(JobRow, job_id):
        return job
    raise NotFoundError(f"There is no job {job_id!r}. GET /v1/jobs lists them.", "no_job")


def find_corpus(session: Session, corpus_id: str) -> CorpusRow:
    if corpus := session.get(CorpusRow, corpus_id):
        return corpus
    raise NotFoundError(
        f"There is no corpus {corpus_id!r}. GET /v1/corpora lists them.", "no_corpus"
    )


def find_ready_corpus(session: Session, corpus_id: str) -> CorpusRow:
    corpus = find_corpus(session, corpus_id)
    if corpus.status == "processing":
        raise ConflictError(
            f"The corpus {corpus_id} is still being read. Wait until it is ready.",
            "corpus_not_ready",
        )
    if corpus.status == "failed":
        raise ConflictError(
            f"The corpus {corpus_id} could not be read. {corpus.error}", "corpus_failed"
        )
    return corpus


def active_jobs_using(session: Session, resource_id: str) -> list[JobRow]:
    """It is a corpus, a version, or an alias whose rules a job reads."""
    fields = "corpus_id", "heldout_corpus_id", "test_corpus_id", "unlabelled_corpus_id"
    return [
        job
        for job in session.scalars(select(JobRow).where(JobRow.status.in_(ACTIVE)))
        if resource_id in map(job.request.get, (*fields, "parent", "old", "new", "rules_of"))
        or resource_id in job.request.get("corpus_ids", ())
        or resource_id in job.request.get("guard_corpus_ids", ())
    ]


def refuse_if_needed(resource_id: str, dependants: dict[str, list[str]]) -> None:
    """`dependants` maps a kind of thing to the ids of those that need the resource."""
    if found := {kind: ids for kind, ids in dependants.items() if ids}:
        named = "; ".join(f"{kind}: {', '.join(ids)}" for kind, ids in found.items())
        raise ConflictError(
            f"{resource_id} is still needed ({named}). Move or delete those aliases, delete "
            "those versions, and cancel or wait for those jobs first.",
            "still_needed",
        ).with_facts(dependants=found)

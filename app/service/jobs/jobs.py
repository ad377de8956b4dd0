"""Jobs as their owners see them: queue, read, list and cancel."""

import logging
from typing import get_args

from pydantic import Field
from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.errors import ConflictError, TooManyError, status_and_code
from app.service.pagination import matching, newest_first
from app.service.queries import ACTIVE, find_job
from app.service.schemas import Job, JobKind, JobStatus, Page, Paging
from app.store.queue import QueueError
from app.store.tables import CorpusRow, JobRow, Json, new_id, now
from najimi.errors import NajimiError

FULL_QUEUE_RETRY_SECONDS = 30
MIN_PROGRESS_TO_ESTIMATE = 0.1  # Before that, the time is mostly the process's start.

log = logging.getLogger(__name__)


class JobPaging(Paging):
    kind: JobKind | None = None
    status: list[JobStatus] = Field(default_factory=list, max_length=10)
    """Repeat it for jobs with any of several."""


def require_room(context: Context, session: Session) -> None:
    limit = context.settings.max_queued_jobs
    if (session.scalar(select(func.count()).where(JobRow.status == "queued")) or 0) >= limit:
        raise TooManyError(
            f"The queue has reached its limit of {limit:,} jobs (NAJIMI_MAX_QUEUED_JOBS). "
            "Wait for some to start, cancel some, or add a worker.",
            FULL_QUEUE_RETRY_SECONDS,
            "queue_full",
            limit=limit,
        )


def add(session: Session, kind: JobKind, request: Json) -> JobRow:
    """Call `announce` once the transaction has committed."""
    job = JobRow(id=new_id("job"), kind=kind, request=request)
    session.add(job)
    session.flush()
    return job


def announce(context: Context, job_id: str) -> None:
    try:
        context.queue.put(job_id)
    except QueueError as error:
        log.warning("%s Workers will find %s in the database.", error, job_id)


def describe(job: JobRow) -> Job:
    asked = {field: job.request.get(field) for field in ("method", "corpus_id")}
    asked["corpus_id"] = asked["corpus_id"] or next(iter(job.request.get("corpus_ids", ())), None)
    return Job.model_validate(job).model_copy(update=asked | _time_left(job))


def _time_left(job: JobRow) -> Json:
    if job.status != "running" or not job.started_at or job.progress < MIN_PROGRESS_TO_ESTIMATE:
        return {}
    elapsed = max((now() - job.started_at).total_seconds(), 0)  # Machines' clocks may differ.
    return {"seconds_left": round(elapsed * (1 - job.progress) / job.progress, 1)}


def get(context: Context, job_id: str) -> Job:
    with context.database.read() as session:
        return describe(find_job(session, job_id))


def page(context: Context, paging: JobPaging) -> Page[Job]:
    filters = matching(JobRow, paging, "kind")
    filters += [JobRow.status.in_(paging.status)] if paging.status else []
    with context.database.read() as session:
        rows, following = newest_first(session, JobRow, paging, *filters)
    return Page(items=list(map(describe, rows)), next=following)


def count_by_status(context: Context) -> dict[str, int]:
    with context.database.read() as session:
        counts = session.execute(select(JobRow.status, func.count()).group_by(JobRow.status))
        return dict.fromkeys(get_args(JobStatus), 0) | {row[0]: row[1] for row in counts}


def longest_wait(context: Context) -> float:
    """Seconds since the oldest queued job was posted."""
    with context.database.read() as session:
        oldest = session.scalar(select(func.min(JobRow.created_at)).filter_by(status="queued"))
    return (now() - oldest).total_seconds() if oldest else 0.0


def cancel(context: Context, job_id: str) -> Job:
    """Takes effect at once: the job can no longer publish, and its worker stops it soon after."""
    with context.database.write(exclusive=True) as session:
        job = find_job(session, job_id)
        if job.status in ACTIVE:
            abandon(session, job, "cancelled")
        elif job.status != "cancelled":
            raise ConflictError(
                f"The job has already {job.status}, so there is nothing to cancel.", "job_ended"
            )
        return describe(job)


def abandon(
    session: Session, job: JobRow, status: JobStatus, error: NajimiError | None = None
) -> None:
    """End a job without a result. A corpus that was waiting for it fails too."""
    job.status, job.finished_at, job.stage = status, now(), ""
    if error:
        job.error, job.error_code = str(error), status_and_code(error)[1]
        job.error_cause, job.error_params = error.cause, error.params
    if job.kind == "ingest":
        reason = job.error or "Reading it was cancelled. Upload it again."
        waiting = update(CorpusRow).where(CorpusRow.job_id == job.id)
        session.execute(waiting.values(status="failed", error=reason))

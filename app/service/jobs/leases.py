"""Jobs as workers see them. A job may be started many times, but it finishes once.

A worker claims a job's row and keeps renewing a lease on it. Every later write is conditional on
that attempt still being the current one, so a worker that was given up for dead can do no harm.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, select, update
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.jobs import jobs
from app.store.database import OUTAGES
from app.store.tables import JobRow, now
from najimi.errors import NajimiError

PROGRESS_SECONDS = 0.25
OUTAGE_STATUS = 75  # How a job's process exits when a server that it needs is away: EX_TEMPFAIL.


class LeaseLostError(Exception):
    """The job was cancelled, or handed to another worker."""


class Lease(NamedTuple):
    job_id: str
    attempt: int

    def is_current(self) -> ColumnElement[bool]:
        mine = (JobRow.id == self.job_id) & (JobRow.attempt == self.attempt)
        return mine & (JobRow.status == "running")


class Progress:
    """Records a job's progress, which never runs backwards, a few times a second."""

    def __init__(self, context: Context, lease: Lease) -> None:
        self._context, self._lease = context, lease
        self._done, self._due = 0.0, 0.0

    def __call__(self, fraction: float, stage: str) -> None:
        self._done = min(max(self._done, float(fraction)), 0.99)
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + PROGRESS_SECONDS
            with suppress(*OUTAGES):  # An hour's training is worth more than a progress bar.
                if not _update(self._context, self._lease, progress=self._done, stage=stage):
                    raise LeaseLostError


def claim(context: Context, job_id: str) -> Lease | None:
    """None if the job is not waiting, as when a message is delivered twice."""
    waiting = update(JobRow).where(JobRow.id == job_id, JobRow.status == "queued")
    taken = waiting.values(
        status="running",
        stage="Starting",
        attempt=JobRow.attempt + 1,
        leased_until=_expiry(context),
        started_at=now(),
    )
    with context.database.write() as session:
        attempt = session.scalar(taken.returning(JobRow.attempt))
    return None if attempt is None else Lease(job_id, attempt)


def renew(context: Context, lease: Lease) -> bool:
    return _update(context, lease, leased_until=_expiry(context))


def release(context: Context, lease: Lease) -> None:
    """Hand back a job that did nothing wrong, after an outage or as its worker shuts down."""
    if _update(context, lease, status="queued", progress=0.0, stage=""):
        jobs.announce(context, lease.job_id)


@contextmanager
def publishing(context: Context, lease: Lease) -> Iterator[tuple[Session, JobRow]]:
    """The transaction in which a job's result appears and the job succeeds, both or neither."""
    with context.database.write(exclusive=True) as session:
        job = _held(session, lease)
        if job is None:
            raise LeaseLostError
        yield session, job
        job.status, job.progress, job.stage, job.finished_at = "succeeded", 1.0, "", now()


def fail(context: Context, lease: Lease, error: NajimiError) -> None:
    with context.database.write(exclusive=True) as session:
        if job := _held(session, lease):
            jobs.abandon(session, job, "failed", error)


def retry_crashed(context: Context, lease: Lease) -> None:
    """Queue the job again if its process ended without an outcome."""
    if _retry(context, lease.is_current()):
        jobs.announce(context, lease.job_id)


def retry_lapsed(context: Context) -> None:
    lapsed = (JobRow.status == "running") & (JobRow.leased_until < now())
    with context.database.read() as session:
        if not session.scalar(select(JobRow.id).where(lapsed).limit(1)):
            return  # As nearly always, and then the lock is left to others.
    _retry(context, lapsed)


def queued_jobs(context: Context) -> list[str]:
    with context.database.read() as session:
        queued = select(JobRow.id).where(JobRow.status == "queued")
        return list(session.scalars(queued.order_by(JobRow.id)))


def _retry(context: Context, which: ColumnElement[bool]) -> bool:
    with context.database.write(exclusive=True) as session:
        # A paused worker may hold its job's row, and all who want the lock would wait with us.
        free = select(JobRow).where(which).with_for_update(skip_locked=True)
        crashed = session.scalars(free).all()
        for job in crashed:
            job.crashes += 1
            if job.crashes < context.settings.max_attempts:
                job.status, job.progress, job.stage = "queued", 0.0, ""
            else:
                error = NajimiError(
                    f"The job's process or its worker died on {job.crashes} attempts, most likely "
                    "for lack of memory. Use fewer sentences, or give the worker more memory.",
                    "corpus_too_large",
                )
                jobs.abandon(session, job, "failed", error)
    return any(job.status == "queued" for job in crashed)


def _held(session: Session, lease: Lease) -> JobRow | None:
    return session.scalar(select(JobRow).where(lease.is_current()).with_for_update())


def _update(context: Context, lease: Lease, **values: Any) -> bool:
    change = update(JobRow).where(lease.is_current()).values(**values)
    with context.database.write() as session:
        return session.scalar(change.returning(JobRow.id)) is not None


def _expiry(context: Context) -> datetime:
    return now() + timedelta(seconds=context.settings.lease_seconds)

"""The process that runs one attempt at one job.

Its arguments are the job's id, the attempt and a scratch folder. Settings come on standard input,
where no other user can read their passwords.
"""

import logging
import os
import sys
from contextlib import suppress
from pathlib import Path

from app import logs
from app.service.context import Context
from app.service.errors import DiskFullError
from app.service.jobs import ingestion, jobs, leases, training
from app.service.subprocesses import exit_with_parent
from app.service.versions import comparisons
from app.settings import Settings
from app.store.database import OUTAGES, is_disk_full, is_read_only
from najimi.errors import NajimiError, UnavailableError

RUNNERS = {"train": training.run, "ingest": ingestion.run, "compare": comparisons.run}
NICENESS = 5
MAX_ATTEMPTS_IN_OUTAGES = 30  # Wrong credentials look like an outage that never ends.

log = logging.getLogger(__name__)


def run(context: Context, lease: leases.Lease) -> None:
    job = jobs.get(context, lease.job_id)
    try:
        with suppress(leases.LeaseLostError):
            RUNNERS[job.kind](context, lease, job.request)
    except Exception as error:
        if (_is_outage(error) or is_read_only(error)) and lease.attempt < MAX_ATTEMPTS_IN_OUTAGES:
            raise  # No fault of the job's: ending without an outcome has it tried again.
        if not isinstance(error, NajimiError):
            log.exception("%s failed.", job.id)
        leases.fail(
            context, lease, _explain(context.not_writable() if is_read_only(error) else error)
        )


def _is_outage(error: Exception) -> bool:
    return isinstance(error, (*OUTAGES, UnavailableError)) and not is_disk_full(error)


def _explain(error: Exception) -> NajimiError:
    if isinstance(error, NajimiError):
        return error
    if isinstance(error, MemoryError):
        return NajimiError(
            "The worker ran out of memory. Use fewer sentences, or give it more.",
            "corpus_too_large",
        )
    if is_disk_full(error):
        return DiskFullError(
            "The worker's disk is full. Free some space, and post the job again.", "disk_full"
        )
    if _is_outage(error):
        return UnavailableError(
            "The database kept being unreachable or busy. Check it, and post the job again.",
            "storage_away",
        )
    return NajimiError(
        f"The job met an unexpected {type(error).__name__}. The worker's log has the details.",
        "unexpected",
    )


def yield_to_conversions() -> None:
    if sys.platform != "win32":
        os.nice(NICENESS)


def main() -> None:
    job_id, attempt, scratch = sys.argv[1:]
    context = Context(Settings.model_validate_json(sys.stdin.buffer.readline()))
    context.scratch_root = Path(scratch)  # The worker removes it, even if this process is killed.
    exit_with_parent()
    yield_to_conversions()
    logs.configure(context.settings)
    logs.subject.set({"job_id": job_id})
    try:
        run(context, leases.Lease(job_id, int(attempt)))
    except Exception as error:
        log.exception("The attempt ended without an outcome.")
        raise SystemExit(
            leases.OUTAGE_STATUS if _is_outage(error) or is_read_only(error) else 1
        ) from None


if __name__ == "__main__":
    main()

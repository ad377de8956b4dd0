"""Runs attempts at jobs: an order comes on standard input, and its exit status goes to the output.

Each attempt has a forked process of its own, which can be killed and gives its memory back. This
process only imports. It starts no thread and opens no database, and so is safe to fork.
"""

import logging
import os
import sys
from contextlib import suppress

from app import logs
from app.service.context import Context
from app.service.errors import DiskFullError
from app.service.jobs import ingestion, jobs, leases, training
from app.service.subprocesses import exit_with_parent
from app.service.versions import comparisons
from app.store.database import OUTAGES, is_disk_full, is_read_only
from najimi.errors import NajimiError, UnavailableError
from workers.runners import CAN_FORK, CRASHED, Order

BY_KIND = {"train": training.run, "ingest": ingestion.run, "compare": comparisons.run}
NICENESS = 5
MAX_ATTEMPTS_IN_OUTAGES = 30  # Wrong credentials look like an outage that never ends.

log = logging.getLogger(__name__)


def run(context: Context, lease: leases.Lease) -> None:
    job = jobs.get(context, lease.job_id)
    try:
        with suppress(leases.LeaseLostError):
            BY_KIND[job.kind](context, lease, job.request)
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


def attempt(order: Order) -> int:
    """Gives the exit status."""
    exit_with_parent()
    logs.configure(order.settings)
    logs.subject.set({"job_id": order.lease.job_id})
    try:
        context = Context(order.settings)
        context.scratch_root = order.scratch  # The worker removes it, even if this is killed.
        run(context, order.lease)
    except Exception as error:
        log.exception("The attempt ended without an outcome.")
        return leases.OUTAGE_STATUS if _is_outage(error) or is_read_only(error) else CRASHED
    return 0


def _in_child(order: Order) -> int:
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    status = CRASHED
    try:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Only the parent answers the worker.
        status = attempt(order)
    finally:
        os._exit(status)


def main() -> None:
    yield_to_conversions()
    for line in sys.stdin.buffer:
        order = Order.model_validate_json(line)
        status = _in_child(order) if CAN_FORK else attempt(order)
        with suppress(BrokenPipeError):  # The worker has died.
            os.write(sys.stdout.fileno(), b"%d\n" % status)


if __name__ == "__main__":
    main()

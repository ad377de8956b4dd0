"""Takes jobs from the queue and watches over each while a process of its own runs it."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial

from app.service.context import Context
from app.service.jobs import jobs, leases
from app.store.database import OUTAGES
from app.store.queue import QueueError
from workers.reconciler import reconcile
from workers.runners import Order, Runners

POLL_SECONDS = 0.2
RENEW_SECONDS = 0.5
RETRY_SECONDS = 2.0
RECONCILES_A_LEASE = 4

log = logging.getLogger(__name__)


class Worker:
    """Runs in background threads for the length of a `with` block."""

    def __init__(self, context: Context) -> None:
        self._context, self._stopping = context, threading.Event()
        self._runners, settings = Runners(), context.settings
        loops: list[tuple[Callable[[], None], float]] = [
            (partial(reconcile, context), settings.lease_seconds / RECONCILES_A_LEASE),
            (self._runners.end_idle, RETRY_SECONDS),
            *[(self._work, POLL_SECONDS)] * settings.worker_jobs,
        ]
        self._threads = [threading.Thread(target=self._repeat, args=loop) for loop in loops]

    def __enter__(self) -> "Worker":
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        """Jobs in hand are stopped and queued again."""
        self._stopping.set()
        for thread in self._threads:
            thread.join()
        self._runners.end_idle(after=0)

    def _repeat(self, step: Callable[[], None], pause: float) -> None:
        while not self._stopping.is_set():
            try:
                step()
            except OUTAGES:
                log.warning("The database is unreachable, busy or full. The worker will try again.")
                self._stopping.wait(RETRY_SECONDS)
            except Exception:
                log.exception("The worker met an error, and will try again.")
                self._stopping.wait(RETRY_SECONDS)
            self._stopping.wait(pause)

    def _work(self) -> None:
        job_id = self._next_job()
        if job_id and (lease := leases.claim(self._context, job_id)):
            log.info("Starting %s, attempt %d.", *lease)
            self._supervise(lease)
            log.info("%s is now %s.", job_id, jobs.get(self._context, job_id).status)

    def _next_job(self) -> str | None:
        try:
            return self._context.queue.take()
        except QueueError:
            self._stopping.wait(RETRY_SECONDS)
            return next(iter(leases.queued_jobs(self._context)), None)

    def _supervise(self, lease: leases.Lease) -> None:
        """Run one attempt. If it ends without an outcome, the job goes back to the queue."""
        settings = self._context.settings
        with (
            self._context.scratch() as folder,
            self._runners.running(Order(settings=settings, lease=lease, scratch=folder)) as status,
        ):
            self._wait(status, lease)
        if met_outage := status.result() == leases.OUTAGE_STATUS:
            self._stopping.wait(settings.lease_seconds / 2)
        is_blameless = met_outage or self._stopping.is_set()
        (leases.release if is_blameless else leases.retry_crashed)(self._context, lease)

    def _wait(self, status: Future[int], lease: leases.Lease) -> None:
        """Renew the lease until the process ends, the lease does, or the worker is stopping."""
        while not self._stopping.is_set() and self._holds(lease):
            if wait([status], RENEW_SECONDS).done:
                return
        # A lease also ends with success, and the process then has a little tidying to do.
        if jobs.get(self._context, lease.job_id).status == "succeeded":
            wait([status], self._context.settings.lease_seconds)

    def _holds(self, lease: leases.Lease) -> bool:
        try:
            return leases.renew(self._context, lease)
        except OUTAGES:
            return True  # The database may be back before the lease lapses.

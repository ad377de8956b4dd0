"""Makes the queue agree with the database, after a worker has died or a message was lost."""

import logging

from app.service.context import Context
from app.service.jobs import leases
from app.store.queue import QueueError

log = logging.getLogger(__name__)


def reconcile(context: Context) -> None:
    """Every worker does this. A job that is announced twice is still claimed only once."""
    leases.retry_lapsed(context)
    queued = leases.queued_jobs(context)
    try:
        waiting = context.queue.waiting()
        for job_id in queued:
            if job_id not in waiting:
                context.queue.put(job_id)
    except QueueError as error:
        log.warning("%s Jobs are taken from the database until it is back.", error)

"""Health checks and Prometheus metrics."""

import os
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CollectorRegistry, generate_latest, multiprocess
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from app.api.middleware.request_logging import DURATIONS
from app.api.problems import problem
from app.api.routing import Ctx, make_router
from app.service.context import Context
from app.service.jobs import jobs
from app.service.schemas import Output
from app.store.queue import QueueError
from najimi.errors import NajimiError

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"

router = make_router("monitoring", prefix="")


class Health(Output):
    status: Literal["ok"] = "ok"


class _Deployment(Collector):
    """Read at each scrape, so that every process and machine gives the same figures."""

    def __init__(self, context: Context) -> None:
        self._context = context

    def collect(self) -> Iterator[GaugeMetricFamily]:
        family = GaugeMetricFamily("najimi_jobs", "Jobs in each status.", labels=["status"])
        for status, count in jobs.count_by_status(self._context).items():
            family.add_metric([status], count)
        yield family
        wait = jobs.longest_wait(self._context)
        yield GaugeMetricFamily("najimi_oldest_queued_job_seconds", "Since it was posted.", wait)
        reachable = 0
        with suppress(QueueError):
            self._context.queue.waiting()
            reachable = 1
        yield GaugeMetricFamily("najimi_queue_up", "1 if the job queue answers.", reachable)
        shared = self._context.quotas.are_shared()
        yield GaugeMetricFamily("najimi_rate_limiter_up", "1 if request counts are shared.", shared)
        bulk = self._context.scheduler.bulk_requests
        yield GaugeMetricFamily("najimi_bulk_requests", "Held by the process that answered.", bulk)


@router.get("/healthz", summary="Check that the process is alive")
async def check_health() -> Health:
    return Health()


@router.get("/readyz", summary="Check that conversions are fast", response_model=Health)
async def check_readiness(request: Request, context: Ctx) -> Health | Response:
    """503 while the model loads, and whenever the database or `default` cannot be read."""
    if request.app.state.warming.is_alive():
        return problem(503, "unavailable", "The model is still loading. Try again shortly.", "busy")
    try:
        await context.scheduler.type(lambda: context.conversions.target("default"))
    except NajimiError as error:
        return problem(503, "unavailable", str(error), error.cause)
    return Health()


@router.get("/metrics", summary="Read Prometheus metrics", response_class=PlainTextResponse)
def get_metrics(context: Ctx) -> Response:
    registry = CollectorRegistry()
    registry.register(_Deployment(context))
    if SHARED_FOLDER in os.environ:
        multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    else:
        registry.register(DURATIONS)
    return Response(generate_latest(registry), media_type="text/plain; version=0.0.4")

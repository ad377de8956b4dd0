"""Health checks and Prometheus metrics."""

import os
import time
from collections.abc import Iterator
from functools import cache
from http import HTTPMethod
from typing import Literal

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CollectorRegistry, Histogram, generate_latest, multiprocess
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.problems import problem
from app.api.routing import Ctx, make_router
from app.errors import NajimiError
from app.service import jobs
from app.service.context import Context
from app.service.schemas import Output

BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 5, 30)
SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"

router = make_router("monitoring", prefix="")

_METHODS = frozenset(method.value for method in HTTPMethod)
_DURATIONS = Histogram(
    "najimi_request_duration_seconds",
    "The time taken to answer a request.",
    ("method", "route", "status"),
    buckets=BUCKETS,
    registry=None,
)


class Health(Output):
    status: Literal["ok"] = "ok"


class Timing:
    """Times every request, under its route's pattern so that the labels stay few."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        start, status = time.perf_counter(), 500

        async def note_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            return await self._app(scope, receive, note_status)
        finally:
            method = scope["method"] if scope["method"] in _METHODS else "other"
            route = getattr(scope.get("route"), "path", "other")
            _series(method, route, status).observe(time.perf_counter() - start)


class _Jobs(Collector):
    def __init__(self, context: Context) -> None:
        self._context = context

    def collect(self) -> Iterator[GaugeMetricFamily]:
        family = GaugeMetricFamily("najimi_jobs", "Jobs in each status.", labels=["status"])
        for status, count in jobs.count_by_status(self._context).items():
            family.add_metric([status], count)
        yield family


@router.get("/healthz", summary="Check that the process is alive")
async def check_health() -> Health:
    return Health()


@router.get("/readyz", summary="Check that conversions are fast", response_model=Health)
def check_readiness(request: Request, context: Ctx) -> Health | Response:
    """503 while the model loads, and whenever the database or `default` cannot be read."""
    if request.app.state.warming.is_alive():
        return problem(503, "unavailable", "The model is still loading. Try again shortly.")
    try:
        context.conversions.target("default")
    except NajimiError as error:
        return problem(503, "unavailable", str(error))
    return Health()


@router.get("/metrics", summary="Read Prometheus metrics", response_class=PlainTextResponse)
def get_metrics(context: Ctx) -> Response:
    registry = CollectorRegistry()
    registry.register(_Jobs(context))
    if SHARED_FOLDER in os.environ:
        multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    else:
        registry.register(_DURATIONS)
    return Response(generate_latest(registry), media_type="text/plain; version=0.0.4")


@cache
def _series(method: str, route: str, status: int) -> Histogram:
    return _DURATIONS.labels(method, route, status)

"""Gives every request an id, a line in the log and a place in the metrics."""

import os
import re
import time
from functools import cache
from http import HTTPMethod
from itertools import count

from fastapi import Request
from prometheus_client import Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import logs
from app.api import problems, scopes
from app.settings import Settings

BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 5, 30)
ID_HEADER = b"x-request-id"
POLLED = ("/healthz", "/readyz", "/metrics")

DURATIONS = Histogram(
    "najimi_request_duration_seconds",
    "The time taken to answer a request.",
    ("method", "route", "status"),
    buckets=BUCKETS,
    registry=None,
)

_METHODS = frozenset(method.value for method in HTTPMethod)
_GIVEN_ID = re.compile(rb"[\w.:=-]{1,128}")


class RequestLogging:
    """Requests go by their route's pattern: a real path can hold a user's name, text or key."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._writer = app, logs.Writer(settings)
        self._logs_all = settings.log_level in ("debug", "info")
        self._ids = count(int.from_bytes(os.urandom(8)) << 32)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        start, request_id, status = time.perf_counter(), self._id_of(scope), 0
        logs.subject.set({"request_id": request_id})

        async def stamp(message: Message) -> None:
            nonlocal status
            if "status" in message:
                status = message["status"]
                message["headers"] = [*message["headers"], (ID_HEADER, request_id.encode())]
            await send(message)

        try:
            await self._app(scope, receive, stamp)
        except Exception as error:
            if status:  # Too late for a problem document: the server cuts the reply short.
                raise
            await (await problems.respond(Request(scope), error))(scope, receive, stamp)
        finally:
            self._record(scope, request_id, status, time.perf_counter() - start)

    def _id_of(self, scope: Scope) -> str:
        for name, value in scope["headers"]:
            if name == ID_HEADER and _GIVEN_ID.fullmatch(value):
                return str(value, "ascii")
        return f"{next(self._ids):024x}"

    def _record(self, scope: Scope, request_id: str, status: int, seconds: float) -> None:
        method = scope["method"] if scope["method"] in _METHODS else "other"
        route = getattr(scope.get("route"), "path", "other")
        _series(method, route, status).observe(seconds)
        if route not in POLLED and (self._logs_all or status >= 500):
            key = scope.get(scopes.KEY)
            fields = {
                "request_id": request_id,
                "method": method,
                "route": route,
                "status": status,
                "milliseconds": int(seconds * 100_000) / 100,
                "key_id": key and key.id,
            }
            self._writer.write("error" if status >= 500 else "info", "request", fields)


@cache
def _series(method: str, route: str, status: int) -> Histogram:
    return DURATIONS.labels(method, route, status)

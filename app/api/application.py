"""Puts the API together."""

import asyncio
import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from typing import Any

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware

from app import logs
from app.api import problems
from app.api.documentation import complete
from app.api.middleware.auth import Auth
from app.api.middleware.request_logging import RequestLogging
from app.api.routes import (
    aliases,
    collections,
    conversion,
    corpora,
    dictionaries,
    input_method,
    jobs,
    monitoring,
    reference,
    reports,
    roster,
    styles,
    tokens,
    transliterate,
    usage,
    users,
    versions,
)
from app.api.routing import Shortcut
from app.console import routes as console
from app.garbage import collect_less
from app.service.context import Context
from app.service.ops.startup import open_context
from app.service.scheduling import Scheduler
from app.settings import Settings, read_settings
from app.store.database import OUTAGES
from najimi.adaptation.online.profile import warm_up_learning
from najimi.errors import NajimiError

ROUTES = (
    conversion,
    input_method,
    transliterate,
    corpora,
    collections,
    jobs,
    versions,
    reports,
    aliases,
    styles,
    users,
    usage,
    tokens,
    dictionaries,
    roster,
    monitoring,
    reference,
    console,
)
EXPOSED_HEADERS = (
    "Content-Disposition",
    "ETag",
    "Location",
    "Najimi-Rejected",
    "Najimi-Terms",
    "Retry-After",
    "X-Request-ID",
)
# How long typing may have to wait for a thread of bulk work. Python's default is 5 ms.
SWITCH_SECONDS = 0.0005
BULK_DRAIN_SECONDS = 1.0

log = logging.getLogger(__name__)


class Api(FastAPI):
    def openapi(self) -> dict[str, Any]:
        self.openapi_schema = self.openapi_schema or complete(super().openapi())
        return self.openapi_schema


def create_api(settings: Settings | None = None) -> FastAPI:
    """The API alone. Jobs need a `workers.consumer.Worker` as well."""
    chosen = settings or read_settings()

    @asynccontextmanager
    async def lifespan(api: FastAPI) -> AsyncIterator[None]:
        context = api.state.context = open_context(chosen)
        api.state.warming = threading.Thread(target=_warm_up, args=[context], daemon=True)
        api.state.warming.start()
        _stop_bulk_work_on_signals(context.scheduler)
        yield
        context.close()

    api = Api(
        title="Najimi",
        summary="Kana-Kanji conversion that adapts to your text.",
        version="1",
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    for module in ROUTES:
        api.include_router(module.router)
    problems.install(api)
    # From the innermost outwards. A browser sends no key with a preflight, so CORS comes before.
    api.add_middleware(Shortcut, router=conversion.router)
    api.add_middleware(Auth)
    if chosen.cors_origins:
        api.add_middleware(
            CORSMiddleware,
            allow_origins=chosen.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=EXPOSED_HEADERS,
        )
    api.add_middleware(RequestLogging, settings=chosen)
    return api


def create_process_api() -> FastAPI:
    """For each process of `najimi serve`."""
    collect_less()
    sys.setswitchinterval(SWITCH_SECONDS)
    settings = read_settings()
    logs.configure(settings)
    threading.Thread(target=_stop_with_supervisor, daemon=True).start()
    return create_api(settings)


def _stop_bulk_work_on_signals(scheduler: Scheduler) -> None:
    """Uvicorn waits for every request before it tells the application that it is stopping."""
    if threading.current_thread() is not threading.main_thread():
        return
    loop = asyncio.get_running_loop()

    def handle(uvicorns: Callable[..., object], *arguments: object) -> None:
        loop.call_soon_threadsafe(loop.call_later, BULK_DRAIN_SECONDS, scheduler.stop)
        uvicorns(*arguments)

    for number in (signal.SIGINT, signal.SIGTERM):
        if callable(earlier := signal.getsignal(number)):
            signal.signal(number, partial(handle, earlier))


def _stop_with_supervisor() -> None:
    """Or after `kill -9` its children would keep the port, and no new server could start."""
    if supervisor := multiprocessing.parent_process():
        supervisor.join()
        os.kill(os.getpid(), signal.SIGTERM)


def _warm_up(context: Context) -> None:
    try:
        warm_up_learning(context.conversions.target("default").converter)
    except NajimiError as error:
        log.error("'default' cannot be served. %s", error)
    except OUTAGES:
        log.error("'default' cannot be served. The database is unreachable or busy.")
    else:
        # A batch allocates enough to set off full collections. Spare them all that is loaded.
        gc.freeze()
        log.info("Ready to convert.")

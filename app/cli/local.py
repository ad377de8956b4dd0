"""The data folder behind the same routes as a server, called within this process.

So a command has one code path, and prints the same wherever it works. No socket is opened, and
no key is needed: whoever can open the folder can already read and change all of it.
"""

import logging
import sys
from collections.abc import AsyncIterator, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import cast

import httpx
from anyio.from_thread import BlockingPortal, start_blocking_portal
from fastapi import FastAPI

from app.api import problems
from app.api.routes import (
    aliases,
    collections,
    conversion,
    corpora,
    dictionaries,
    jobs,
    reports,
    roster,
    styles,
    versions,
)
from app.cli.client import Client
from app.cli.deployment import explaining_outages
from app.cli.display import tell
from app.service.ops import first_start
from app.service.ops.startup import open_context
from app.settings import Settings, read_settings
from najimi.cache import cache_folder
from najimi.conversion.base import packaged_id
from workers.consumer import Worker

ROUTES = (
    conversion,
    corpora,
    collections,
    dictionaries,
    jobs,
    versions,
    reports,
    aliases,
    roster,
    styles,
)


class _InProcess(httpx.BaseTransport):
    """httpx's own ASGI transport serves only asynchronous clients."""

    def __init__(self, api: FastAPI, portal: BlockingPortal) -> None:
        self._asgi, self._portal = httpx.ASGITransport(api), portal

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        return self._portal.call(self._exchange, request)

    async def _exchange(self, request: httpx.Request) -> httpx.Response:
        async def body() -> AsyncIterator[bytes]:
            for chunk in cast(httpx.SyncByteStream, request.stream):
                yield chunk

        sent = httpx.Request(request.method, request.url, headers=request.headers, content=body())
        reply = await self._asgi.handle_async_request(sent)
        return httpx.Response(reply.status_code, headers=reply.headers, content=await reply.aread())


@contextmanager
def local(*, create: bool) -> Iterator[Client]:
    settings = read_settings()
    with explaining_outages():
        context = open_context(settings if create else _or_the_base_alone(settings))
    with closing(context), _telling_of_first_start(), start_blocking_portal() as portal:
        api = FastAPI()
        api.state.context = context
        for module in ROUTES:
            api.include_router(module.router)
        problems.install(api)
        with httpx.Client(base_url="http://najimi", transport=_InProcess(api, portal)) as http:
            yield Client(http, working=partial(Worker, context))


@contextmanager
def _telling_of_first_start() -> Iterator[None]:
    """A command keeps no log, and would seem to hang while the search is compiled."""
    log, handler = first_start.log, logging.StreamHandler(sys.stderr)
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def _or_the_base_alone(settings: Settings) -> Settings:
    """Spares each folder that a conversion is tried in a copy of the base model."""
    stores = {"data_dir", "database_url", "blob_url"}
    if stores & settings.model_fields_set or settings.data_dir.exists():
        return settings
    if sys.stderr.isatty():
        tell(f"There is no {settings.data_dir.name} folder here, so only the base is available.")
    folder = cache_folder() / f"data-{packaged_id()[:16]}"
    return settings.model_copy(update={"data_dir": folder, "redis_url": None})

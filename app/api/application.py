"""Puts the API together."""

import gc
import logging
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from fastapi import FastAPI

from app.api import (
    aliases,
    conversion,
    corpora,
    dictionaries,
    input_method,
    jobs,
    monitoring,
    problems,
    reports,
    transliterate,
    users,
    versions,
)
from app.api.documentation import complete
from app.api.routing import Shortcut
from app.errors import NajimiError
from app.service.context import Context
from app.service.startup import open_context
from app.settings import Settings, read_settings

ROUTES = (
    conversion,
    input_method,
    transliterate,
    corpora,
    jobs,
    versions,
    reports,
    aliases,
    users,
    dictionaries,
    monitoring,
)

log = logging.getLogger(__name__)


class Api(FastAPI):
    def openapi(self) -> dict[str, Any]:
        return self.openapi_schema or complete(super().openapi())


def create_api(settings: Settings | None = None) -> FastAPI:
    """The API alone. Jobs need a `workers.consumer.Worker` as well."""

    @asynccontextmanager
    async def lifespan(api: FastAPI) -> AsyncIterator[None]:
        context = api.state.context = open_context(settings or read_settings())
        api.state.warming = threading.Thread(target=_warm_up, args=[context], daemon=True)
        api.state.warming.start()
        yield
        context.close()

    api = Api(
        title="Najimi",
        summary="Kana-Kanji conversion that adapts to your text.",
        version="1",
        lifespan=lifespan,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    for module in ROUTES:
        api.include_router(module.router)
    problems.install(api)
    api.add_middleware(Shortcut, router=conversion.router)
    api.add_middleware(monitoring.Timing)
    return api


def _warm_up(context: Context) -> None:
    try:
        context.conversions.target("default")
    except NajimiError as error:
        log.error("'default' cannot be served. %s", error)
    else:
        # A batch allocates enough to set off full collections. Spare them all that is loaded.
        gc.freeze()
        log.info("Ready to convert.")

"""The commands that run until they are stopped."""

import logging.config
import os
import signal
import threading
from contextlib import ExitStack, closing
from tempfile import TemporaryDirectory
from typing import Annotated, Any

from typer import Option

DRAIN_SECONDS = 30
LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {name: {"level": "INFO"} for name in ("app", "workers", "uvicorn.error")},
}


def serve(
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="The port to listen on.")] = 8000,
    processes: Annotated[int, Option(min=1, help="Server processes: about one a core.")] = 1,
) -> None:
    """Serve the API. Without NAJIMI_REDIS_URL, do the jobs too."""
    import uvicorn

    from app.service.startup import open_context
    from app.settings import read_settings
    from workers.consumer import Worker

    logging.config.dictConfig(LOGGING)
    # Uvicorn drains, then raises the signal again. Unwinding lets the worker hand back its jobs.
    signal.signal(signal.SIGTERM, _exit)
    with ExitStack() as stack:
        context = stack.enter_context(closing(open_context(read_settings())))
        if not context.settings.redis_url:
            stack.enter_context(Worker(context))
        if processes > 1:
            folder = stack.enter_context(TemporaryDirectory(prefix="najimi-metrics-"))
            os.environ.setdefault("PROMETHEUS_MULTIPROC_DIR", folder)
        uvicorn.run(
            "app.api.application:create_api",
            factory=True,
            host=host,
            port=port,
            workers=processes,
            log_config=LOGGING,
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=DRAIN_SECONDS,
        )


def worker() -> None:
    """Do jobs, beside any number of servers and other workers with the same settings."""
    from app.service.startup import open_context
    from app.settings import read_settings
    from workers.consumer import Worker

    logging.config.dictConfig(LOGGING)
    signal.signal(signal.SIGTERM, _exit)
    with closing(open_context(read_settings())) as context, Worker(context):
        logging.getLogger(__name__).info("Waiting for jobs.")
        threading.Event().wait()


def _exit(*_: object) -> None:
    raise SystemExit(0)

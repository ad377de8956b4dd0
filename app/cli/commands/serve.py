"""The commands that run until they are stopped."""

import logging
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

from typer import Option

from app.cli.deployment import deployment
from najimi.errors import NajimiError

if TYPE_CHECKING:
    from app.service.context import Context

DRAIN_SECONDS = 30
HUNG_SECONDS = 60  # A server process that is silent for this long is replaced.
# Longer than a load balancer keeps an idle connection, or it would send into one that is closing.
KEEP_ALIVE_SECONDS = 75

log = logging.getLogger(__name__)


def serve(
    host: Annotated[str, Option(help="The address. Any but loopback needs a key.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="The port to listen on.")] = 8000,
    processes: Annotated[int, Option(min=1, help="Server processes: about one a core.")] = 1,
) -> None:
    """Serve the API. Without NAJIMI_REDIS_URL, do the jobs too."""
    import uvicorn

    from workers.consumer import Worker

    with _running(host) as context, ExitStack() as stack:
        if not context.settings.redis_url:
            stack.enter_context(Worker(context))
        if processes > 1:
            metrics = stack.enter_context(TemporaryDirectory(prefix="najimi-metrics-"))
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = metrics
        uvicorn.run(
            "app.api.application:create_process_api",
            factory=True,
            host=host,
            port=port,
            workers=processes,
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_keep_alive=KEEP_ALIVE_SECONDS,
            timeout_graceful_shutdown=DRAIN_SECONDS,
            timeout_worker_healthcheck=HUNG_SECONDS,
        )


def worker() -> None:
    """Do jobs, beside any number of servers and other workers with the same settings."""
    from workers.consumer import Worker

    with _running() as context, Worker(context):
        log.info("Waiting for jobs.")
        threading.Event().wait()


@contextmanager
def _running(host: str | None = None) -> Iterator["Context"]:
    from app import logs
    from app.service.ops import housekeeping, startup

    # Uvicorn drains, then raises the signal again. Unwinding lets the worker hand back its jobs.
    signal.signal(signal.SIGTERM, _exit)
    with deployment() as context:
        logs.configure(context.settings)
        context.database.migrate()
        if host is not None:
            _require_key_for(context, host)
        startup.ensure_base(context)
        with housekeeping.sweeping(context):
            yield context


def _require_key_for(context: "Context", host: str) -> None:
    from app.api.middleware.auth import MAKE_A_KEY, is_loopback

    context.keyring.refresh()
    if not is_loopback(host) and not context.keyring.in_use:
        raise NajimiError(
            f"Without an API key, anyone who can reach {host!r} could read and change everything. "
            f"Leave --host out to serve this machine alone, or first run: {MAKE_A_KEY}"
        )


def _exit(*_: object) -> None:
    raise SystemExit(0)

"""Clears this machine's disk of what nothing needs. It never touches the only copy of anything."""

import logging
import shutil
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from app.service.context import Context
from app.service.conversion.converters import MODEL_KEYS
from app.store import dump

SWEEP_SECONDS = 60 * 60
# Anything newer may belong to a request or a job that is still at work.
STALE_SECONDS = 24 * 60 * 60

log = logging.getLogger(__name__)


def sweep(context: Context) -> None:
    """Remove what killed processes left, and copies of what was deleted through another machine."""
    with context.database.snapshot() as connection:
        needed = dump.blob_keys(connection)
        versions = connection.execute(MODEL_KEYS).tuples()
        tables = {folder for keys in versions for folder in context.converters.tables_of(keys)}
    _remove_stale(context.scratch_root.iterdir())
    _remove_stale(path for key, path in context.blobs.copies().items() if key not in needed)
    _remove_stale(set(context.converters.tables.glob("*")) - tables)


@contextmanager
def sweeping(context: Context) -> Iterator[None]:
    stopping = threading.Event()

    def repeat() -> None:
        while not stopping.is_set():
            try:
                sweep(context)
            except Exception:
                log.exception("The data folder was not swept. It will be tried again.")
            stopping.wait(SWEEP_SECONDS)

    threading.Thread(target=repeat, daemon=True).start()
    try:
        yield
    finally:
        stopping.set()


def _remove_stale(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > STALE_SECONDS:
                (shutil.rmtree if path.is_dir() else Path.unlink)(path)

"""Clears away what nothing needs: what killed processes left, outdated copies, old feedback."""

import logging
import shutil
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import func, select

from app.service.context import Context
from app.service.conversion.converters import MODEL_KEYS
from app.service.ops import erasure
from app.service.users import dictionary_imports, feedback
from app.store import dump
from app.store.database import OUTAGES
from app.store.tables import VersionRow, now
from najimi.errors import UnavailableError

# Anything newer may belong to a request or a job that is still at work.
STALE_SECONDS = 24 * 60 * 60

log = logging.getLogger(__name__)


def sweep(context: Context) -> None:
    """This machine's disk comes first, so that it is cleared even while S3 or the disk refuses."""
    _remove(_stale([*context.scratch_root.iterdir(), *context.blobs.partial()]))
    with context.database.snapshot() as connection:
        needed = dump.blob_keys(connection)
        versions = connection.execute(MODEL_KEYS)
        tables = {folder for keys in versions for folder in context.converters.tables_of(keys)}
    _remove(_stale(set(context.converters.tables.glob("*")) - tables))
    unnamed = {path: key for key, path in context.blobs.local().items() if key not in needed}
    if context.blobs.is_remote:
        _remove(_stale(unnamed))
    elif not (context.settings.database_url or context.settings.blob_url):
        _release_strays(context, {path: unnamed[path] for path in _stale(unnamed)})
    feedback.expire(context)
    dictionary_imports.clear_lapsed(context)
    erasure.finish_scrubbing(context)
    context.ledger.reclaim()


@contextmanager
def sweeping(context: Context) -> Iterator[None]:
    stopping = threading.Event()

    def repeat() -> None:
        while not stopping.is_set():
            try:
                sweep(context)
            except (UnavailableError, *OUTAGES) as error:
                log.warning("Unneeded files will be deleted later (%s).", type(error).__name__)
            except Exception:
                log.exception("Unneeded files will be deleted later.")
            stopping.wait(context.settings.reclaim_seconds)

    threading.Thread(target=repeat, daemon=True).start()
    try:
        yield
    finally:
        stopping.set()


def _release_strays(context: Context, strays: dict[Path, str]) -> None:
    """What release 0.1.0 left, which kept no ledger.

    Only in a data folder with its own database and blobs is it sure that nobody else wrote them,
    and then only since that database was made.
    """
    if not strays:
        return
    with context.database.write() as session:
        made = session.scalar(select(func.min(VersionRow.created_at))) or now()
        ours = (key for path, key in strays.items() if _modified(path) > made.timestamp())
        context.ledger.release(session, *ours)


def _stale(paths: Iterable[Path]) -> list[Path]:
    return [path for path in paths if time.time() - _modified(path) > STALE_SECONDS]


def _modified(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except FileNotFoundError:
        return time.time()


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            (shutil.rmtree if path.is_dir() else Path.unlink)(path)

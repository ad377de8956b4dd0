"""What a deletion leaves behind in other rows, and in the bytes of SQLite's files."""

import logging
import sqlite3
from collections.abc import Collection
from contextlib import closing

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.queries import ACTIVE
from app.settings import MEGABYTE
from app.store.tables import AliasEventRow, IdempotencyRow, JobRow, Json, VersionRow

# Rewriting takes about a second for each 100 MB, and writers wait meanwhile.
MAX_REWRITTEN_AT_ONCE = 256 * MEGABYTE
WAIT_SECONDS = 2
GONE = "It was deleted, together with the text that this quoted."

log = logging.getLogger(__name__)


def scrub(context: Context) -> None:
    """Call it once a deletion has committed. What cannot be done now is left to housekeeping."""
    if context.database.is_sqlite:
        context.database.scrub_marker.touch()
        if context.database.file.stat().st_size <= MAX_REWRITTEN_AT_ONCE:
            finish_scrubbing(context)


def finish_scrubbing(context: Context) -> None:
    """SQLite zeroes a deleted row, but not the copies that it left as it moved rows between pages.

    So the file is rewritten, and then the write-ahead log is emptied.
    """
    database = context.database
    if not (database.is_sqlite and database.scrub_marker.exists()):
        return
    database.scrub_marker.unlink(missing_ok=True)
    is_done = False
    try:
        with closing(sqlite3.connect(database.file, WAIT_SECONDS, isolation_level=None)) as own:
            own.execute("PRAGMA secure_delete = ON")
            own.execute("VACUUM")
            is_done = not own.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
    except sqlite3.OperationalError:
        pass
    finally:
        if not is_done:
            database.scrub_marker.touch()
            log.warning("The database is busy or full, so erased text will be overwritten later.")


def forget_requests(session: Session, resource_id: str) -> None:
    """Its idempotency key, and the text of the jobs that read or made it.

    So too that of any job whose corrections made no version that is still here.
    """
    session.execute(delete(IdempotencyRow).filter_by(resource_id=resource_id))
    session.flush()
    has_version = select(VersionRow.id).where(VersionRow.id == JobRow.model_id).exists()
    for job in session.scalars(select(JobRow).where(JobRow.status.not_in(ACTIVE), ~has_version)):
        request = job.request
        named = job.model_id, *request.values(), *request.get("corpus_ids", ())
        if resource_id in named or request.get("params", {}).get("corrections"):
            job.request = _without_text(request)
            if job.error:
                job.error, job.error_cause, job.error_params = GONE, "erased", {}


def forget_in_history(session: Session, version_id: str, pins: Collection[Json]) -> None:
    """The sentences behind reasons that concern the version, and these pins of its corrections."""

    def without_pins(fields: Json, *names: str) -> Json:
        return fields | {n: [pin for pin in fields.get(n, ()) if pin not in pins] for n in names}

    for event in session.scalars(select(AliasEventRow)):
        is_concerned = version_id in (event.model, event.previous)
        event.overridden = [
            _without_sentences(reason)
            if is_concerned or _quotes(reason["detail"], pins)
            else reason
            for reason in event.overridden
        ]
        event.policy = without_pins(event.policy, "pinned")
        event.pin_changes = event.pin_changes and without_pins(
            event.pin_changes, "added", "removed"
        )
        event.dropped_pins = [pin for pin in event.dropped_pins if pin not in pins]
        event.note = GONE if _quotes(event.note, pins) else event.note


def _without_text(request: Json) -> Json:
    """Every field stays, since clients may read it."""
    blank: Json = {"name": None, "notes": "", "columns": None, "corrections": []}
    return {
        field: _without_text(value) if isinstance(value, dict) else blank.get(field, value)
        for field, value in request.items()
    }


def _without_sentences(reason: Json) -> Json:
    return reason | {
        "examples": [],
        "detail": GONE if reason["rule"] == "pinned" else reason["detail"],
    }


def _quotes(text: str, pins: Collection[Json]) -> bool:
    return any(pin["reading"] in text and pin["text"] in text for pin in pins)

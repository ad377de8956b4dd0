"""Uploading, reading and deleting the roster."""

from datetime import datetime

from pydantic import Field
from sqlalchemy import delete as delete_rows
from sqlalchemy import select

from app.service.context import Context
from app.service.jobs.ingestion import MAX_SKIPPED_LISTED, file_limits
from app.service.ops.erasure import scrub
from app.service.schemas import Input, Name, Output, SkippedLine
from app.store.tables import RosterRow, new_id
from najimi.text.roster import read_roster


class RosterOptions(Input):
    encoding: Name | None = None
    """Detected if left out."""


class Roster(Output):
    """The names themselves are never given back."""

    names: int = 0
    updated_at: datetime | None = None
    skipped: list[SkippedLine] = Field(default_factory=list)
    """In the reply to an upload, the first 1,000 lines that gave no name."""


def get(context: Context) -> Roster:
    with context.database.read() as session:
        row = session.scalar(select(RosterRow))
    return Roster(names=len(row.names), updated_at=row.created_at) if row else Roster()


def put(context: Context, file: bytes, options: RosterOptions) -> Roster:
    names, skipped = read_roster(file, options.encoding, file_limits(context.settings))
    _replace(context, RosterRow(id=new_id("ros"), names=names))
    context.roster.get()  # So that no prediction has to wait for it.
    listed = list(map(SkippedLine.model_validate, skipped[:MAX_SKIPPED_LISTED]))
    return get(context).model_copy(update={"skipped": listed})


def delete(context: Context) -> None:
    _replace(context)


def _replace(context: Context, *rows: RosterRow) -> None:
    with context.database.write(exclusive=True) as session:
        had_one = session.scalars(delete_rows(RosterRow).returning(RosterRow.id)).all()
        session.add_all(rows)
    if had_one:
        scrub(context)

"""What several users have changed alike, and the served version still gets wrong."""

import hashlib
from collections.abc import Iterable

from pydantic import Field
from sqlalchemy import Select, delete, func, select
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.errors import NotFoundError
from app.service.schemas import Input, Name, Output, Page
from app.service.usage import confirmed
from app.store.usage_tables import ChangeRow, DismissalRow
from app.store.user_tables import EventRow
from najimi.adaptation.correction.changes import Change, Kind, times_kept
from najimi.conversion.converter import Converter
from najimi.threads import pause_point

MIN_USERS = 3
LATEST_CHANGES = 50_000
MAX_EXAMINED = 1_000
MAX_KEPT_A_CHANGE = 0.25
PREFIX = "sug_"


class SuggestionOptions(Input):
    model: Name = "default"
    """The version that is being served. What it has come to get right is left out."""
    limit: int = Field(default=100, ge=1, le=500)


class Suggestion(Output):
    id: str
    kind: Kind
    """A `phrase` makes a correction. A `spelling` makes a style's rule, from `offered` to `text`.
    A `word` was typed with no content word near it, so a correction of it applies everywhere."""
    reading: str
    offered: str
    text: str
    users: int
    times: int
    kept: int
    """How many of the latest 2,000 confirmed texts accepting it would change."""
    contested: bool
    """Whether people keep `offered` so often that accepting it may break more than it fixes."""


def record(session: Session, event_id: str, user: str, changes: Iterable[Change]) -> None:
    session.add_all(
        ChangeRow(event_id=event_id, owner=user, digest=_digest(change), **change._asdict())
        for change in changes
    )


def forget(session: Session, event_id: str) -> None:
    session.execute(delete(ChangeRow).filter_by(event_id=event_id))


def listed(context: Context, options: SuggestionOptions) -> Page[Suggestion]:
    """The most users first."""
    version_id, version = context.conversions.version(options.model)
    roster, items = context.roster.get(), list[Suggestion]()
    with context.database.read() as session:
        groups = session.execute(_alike().limit(MAX_EXAMINED)).all()
        of_groups = EventRow.id.in_([group.event_id for group in groups])
        events = {row.id: row for row in session.scalars(select(EventRow).where(of_groups))}
        changes = select(ChangeRow).where(ChangeRow.event_id.in_(events))
        texts = confirmed.latest(session) if groups else []
        rows = {(row.event_id, row.digest): row for row in session.scalars(changes)}
    for digest, users, times, event_id in groups:
        pause_point()
        row, event = rows.get((event_id, digest)), events.get(event_id)
        if not (row and event) or roster.within(f"{row.offered}、{row.text}"):
            continue
        if event.model == version_id or _is_still_wrong(version, row, event):
            change = Change(*(getattr(row, name) for name in Change._fields))
            kept = times_kept(change, texts)
            fields = change._asdict()
            fields.update(users=users, times=times, kept=kept)
            is_contested = kept > MAX_KEPT_A_CHANGE * times
            items.append(Suggestion(id=PREFIX + digest, contested=is_contested, **fields))
        if len(items) == options.limit:
            break
    return Page(items=items)


def dismiss(context: Context, suggestion_id: str) -> None:
    """Dismissing it again is no error."""
    digest = suggestion_id.removeprefix(PREFIX)
    with context.database.read() as session:
        is_known = session.get(DismissalRow, digest) or session.scalar(_alike(digest))
    if not is_known:
        raise NotFoundError(
            f"There is no suggestion {suggestion_id!r}. GET /v1/suggestions lists them.",
            "already_gone",
        )
    with context.database.write(exclusive=True) as session:
        session.merge(DismissalRow(digest=digest))


def _alike(only: str | None = None) -> Select[str, int, int, str]:
    """Each digest with its users, its times and its latest event."""
    columns = ChangeRow.digest, ChangeRow.owner, ChangeRow.event_id
    latest = select(*columns).order_by(ChangeRow.event_id.desc()).limit(LATEST_CHANGES).subquery()
    digest, users, times = latest.c.digest, func.count(latest.c.owner.distinct()), func.count()
    return (
        select(digest, users, times, func.max(latest.c.event_id).label("event_id"))
        .where(digest == only if only else digest.not_in(select(DismissalRow.digest)))
        .group_by(digest)
        .having(users >= MIN_USERS)
        .order_by(users.desc(), times.desc(), digest)
    )


def _is_still_wrong(version: Converter, change: ChangeRow, event: EventRow) -> bool:
    """In the input where it was last made: by itself, the phrase may always have been right."""
    if change.kind == "spelling":
        return version.in_style(change.offered) != change.text
    written = event.context + version.texts(event.reading, context=event.context)[0]
    is_corrected = any(change.text == each.text for each in version.model.corrections)
    return not is_corrected and version.in_style(change.text, change.reading) not in written


def _digest(change: Change) -> str:
    return hashlib.blake2b("\t".join(change).encode(), digest_size=12).hexdigest()

"""How often the first candidate is confirmed unchanged, by version and day."""

from collections import Counter
from datetime import date, datetime, timedelta

from pydantic import Field
from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.schemas import Input, Output, Page
from app.store.tables import now
from app.store.usage_tables import TallyRow
from app.store.user_tables import EventRow


class Period(Input):
    days: int = Field(default=90, ge=1, le=3_660)
    """How many days to go back, today included."""


class DayQuality(Output):
    model: str
    day: date
    """In the server's time zone."""
    confirmed: int
    accepted: int
    """The first candidates that were confirmed unchanged."""
    users: int


def count(session: Session, event: EventRow) -> None:
    """The event's user must be locked."""
    key = {"owner": event.owner, "day": _day(event.created_at), "model": event.model}
    session.add(tally := session.get(TallyRow, key) or TallyRow(**key, confirmed=0, accepted=0))
    tally.confirmed += 1
    tally.accepted += event.offered == event.text


def count_again(session: Session, user: str) -> None:
    """After some of a locked user's events have gone. Release 0.2.0 did not say what it offered."""
    columns = EventRow.created_at, EventRow.model, EventRow.offered == EventRow.text
    query = select(*columns).where(EventRow.owner == user, EventRow.offered.is_not(None))
    confirmed, accepted = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for created_at, model, is_accepted in session.execute(query):
        confirmed[key := (_day(created_at), model)] += 1
        accepted[key] += is_accepted
    session.execute(delete(TallyRow).filter_by(owner=user))
    session.add_all(
        TallyRow(owner=user, day=day, model=model, confirmed=total, accepted=accepted[day, model])
        for (day, model), total in confirmed.items()
    )


def by_day(context: Context, period: Period) -> Page[DayQuality]:
    """Oldest first."""
    sums = (func.sum(each).label(each.key) for each in (TallyRow.confirmed, TallyRow.accepted))
    groups = TallyRow.day, TallyRow.model
    query = select(*groups, *sums, func.count().label("users")).group_by(*groups).order_by(*groups)
    query = query.where(TallyRow.day > _day(now() - timedelta(days=period.days)))
    with context.database.read() as session:
        return Page(items=list(map(DayQuality.model_validate, session.execute(query))))


def _day(moment: datetime) -> str:
    return moment.astimezone().date().isoformat()

"""A user's log of choices. Writing it touches no profile: the next conversion reads what is new."""

from sqlalchemy import delete as delete_rows
from sqlalchemy import select

from app.service.context import Context
from app.service.errors import ConflictError, NotFoundError
from app.service.pagination import position
from app.service.queries import find_version
from app.service.schemas import Page, Paging
from app.service.users import dictionaries
from app.service.users.user_schemas import Event, Feedback
from app.store.tables import new_id
from app.store.user_tables import EventRow, touch
from najimi.adaptation.online import Choice, make_update
from najimi.conversion.context import MAX_CONTEXT
from najimi.errors import InputError

# A reading can stand for a longer text, but not for one without bound.
TEXT_TO_READING = 2


def add(context: Context, user: str, feedback: Feedback, key: str | None = None) -> Event:
    """With a key that the user has sent before, gives that event and learns nothing."""
    _check_lengths(feedback, context.settings.max_reading_length)
    choice = Choice(feedback.reading, feedback.text, (feedback.context or "")[-MAX_CONTEXT:])
    with context.database.read() as session:
        version_id = find_version(session, feedback.model or "default").id
        is_shortcut = dictionaries.has_shortcut(session, user, choice.reading, choice.text)
    update = make_update(context.converters.get(version_id), choice, is_shortcut=is_shortcut)
    with context.database.write() as session:
        owner = touch(session, user)
        same_key = select(EventRow).filter_by(idempotency_key=key, owner=user)
        if key and (earlier := session.scalar(same_key)):
            return _repeated(earlier, choice)
        owner.last_event += 1
        row = EventRow(id=new_id("fbk"), owner=user, number=owner.last_event, **choice._asdict())
        row.model, row.lesson, row.idempotency_key = version_id, update.dumps(), key
        session.add(row)
    return Event.model_validate(row)


def page(context: Context, user: str, paging: Paging) -> Page[Event]:
    """Newest first, in the order in which they are learned."""
    query = select(EventRow).filter_by(owner=user).order_by(EventRow.number.desc())
    if paging.cursor:
        query = query.where(EventRow.number < position(paging))
    with context.database.read() as session:
        rows = session.scalars(query.limit(paging.limit + 1)).all()
    following = str(rows[-2].number) if len(rows) > paging.limit else None
    return Page(items=list(map(Event.model_validate, rows[: paging.limit])), next=following)


def delete(context: Context, user: str, event_id: str) -> None:
    with context.database.write() as session:
        owner = touch(session, user)
        doomed = delete_rows(EventRow).filter_by(id=event_id, owner=user)
        if not session.scalar(doomed.returning(EventRow.id)):
            raise NotFoundError(
                f"This user has no feedback {event_id!r}. GET /v1/users/{{user}}/feedback lists it."
            )
        owner.event_epoch = owner.revision


def _check_lengths(feedback: Feedback, limit: int) -> None:
    if len(feedback.reading) > limit or len(feedback.text) > TEXT_TO_READING * limit:
        raise InputError(
            f"Feedback may have a reading of up to {limit:,} characters "
            f"(NAJIMI_MAX_READING_LENGTH) and a text of up to {TEXT_TO_READING * limit:,}. "
            "Send it a sentence at a time."
        )


def _repeated(earlier: EventRow, choice: Choice) -> Event:
    if Choice(earlier.reading, earlier.text, earlier.context) != choice:
        raise ConflictError(
            f"This Idempotency-Key was used for other feedback ({earlier.id}). "
            "Send a new key with each new choice."
        )
    return Event.model_validate(earlier)

"""A user's log of choices. Writing it changes no profile: the next conversion reads what is new."""

from datetime import timedelta

from sqlalchemy import delete as delete_rows
from sqlalchemy import select
from sqlalchemy import update as update_rows

from app.service.context import Context
from app.service.errors import ConflictError, NotFoundError
from app.service.ops.erasure import scrub
from app.service.pagination import position
from app.service.schemas import Page, Paging
from app.service.usage import quality, suggestions
from app.service.users import dictionaries
from app.service.users.offered import first_offered, inferred_without
from app.service.users.user_schemas import Event, Feedback
from app.store.dump import ROWS_AT_A_TIME
from app.store.tables import new_id, now
from app.store.user_tables import EventRow, UserRow, touch
from najimi.adaptation.correction.changes import changes_in
from najimi.adaptation.online import Choice, Memory, Update, make_update
from najimi.conversion.converter import Converter
from najimi.conversion.left_context import MAX_CONTEXT
from najimi.errors import InputError
from najimi.text.kana import normalise_reading

# A reading can stand for a longer text, but not for one without bound.
TEXT_TO_READING = 2


def add(context: Context, user: str, feedback: Feedback, key: str | None = None) -> Event:
    """With a key that the user has sent before, gives that event and learns nothing."""
    _check_lengths(feedback, context.settings.max_reading_length)
    left = (feedback.context or "")[-context.settings.max_reading_length :]
    sent = Choice(feedback.reading, feedback.text, left, feedback.offered or None)
    version_id, personal = context.conversions.target(feedback.model, user)
    choice = sent if sent.offered else sent._replace(offered=first_offered(personal, sent))
    update = _update(context, user, context.converters.get(version_id), personal, choice)
    changes = changes_in(choice.reading, choice.offered or "", choice.text, left)
    with context.database.write() as session:
        owner = touch(session, user)
        same_key = select(EventRow).filter_by(idempotency_key=key, owner=user)
        if key and (earlier := session.scalar(same_key)):
            return _repeated(earlier, sent)
        owner.last_event += 1
        row = EventRow(id=new_id("fbk"), owner=user, number=owner.last_event, **choice._asdict())
        row.context, row.is_inferred = left[-MAX_CONTEXT:], not sent.offered
        row.model, row.lesson, row.idempotency_key = version_id, update.dumps(), key
        session.add(row)
        session.flush()
        quality.count(session, row)
        suggestions.record(session, row.id, user, changes)
    return Event.model_validate(row)


def _update(
    context: Context, user: str, shared: Converter, personal: Converter, choice: Choice
) -> Update:
    if not isinstance(memory := personal.user, Memory):
        return make_update(shared, choice)
    with context.database.read() as session:
        is_shortcut = dictionaries.has_shortcut(session, user, choice.reading, choice.text)
    words = memory.dictionary_words(normalise_reading(choice.reading), choice.text)
    return make_update(shared, choice, is_shortcut=is_shortcut, dictionary_words=words)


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
    changes = inferred_without(context, user, event_id)  # Slow, so not while the user is locked.
    with context.database.write() as session:
        owner = touch(session, user)
        doomed = delete_rows(EventRow).filter_by(id=event_id, owner=user)
        if not session.scalar(doomed.returning(EventRow.id)):
            raise NotFoundError(
                f"This user has no feedback {event_id!r}. GET /v1/users/{{user}}/feedback "
                "lists it.",
                "already_gone",
            )
        for later, values in changes.items():
            revised = update_rows(EventRow).filter_by(id=later).values(values)
            if row := session.scalar(revised.returning(EventRow)):
                suggestions.forget(session, later)
                made = changes_in(row.reading, values["offered"], row.text, row.context)
                suggestions.record(session, later, user, made)
        quality.count_again(session, user)
        owner.event_epoch = owner.revision


def expire(context: Context) -> None:
    """Delete what is older than NAJIMI_FEEDBACK_DAYS. It is unlearned, as if it was never sent."""
    if not (days := context.settings.feedback_days):
        return
    is_old = EventRow.created_at < now() - timedelta(days=days)
    with context.database.read() as session:
        owners = session.scalars(select(EventRow.owner).where(is_old).distinct()).all()
    for user in owners:
        part = select(EventRow.id).filter_by(owner=user).where(is_old).limit(ROWS_AT_A_TIME)
        doomed, count = delete_rows(EventRow).where(EventRow.id.in_(part)), ROWS_AT_A_TIME
        while count == ROWS_AT_A_TIME:
            with context.database.write() as session:
                revision = new_id("rev")  # No `touch`, which would bring an erased user back.
                changed = update_rows(UserRow).values(revision=revision, event_epoch=revision)
                session.execute(changed.filter_by(name=user))
                count = len(session.scalars(doomed.returning(EventRow.id)).all())
                if count < ROWS_AT_A_TIME:
                    quality.count_again(session, user)
    if owners:
        scrub(context)


def _check_lengths(feedback: Feedback, limit: int) -> None:
    longest = max(len(feedback.text), len(feedback.offered or ""))
    if len(feedback.reading) > limit or longest > TEXT_TO_READING * limit:
        raise InputError(
            f"Feedback may have a reading of up to {limit:,} characters "
            f"(NAJIMI_MAX_READING_LENGTH) and a `text` and an `offered` of up to "
            f"{TEXT_TO_READING * limit:,}. Send it a sentence at a time.",
            "text_too_long",
            limit=limit,
        )


def _repeated(earlier: EventRow, choice: Choice) -> Event:
    """`offered` is not compared: a client may have converted again before it retried."""
    sent = choice.reading, choice.text, choice.context[-MAX_CONTEXT:]
    if (earlier.reading, earlier.text, earlier.context) != sent:
        raise ConflictError(
            f"This Idempotency-Key was used for other feedback ({earlier.id}). "
            "Send a new key with each new choice.",
            "idempotency_key_reused",
        )
    return Event.model_validate(earlier)

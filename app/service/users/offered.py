"""What a user was offered, where their feedback does not say."""

from sqlalchemy import select

from app.service.context import Context
from app.service.errors import NotFoundError
from app.store.user_tables import EventRow, UserRow
from najimi.adaptation.online import Choice, Profile, Update, make_update
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.composition import compose
from najimi.conversion.options import Options


def first_offered(converter: Converter, choice: Choice) -> str:
    options = Options(n_best=1, context=choice.context)
    return compose(converter, choice.reading, options).candidates[0].text


def inferred_without(context: Context, user: str, event_id: str) -> dict[str, dict[str, str]]:
    """By id, the new columns of the later events that were offered something because of this one.

    A second confirmation of a word was no pick, since the first had put it first. Without the
    first it is one. What a client said that it offered is a fact, and stays.
    """
    with context.database.read() as session:
        doomed, owner = session.get(EventRow, event_id), session.get(UserRow, user)
        if not (doomed and owner and doomed.owner == user):
            return {}
        after = select(EventRow).filter_by(owner=user).where(EventRow.number > doomed.number)
        if not session.scalar(after.filter_by(is_inferred=True).limit(1)):
            return {}
        later = session.scalars(after.order_by(EventRow.number)).all()
        without = context.profiles.replayed(session, owner, doomed.number - 1)
        with_it = context.profiles.replayed(session, owner, doomed.number)
    versions = {name: _version(context, name) for name in {row.model for row in later}}
    changes = {}
    for row in later:
        update = revised = Update.loads(row.lesson)
        shared = versions[row.model]
        if row.is_inferred and (offered := _offered_instead(shared, row, with_it, without)):
            again = make_update(shared, Choice(row.reading, row.text, row.context, offered))
            revised = update._replace(picked=again.picked)
            if list(again.tokens) != update.tokens:  # The version has gone, and cut it otherwise.
                revised = again._replace(dictionary_words=update.dictionary_words)
            changes[row.id] = {"offered": offered, "lesson": revised.dumps()}
        with_it.learn(update)
        without.learn(revised)
    return changes


def _offered_instead(
    shared: Converter, row: EventRow, with_it: Profile, without: Profile
) -> str | None:
    """None unless the deleted event alone makes the difference, and not a dictionary's change."""
    choice = Choice(row.reading, row.text, row.context)
    offered = first_offered(without.converter(shared), choice)
    if offered != row.offered and first_offered(with_it.converter(shared), choice) == row.offered:
        return offered
    return None


def _version(context: Context, version_id: str) -> Converter:
    """An event outlives its version."""
    try:
        return context.conversions.version(version_id).converter
    except NotFoundError:
        return context.conversions.version(None).converter

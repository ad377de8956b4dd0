"""Deletes a collection's old versions and expired corpora, and nothing that could be wanted."""

from contextlib import suppress
from itertools import islice

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.service import collections, corpora
from app.service.auth.keys import Key
from app.service.context import Context
from app.service.errors import ConflictError, NotFoundError
from app.service.schemas import Input, Output
from app.service.versions import deletion, moves
from app.store.tables import AliasEventRow, AliasRow, VersionRow
from najimi.adaptation.registry import METHODS
from najimi.threads import pause_point


class Cleaning(Input):
    keep: int = Field(default=5, ge=0, le=10_000)
    """So many rollbacks of any alias stay possible."""


class Cleaned(Output):
    versions: list[str]
    corpora: list[str]


def clean(context: Context, name: str, cleaning: Cleaning, by: Key | None = None) -> Cleaned:
    with context.database.read() as session:
        expired = collections.expired(session, collections.find(session, name))
        candidates = _candidates(session, name)
    cleaned = Cleaned(versions=[], corpora=[])

    def is_spared(session: Session, version_id: str) -> bool:
        """Asked again as each is deleted, since an alias may move meanwhile."""
        return version_id in _within_reach(session, cleaning.keep)

    # Children go before their parents. Whatever is still needed refuses to go.
    for version_id in reversed(candidates):
        pause_point()
        with suppress(ConflictError, NotFoundError):
            if deletion.delete(context, version_id, by, unless=is_spared):
                cleaned.versions.append(version_id)
    for corpus_id in expired:
        with suppress(ConflictError, NotFoundError):
            corpora.delete(context, corpus_id)
            cleaned.corpora.append(corpus_id)
    return cleaned


def _candidates(session: Session, collection: str) -> list[str]:
    """Its versions but the newest, and the fixes of them that have been served. Oldest first.

    The newest may await a decision, as may a fix that no alias has served.
    """
    served = set(session.scalars(select(AliasEventRow.model).distinct()))
    rows = session.scalars(select(VersionRow).order_by(VersionRow.id)).all()
    own = [row.id for row in rows if row.collection == collection]
    family = set(own)
    for row in rows:
        amends = row.method in METHODS and METHODS[row.method].amends
        if amends and row.parent in family:
            family.add(row.id)
    return sorted((family & served).union(own).difference(own[-1:]))


def _within_reach(session: Session, steps: int) -> set[str | None]:
    found: set[str | None] = set()
    for alias in session.scalars(select(AliasRow)).all():
        found |= {alias.model, moves.best_served(session, alias)}
        found |= {undone[-1].previous for undone in islice(moves.rollbacks(session, alias), steps)}
    return found

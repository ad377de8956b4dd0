"""An alias's history: writing each move, and reading where it can go back to."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session, defer

from app.service.auth.keys import Key
from app.service.versions.alias_schemas import Action
from app.store.tables import AliasEventRow, AliasRow, VersionRow, now


def move(
    session: Session,
    alias: AliasRow,
    model: str,
    action: Action,
    by: Key | None = None,
    **details: Any,
) -> None:
    """Point the alias at a version, and write that in its history."""
    previous = alias.model
    alias.model, alias.revision, alias.updated_at = model, alias.revision + 1, now()
    session.add(alias)
    session.flush()
    state = {"revision": alias.revision, "model": model, "policy": alias.policy}
    state |= {"key_id": by.id, "key_name": by.name} if by else {}
    session.add(
        AliasEventRow(alias=alias.name, action=action, previous=previous, **state, **details)
    )


def rollbacks(session: Session, alias: AliasRow) -> Iterator[list[AliasEventRow]]:
    """The moves that each rollback in turn would undo. The last's `previous` is then served."""
    served, undone = alias.model, []
    for event in reversed(_standing(session, alias.name)):
        undone.append(event)
        if event.previous and event.previous != served and _exists(session, event.previous):
            yield undone
            served, undone = event.previous, []


def best_served(session: Session, alias: AliasRow) -> str:
    """The version that the ties since have fallen behind, or else the one being served.

    If that has been deleted, the oldest that is left of those after it stands in.
    """
    best = alias.model
    for event in reversed(_standing(session, alias.name)):
        if not event.is_behind:
            break
        if event.previous and _exists(session, event.previous):
            best = event.previous
    return best


def _standing(session: Session, name: str) -> list[AliasEventRow]:
    """The moves that have not been undone, oldest first."""
    events = select(AliasEventRow).filter_by(alias=name).order_by(AliasEventRow.revision)
    stack: list[AliasEventRow] = []
    for event in session.scalars(events.options(defer(AliasEventRow.policy))):
        if event.action == "rollback":
            while stack and stack.pop().previous != event.model:
                pass
        elif event.previous and event.previous != event.model:
            stack.append(event)
    return stack


def _exists(session: Session, version_id: str) -> bool:
    return session.get(VersionRow, version_id) is not None

"""Aliases: the names that clients ask for, and the only way that what they get can change."""

import re
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.service import pagination, queries
from app.service.context import Context
from app.service.errors import ConflictError, GateError
from app.service.schemas import Page, Paging
from app.service.versions import gate
from app.service.versions.alias_schemas import (
    NEW_ALIAS_POLICY,
    Action,
    Alias,
    AliasEvent,
    Judgement,
    Policy,
    PromotedAlias,
    Promotion,
)
from app.store.tables import AliasEventRow, AliasRow, VersionRow, now
from najimi.errors import InputError

BASE, DEFAULT = "base", "default"
MAX_JUDGEMENTS = 3

_NAME = re.compile(r"(?!ver_)\w[\w.-]{0,63}")


def get(context: Context, name: str) -> Alias:
    with context.database.read() as session:
        return Alias.model_validate(queries.find_alias(session, name))


def page(context: Context, paging: Paging) -> Page[Alias]:
    query = select(AliasRow).where(AliasRow.name > (paging.cursor or "")).order_by(AliasRow.name)
    with context.database.read() as session:
        rows = session.scalars(query.limit(paging.limit + 1)).all()
    items = list(map(Alias.model_validate, rows[: paging.limit]))
    return Page(items=items, next=items[-1].name if len(rows) > paging.limit else None)


def history(context: Context, name: str, paging: Paging) -> Page[AliasEvent]:
    """Newest first."""
    with context.database.read() as session:
        newest = pagination.position(paging) or queries.find_alias(session, name).revision
        events = select(AliasEventRow).filter_by(alias=name).where(AliasEventRow.revision <= newest)
        rows = session.scalars(events.order_by(AliasEventRow.revision.desc()).limit(paging.limit))
        items = list(map(AliasEvent.model_validate, rows))
    following = newest - paging.limit
    return Page(items=items, next=str(following) if items and following > 0 else None)


def check(context: Context, name: str, promotion: Promotion) -> Judgement:
    """What the gate would say. Nothing moves."""
    return _judge(context, name, promotion)[1]


def promote(context: Context, name: str, promotion: Promotion) -> PromotedAlias:
    # Judging is slow and holds no lock. If the alias changed meanwhile, judge again.
    for _ in range(MAX_JUDGEMENTS):
        revision, judgement = _judge(context, name, promotion)
        if not judgement.passed and not promotion.force:
            raise _refusal(name, judgement)
        with context.database.write(exclusive=True) as session:
            alias = session.get(AliasRow, name) or new_alias(name)
            if alias.revision == revision:
                _apply(session, alias, promotion, judgement)
                described = dict(Alias.model_validate(alias))
                return PromotedAlias(**described, forced=promotion.force, gate=judgement)
    raise ConflictError(f"The alias {name!r} kept changing while it was judged. Try again.")


def set_policy(context: Context, name: str, policy: Policy) -> Alias:
    _check_movable(name)
    with context.database.write(exclusive=True) as session:
        alias = queries.find_alias(session, name)
        alias.policy = policy.model_dump()
        move(session, alias, alias.model, "policy")
        return Alias.model_validate(alias)


def roll_back(context: Context, name: str) -> Alias:
    """Undo the last move that has not been undone. The gate is not asked."""
    _check_movable(name)
    with context.database.write(exclusive=True) as session:
        alias = queries.find_alias(session, name)
        for earlier in reversed(_served_before(session, name)):
            if earlier != alias.model and session.get(VersionRow, earlier) is not None:
                move(session, alias, earlier, "rollback")
                return Alias.model_validate(alias)
    raise ConflictError(
        f"The alias {name!r} has no earlier version to go back to. Move it with PUT instead."
    )


def delete(context: Context, name: str) -> None:
    if name in (BASE, DEFAULT):
        raise ConflictError(f"The alias {name!r} always exists, because clients rely on it.")
    with context.database.write(exclusive=True) as session:
        session.delete(queries.find_alias(session, name))


def new_alias(name: str) -> AliasRow:
    """An alias that is stored by its first `move`."""
    return AliasRow(name=name, revision=0, policy=NEW_ALIAS_POLICY.model_dump())


def move(session: Session, alias: AliasRow, model: str, action: Action, **details: Any) -> None:
    """Point the alias at a version, and write that in its history."""
    previous = alias.model
    alias.model, alias.revision, alias.updated_at = model, alias.revision + 1, now()
    session.add(alias)
    session.flush()
    state = {"revision": alias.revision, "model": model, "policy": alias.policy}
    session.add(
        AliasEventRow(alias=alias.name, action=action, previous=previous, **state, **details)
    )


def _judge(context: Context, name: str, promotion: Promotion) -> tuple[int, Judgement]:
    """The revision that was judged against, and the result. A new alias starts from the base."""
    _check_movable(name)
    with context.database.read() as session:
        offered = queries.find_version(session, promotion.model)
        alias = session.get(AliasRow, name) or new_alias(name)
        served = queries.find_version(session, alias.model or offered.base or offered.id)
    policy = promotion.policy or Policy(**alias.policy)
    return alias.revision, gate.judge(context, served, offered, policy)


def _apply(session: Session, alias: AliasRow, promotion: Promotion, judgement: Judgement) -> None:
    model = queries.find_version(session, judgement.report.new.model).id
    stored = Policy(**alias.policy)  # An earlier release stored fewer rules.
    policy = promotion.policy or stored
    if (model, policy) == (alias.model, stored):
        return  # A repeated request changes nothing, and leaves no history.
    alias.policy = policy.model_dump()
    overridden = [reason.model_dump(mode="json") for reason in judgement.reasons]
    details = {"forced": promotion.force, "overridden": overridden, "note": promotion.note}
    move(session, alias, model, "policy" if model == alias.model else "promote", **details)


def _served_before(session: Session, name: str) -> list[str]:
    """The versions that rollbacks would return to, the last one first in line."""
    events = select(AliasEventRow).filter_by(alias=name).order_by(AliasEventRow.revision)
    stack: list[str] = []
    for event in session.scalars(events):
        if event.action == "rollback":
            while stack and stack.pop() != event.model:
                pass
        elif event.previous and event.previous != event.model:
            stack.append(event.previous)
    return stack


def _refusal(name: str, judgement: Judgement) -> GateError:
    reasons = " ".join(reason.detail for reason in judgement.reasons[:5])
    return GateError(
        f"The gate of {name!r} refuses {judgement.report.new.model}. {reasons} "
        "Change the alias's policy, or send `force` to move it all the same.",
        **judgement.model_dump(mode="json", include={"reasons", "report"}),
    )


def _check_movable(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{name!r} cannot name an alias. Use up to 64 letters, digits, '_', '.' and '-', "
            "and do not begin with 'ver_', as the ids of versions do."
        )
    if name == BASE:
        raise ConflictError("The alias 'base' follows the packaged base. Move 'default' instead.")

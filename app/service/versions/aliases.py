"""Aliases: the names that clients ask for, and the only way that what they get can change."""

import re
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.service import pagination, queries
from app.service.auth.keys import Key
from app.service.context import Context
from app.service.errors import ConflictError, GateError, NotFoundError
from app.service.schemas import Page, Paging
from app.service.versions import gate, pins
from app.service.versions.alias_schemas import (
    NEW_ALIAS_POLICY,
    Action,
    Alias,
    AliasEvent,
    Judgement,
    ListedPin,
    Policy,
    PromotedAlias,
    Promotion,
    Remedy,
)
from app.store.tables import AliasEventRow, AliasRow, VersionRow, now
from najimi.errors import InputError

BASE, DEFAULT = "base", "default"
MAX_JUDGEMENTS = 3

_NAME = re.compile(r"(?!ver_)\w[\w.-]{0,63}")


class _Plan(NamedTuple):
    """A move as it was judged, against this revision of the alias."""

    revision: int
    policy: Policy
    pin_changes: pins.PinChanges
    judgement: Judgement


def get(context: Context, name: str) -> Alias:
    with context.database.read() as session:
        return Alias.model_validate(queries.find_alias(session, name))


def served_ids(context: Context, name: str, has_past: bool = False) -> list[str]:
    """The id of the version that it serves and, if asked, of those that it has served."""
    table, column = (AliasEventRow, AliasEventRow.alias) if has_past else (AliasRow, AliasRow.name)
    with context.database.read() as session:
        return list(session.scalars(select(table.model).where(column == name).distinct()))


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
    return _plan(context, name, promotion).judgement


def promote(
    context: Context, name: str, promotion: Promotion, by: Key | None = None
) -> PromotedAlias:
    # Judging is slow and holds no lock. If the alias changed meanwhile, judge again.
    for _ in range(MAX_JUDGEMENTS):
        plan = _plan(context, name, promotion)
        judgement = plan.judgement
        if not judgement.passed and not promotion.force:
            raise _refusal(name, judgement)
        with context.database.write(exclusive=True) as session:
            alias = session.get(AliasRow, name) or new_alias(name)
            if alias.revision == plan.revision:
                _apply(session, alias, promotion, plan, by)
                described = dict(Alias.model_validate(alias))
                return PromotedAlias(**described, forced=promotion.force, gate=judgement)
    raise ConflictError(f"The alias {name!r} kept changing while it was judged. Try again.")


def set_policy(
    context: Context, name: str, policy: Policy, by: Key | None = None, *, keep_others: bool = False
) -> Alias:
    _check_movable(name)
    with context.database.write(exclusive=True) as session:
        alias = queries.find_alias(session, name)
        if keep_others:
            policy = Policy(**alias.policy | policy.model_dump(exclude_unset=True))
        alias.policy = policy.model_dump()
        move(session, alias, alias.model, "policy", by)
        return Alias.model_validate(alias)


def pin_page(context: Context, name: str, paging: Paging) -> Page[ListedPin]:
    """Oldest first."""
    rest = get(context, name).policy.pinned[pagination.position(paging) :]
    items, following = pagination.page_from(map(pins.listed, rest), paging)
    return Page(items=items, next=following)


def remove_pin(context: Context, name: str, pin_id: str, by: Key | None = None) -> None:
    """The served version converts as before, but later ones need not."""
    with context.database.write(exclusive=True) as session:
        alias = queries.find_alias(session, name)
        policy = Policy(**alias.policy)
        removed = [pin for pin in policy.pinned if pins.listed(pin).id == pin_id]
        if not removed:
            raise NotFoundError(
                f"The alias {name!r} has no pin {pin_id!r}. GET /v1/aliases/{name}/pins lists them."
            )
        alias.policy = pins.PinChanges(removed=removed).applied_to(policy).model_dump()
        note = f"Unpinned {removed[0].reading} → {removed[0].text}"
        move(session, alias, alias.model, "policy", by, note=note)


def roll_back(context: Context, name: str, by: Key | None = None) -> Alias:
    """Undo the last move that has not been undone, and its pins. The gate is not asked."""
    _check_movable(name)
    with context.database.write(exclusive=True) as session:
        alias = queries.find_alias(session, name)
        policy = None
        for event in reversed(_standing_moves(session, name)):
            if event.pin_changes:
                undoing = pins.PinChanges(**event.pin_changes).undone()
                policy = undoing.applied_to(policy or Policy(**alias.policy))
            earlier = session.get(VersionRow, event.previous)
            if earlier and earlier.id != alias.model:
                alias.policy = policy.model_dump() if policy else alias.policy
                move(session, alias, earlier.id, "rollback", by)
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


def _plan(context: Context, name: str, promotion: Promotion) -> _Plan:
    """A new alias starts from the base."""
    _check_movable(name)
    with context.database.read() as session:
        offered = queries.find_version(session, promotion.model)
        alias = session.get(AliasRow, name) or new_alias(name)
        served = queries.find_version(session, alias.model or offered.base or offered.id)
    policy = promotion.policy or Policy(**alias.policy)
    changes = pins.changes_for(context, served, offered, policy)
    policy = changes.applied_to(policy)
    judgement = gate.judge(context, served, offered, policy)
    # The job reads the alias's stored pins, so it cannot help with any that only this move sends.
    if not promotion.policy and _lacks_pins(judgement):
        judgement.remedy = Remedy(parent=offered.id, pins_of=name)
    return _Plan(alias.revision, policy, changes, judgement)


def _lacks_pins(judgement: Judgement) -> bool:
    return any(reason.rule == "pinned" for reason in judgement.reasons)


def _apply(
    session: Session, alias: AliasRow, promotion: Promotion, plan: _Plan, by: Key | None
) -> None:
    model = queries.find_version(session, plan.judgement.report.new.model).id
    stored = Policy(**alias.policy)  # An earlier release stored fewer rules.
    if (model, plan.policy) == (alias.model, stored):
        return  # A repeated request changes nothing, and leaves no history.
    alias.policy = plan.policy.model_dump()
    overridden = [reason.model_dump(mode="json") for reason in plan.judgement.reasons]
    details = {"forced": promotion.force, "overridden": overridden, "note": promotion.note}
    if plan.pin_changes.added:
        details["pin_changes"] = plan.pin_changes.model_dump()
    move(session, alias, model, "policy" if model == alias.model else "promote", by, **details)


def _standing_moves(session: Session, name: str) -> list[AliasEventRow]:
    """The moves that have not been undone, oldest first."""
    events = select(AliasEventRow).filter_by(alias=name).order_by(AliasEventRow.revision)
    stack: list[AliasEventRow] = []
    for event in session.scalars(events):
        if event.action == "rollback":
            while stack and stack.pop().previous != event.model:
                pass
        elif event.previous and event.previous != event.model:
            stack.append(event)
    return stack


def _refusal(name: str, judgement: Judgement) -> GateError:
    reasons = " ".join(reason.detail for reason in judgement.reasons[:5])
    advice = "Change the alias's policy, or send `force` to move it all the same."
    if judgement.remedy:
        advice = (
            "To keep both this version's changes and the alias's pins, send "
            f"{judgement.remedy.model_dump_json()} to POST /v1/jobs, and promote the version that "
            "it makes. With `force`, what is pinned would be lost."
        )
    return GateError(
        f"The gate of {name!r} refuses {judgement.report.new.model}. {reasons} {advice}",
        **judgement.model_dump(mode="json", exclude={"passed"}),
    )


def _check_movable(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{name!r} cannot name an alias. Use up to 64 letters, digits, '_', '.' and '-', "
            "and do not begin with 'ver_', as the ids of versions do."
        )
    if name == BASE:
        raise ConflictError("The alias 'base' follows the packaged base. Move 'default' instead.")

"""Aliases: the names that clients ask for, and the only way that what they get can change."""

import re
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.service import pagination, queries
from app.service.auth.keys import Key
from app.service.context import Context
from app.service.errors import ConflictError, GateError, NotFoundError, StaleError
from app.service.schemas import Page, Paging
from app.service.versions import gate, pins
from app.service.versions.alias_schemas import (
    NEW_ALIAS_POLICY,
    Action,
    Alias,
    AliasEvent,
    ChangedAlias,
    Judgement,
    ListedPin,
    Pin,
    Policy,
    PromotedAlias,
    Promotion,
    Remedy,
    Renaming,
    RolledBackAlias,
)
from app.service.versions.moves import best_served, move, rollbacks
from app.store.key_tables import KeyRow
from app.store.tables import AliasEventRow, AliasRow, Json, now
from najimi.errors import InputError
from najimi.threads import pause_point

BASE, DEFAULT = "base", "default"
MAX_JUDGEMENTS = 3

_NAME = re.compile(r"(?!ver_)\w[\w.-]{0,63}")

# Those that a change is conditional on, if it is. An alias that does not exist is at 0.
Revisions = Collection[int] | None


class _Plan(NamedTuple):
    """A move as it was judged, against this revision of the alias."""

    revision: int
    policy: Policy
    pin_changes: pins.PinChanges
    judgement: Judgement


def get(context: Context, name: str) -> Alias:
    with context.database.read() as session:
        return _describe(session, queries.find_alias(session, name))


def served_ids(context: Context, name: str, has_past: bool = False) -> list[str]:
    """The id of the version that it serves and, if asked, of those that it has served."""
    table, column = (AliasEventRow, AliasEventRow.alias) if has_past else (AliasRow, AliasRow.name)
    with context.database.read() as session:
        return list(session.scalars(select(table.model).where(column == name).distinct()))


def page(context: Context, paging: Paging) -> Page[Alias]:
    with context.database.read() as session:
        rows, following = pagination.by_name(session, AliasRow, paging)
        return Page(items=[_describe(session, row) for row in rows], next=following)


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
    context: Context,
    name: str,
    promotion: Promotion,
    by: Key | None = None,
    revisions: Revisions = None,
) -> PromotedAlias:
    # Judging is slow and holds no lock. If the alias changed meanwhile, judge again.
    for _ in range(MAX_JUDGEMENTS):
        plan = _plan(context, name, promotion, revisions)
        judgement = plan.judgement
        if not judgement.passed and not promotion.force:
            raise _refusal(name, judgement)
        pause_point()  # Whoever asked may have given up meanwhile.
        with context.database.write(exclusive=True) as session:
            alias = session.get(AliasRow, name) or new_alias(name)
            if alias.revision == plan.revision:
                dropped = _apply(session, alias, promotion, plan, by)
                described = dict(_changed(session, alias, dropped))
                return PromotedAlias(**described, forced=promotion.force, gate=judgement)
    raise ConflictError(
        f"The alias {name!r} kept changing while it was judged. Try again.",
        "alias_changed",
        name=name,
    )


def set_policy(
    context: Context,
    name: str,
    policy: Policy,
    by: Key | None = None,
    revisions: Revisions = None,
    *,
    keep_others: bool = False,
) -> ChangedAlias:
    _check_movable(name)
    with context.database.write(exclusive=True) as session:
        alias = _at_revision(queries.find_alias(session, name), revisions)
        if keep_others:
            policy = Policy(**alias.policy | policy.model_dump(exclude_unset=True))
        dropped = _replace_policy(alias, policy)
        move(session, alias, alias.model, "policy", by, dropped_pins=dropped)
        return _changed(session, alias, dropped)


def rename(context: Context, name: str, renaming: Renaming, revisions: Revisions = None) -> Alias:
    """Its history and its pins go with it."""
    _check_removable(name)
    _check_movable(renaming.name)
    with context.database.write(exclusive=True) as session:
        old = _at_revision(queries.find_alias(session, name), revisions)
        if renaming.name == name:
            return _describe(session, old)
        if session.get(AliasRow, renaming.name):
            raise ConflictError(
                f"There is an alias {renaming.name!r} already. Choose another name.",
                "name_is_taken",
                name=renaming.name,
            )
        bound = select(KeyRow.name).filter_by(alias=name, revoked_at=None)
        if keys := list(session.scalars(bound)):
            raise ConflictError(
                f"Keys are bound to the alias {name!r}: {', '.join(keys)}. Revoke them first.",
                "alias_has_keys",
                keys=keys,
            )
        _refuse_if_read(session, name)
        state = {"model": old.model, "revision": old.revision, "policy": old.policy}
        session.add(new := AliasRow(name=renaming.name, updated_at=now(), **state))
        session.flush()
        session.execute(update(AliasEventRow).filter_by(alias=name).values(alias=new.name))
        session.delete(old)
        return _describe(session, new)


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
                f"The alias {name!r} has no pin {pin_id!r}. GET /v1/aliases/{name}/pins "
                "lists them.",
                "already_gone",
            )
        dropped = _replace_policy(alias, pins.PinChanges(removed=removed).applied_to(policy))
        note = f"Unpinned {removed[0].reading} → {removed[0].text}"
        move(session, alias, alias.model, "policy", by, note=note, dropped_pins=dropped)


def roll_back(
    context: Context, name: str, by: Key | None = None, revisions: Revisions = None
) -> RolledBackAlias:
    """Undo the last move that has not been undone, and its pins. The gate is not asked."""
    _check_movable(name)
    with context.database.write(exclusive=True) as session:
        alias = _at_revision(queries.find_alias(session, name), revisions)
        if not (undone := next(rollbacks(session, alias), None)):
            raise ConflictError(
                f"The alias {name!r} has no earlier version to go back to. Move it with PUT "
                "instead.",
                "no_earlier_version",
                name=name,
            )
        policy = Policy(**alias.policy)
        for event in undone:
            policy = pins.PinChanges(**event.pin_changes or {}).undone().applied_to(policy)
        dropped = _replace_policy(alias, policy)
        *gone, earlier = (event.previous or "" for event in undone)
        gone = [version_id for version_id in gone if version_id != alias.model]
        note = f"It passed over deleted versions: {', '.join(gone)}." if gone else ""
        move(session, alias, earlier, "rollback", by, note=note, dropped_pins=dropped)
        return RolledBackAlias(**dict(_changed(session, alias, dropped)), passed_over=gone)


def delete(context: Context, name: str, revisions: Revisions = None) -> None:
    _check_removable(name)
    with context.database.write(exclusive=True) as session:
        _refuse_if_read(session, name)
        session.delete(_at_revision(queries.find_alias(session, name), revisions))


def new_alias(name: str) -> AliasRow:
    """An alias that is stored by its first `move`."""
    return AliasRow(name=name, revision=0, policy=NEW_ALIAS_POLICY.model_dump())


def _describe(session: Session, row: AliasRow) -> Alias:
    undone = next(rollbacks(session, row), None)
    return Alias.model_validate(row).model_copy(
        update={"rollback_to": undone and undone[-1].previous}
    )


def _changed(session: Session, row: AliasRow, dropped: list[Json]) -> ChangedAlias:
    return ChangedAlias(**dict(_describe(session, row)), dropped_pins=[Pin(**p) for p in dropped])


def _replace_policy(alias: AliasRow, policy: Policy) -> list[Json]:
    """Gives the pins that this drops."""
    before, alias.policy = alias.policy.get("pinned", ()), policy.model_dump()
    return [pin for pin in before if pin not in alias.policy["pinned"]]


def _at_revision(alias: AliasRow, revisions: Revisions) -> AliasRow:
    if revisions is not None and alias.revision not in revisions:
        raise StaleError(
            f"The alias {alias.name!r} has changed: it is at revision {alias.revision} now. "
            "Nothing was done. Read it again, and decide whether the change is still wanted.",
            "alias_changed",
            name=alias.name,
        )
    return alias


def _refuse_if_read(session: Session, name: str) -> None:
    reading = queries.active_jobs_using(session, name)
    queries.refuse_if_needed(name, {"jobs": [job.id for job in reading]})


def _check_removable(name: str) -> None:
    if name in (BASE, DEFAULT):
        raise ConflictError(
            f"The alias {name!r} always exists, because clients rely on it.",
            "alias_is_fixed",
            name=name,
        )


def _plan(context: Context, name: str, promotion: Promotion, revisions: Revisions = None) -> _Plan:
    """A new alias starts from the base."""
    _check_movable(name)
    with context.database.read() as session:
        offered = queries.find_version(session, promotion.model)
        alias = _at_revision(session.get(AliasRow, name) or new_alias(name), revisions)
        served = queries.find_version(session, alias.model or offered.base or offered.id)
        best = queries.find_version(session, best_served(session, alias) or served.id)
    policy = promotion.policy or Policy(**alias.policy)
    changes = pins.changes_for(context, served, offered, policy)
    policy = changes.applied_to(policy)
    judgement = gate.judge(context, served, offered, policy, best).model_copy()
    # The job reads the alias's stored pins, so it cannot help with any that only this move sends.
    if not promotion.policy and _lacks_pins(judgement):
        judgement.remedy = Remedy(parent=offered.id, pins_of=name)
    return _Plan(alias.revision, policy, changes, judgement)


def _lacks_pins(judgement: Judgement) -> bool:
    return any(reason.rule == "pinned" for reason in judgement.reasons)


def _apply(
    session: Session, alias: AliasRow, promotion: Promotion, plan: _Plan, by: Key | None
) -> list[Json]:
    """Gives the pins that it drops."""
    model = queries.find_version(session, plan.judgement.report.new.model).id
    stored = Policy(**alias.policy)  # An earlier release stored fewer rules.
    if (model, plan.policy) == (alias.model, stored):
        return []  # A repeated request changes nothing, and leaves no history.
    dropped = _replace_policy(alias, plan.policy)
    overridden = [reason.model_dump(mode="json") for reason in plan.judgement.reasons]
    details = {"forced": promotion.force, "overridden": overridden, "note": promotion.note}
    details["is_behind"] = not promotion.force and gate.is_behind(plan.judgement, plan.policy)
    if plan.pin_changes.added:
        details["pin_changes"] = plan.pin_changes.model_dump()
    action: Action = "policy" if model == alias.model else "promote"
    move(session, alias, model, action, by, dropped_pins=dropped, **details)
    return dropped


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
        "gate_refused",
    ).with_facts(**judgement.model_dump(mode="json", exclude={"passed"}))


def _check_movable(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{name!r} cannot name an alias. Use up to 64 letters, digits, '_', '.' and '-', "
            "and do not begin with 'ver_', as the ids of versions do.",
            "bad_alias_name",
            name=name,
        )
    if name == BASE:
        raise ConflictError(
            "The alias 'base' follows the packaged base. Move 'default' instead.", "alias_is_base"
        )

"""Deletes a version, and every copy of its text."""

from collections.abc import Callable
from contextlib import suppress

from sqlalchemy import delete as delete_rows
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.service import queries
from app.service.auth.keys import Key
from app.service.context import Context
from app.service.conversion.converters import MODEL_KEYS
from app.service.errors import ConflictError
from app.service.ops import erasure
from app.service.versions import moves, versions
from app.service.versions.alias_schemas import Pin
from app.service.versions.pins import holds
from app.store.tables import AliasRow, ComparisonRow, Json, VersionRow
from najimi.adaptation.correction.method import METHOD as CORRECT
from najimi.conversion.corrections import Correction
from najimi.errors import DamagedFileError, UnavailableError


def delete(
    context: Context,
    name: str,
    by: Key | None = None,
    unless: Callable[[Session, str], bool] | None = None,
) -> bool:
    """A pin of its corrections goes too, unless the version that is served still keeps to it.

    With a condition it is cleaning, and not erasure, so then every pin stays.
    """
    found = versions.find(context, name)
    pins = _pins_of(context, found)
    broken = {} if unless else _broken_by_served(context, pins)
    with context.database.write(exclusive=True) as session:
        version = queries.find_version(session, found.id)
        if unless and unless(session, version.id):
            return False
        _hand_over(session, version)
        queries.refuse_if_needed(version.id, _dependants(session, version.id))
        if version.packaged_id:
            raise ConflictError(
                f"{version.id} is a packaged base, which is kept so that it is installed "
                "only once.",
                "base_is_kept",
            )
        compared = (ComparisonRow.old == version.id) | (ComparisonRow.new == version.id)
        stale = delete_rows(ComparisonRow).where(compared).returning(ComparisonRow.blob)
        comparisons = session.scalars(stale).all()
        session.delete(version)
        live = _unpin(session, broken, version.id, by)
        erasure.forget_in_history(session, version.id, [pin for pin in pins if pin not in live])
        erasure.forget_requests(session, version.id)
        own = version.trigram_blob, version.parameters_blob, version.layers_blob
        evidence = version.report_blob, version.test_blob, version.seen_blob
        released = context.ledger.release(
            session, *own, version.rules_blob, *evidence, *comparisons
        )
        in_use = session.execute(MODEL_KEYS).all()
    context.ledger.discard(released)
    tables_of = context.converters.tables_of
    context.converters.forget(version.id, tables_of(own).difference(*map(tables_of, in_use)))
    erasure.scrub(context)
    return True


def _pins_of(context: Context, version: VersionRow) -> list[Json]:
    """Its corrections. A damaged version can still be deleted."""
    pins = [Pin(**fields).model_dump() for fields in version.params.get("corrections", ())]
    if version.has_rules and version.method != CORRECT.name:
        with suppress(DamagedFileError, UnavailableError):
            pins += [
                each._asdict() for each in context.converters.files(version).open().corrections
            ]
    return pins


def _broken_by_served(context: Context, pins: list[Json]) -> dict[tuple[str, str], list[Json]]:
    """By each alias and the version that it serves."""
    with context.database.read() as session:
        every = session.scalars(select(AliasRow)).all()
    return {
        (alias.name, alias.model): [
            pin
            for pin in alias.policy.get("pinned", ())
            if pin in pins and not holds(context.converters.get(alias.model), Correction(**pin))
        ]
        for alias in every
    }


def _unpin(
    session: Session, broken: dict[tuple[str, str], list[Json]], version_id: str, by: Key | None
) -> list[Json]:
    """Gives the pins that some alias still has."""
    live: list[Json] = []
    for alias in session.scalars(select(AliasRow)).all():
        if doomed := broken.get((alias.name, alias.model)):
            kept = [pin for pin in alias.policy["pinned"] if pin not in doomed]
            alias.policy = alias.policy | {"pinned": kept}
            note = f"Pins that went with the deleted version {version_id}: {len(doomed):,}."
            moves.move(session, alias, alias.model, "policy", by, note=note)
        live += alias.policy.get("pinned", ())
    return live


def _hand_over(session: Session, version: VersionRow) -> None:
    """A later correction holds all of an earlier one, so it can take that one's parent."""
    children = session.scalars(select(VersionRow).filter_by(parent=version.id)).all()
    if all(row.method == CORRECT.name for row in (version, *children)):
        for child in children:
            child.parent = version.parent
        session.flush()


def _dependants(session: Session, version_id: str) -> dict[str, list[str]]:
    descends = (VersionRow.parent == version_id) | (VersionRow.base == version_id)
    return {
        "aliases": versions.aliases_of(session, version_id),
        "versions": list(session.scalars(select(VersionRow.id).where(descends))),
        "jobs": [job.id for job in queries.active_jobs_using(session, version_id)],
    }

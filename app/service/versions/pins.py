"""Pins: their ids, and those that come and go with a version's corrections."""

import hashlib
from collections.abc import Iterable
from typing import Self

from pydantic import Field

from app.service.context import Context
from app.service.errors import ConflictError
from app.service.schemas import Output
from app.service.versions.alias_schemas import MAX_PINS, ListedPin, Pin, Policy
from app.store.tables import VersionRow
from najimi.conversion.converter import Converter
from najimi.conversion.corrections import Correction


class PinChanges(Output):
    """What one promotion did to an alias's pins, kept so that a rollback can undo just that."""

    added: list[Pin] = Field(default_factory=list)
    removed: list[Pin] = Field(default_factory=list)

    def applied_to(self, policy: Policy) -> Policy:
        kept = [pin for pin in policy.pinned if pin not in self.removed]
        taken = set(map(_input, kept))
        pinned = [*kept, *(pin for pin in self.added if _input(pin) not in taken)]
        return policy.model_copy(update={"pinned": pinned})

    def undone(self) -> Self:
        return type(self)(added=self.removed, removed=self.added)


def changes_for(
    context: Context, served: VersionRow, offered: VersionRow, policy: Policy
) -> PinChanges:
    """Pin the corrections that are new to the alias, each in place of any pin for its input."""
    old, new = (context.converters.get(version.id) for version in (served, offered))
    brought = set(new.model.corrections).difference(old.model.corrections)
    wanted = _pins(
        correction
        for correction in new.model.corrections
        if correction in brought and holds(new, correction)
    )
    added = [pin for pin in wanted if pin not in policy.pinned]
    inputs = set(map(_input, added))
    changes = PinChanges(added=added, removed=[p for p in policy.pinned if _input(p) in inputs])
    if len(changes.applied_to(policy).pinned) > MAX_PINS:
        raise ConflictError(
            f"With these corrections the alias would have over {MAX_PINS:,} pins. Remove some "
            "first, with `najimi pins remove`.",
            "too_many_pins",
            limit=MAX_PINS,
        )
    return changes


def holds(version: Converter, correction: Correction) -> bool:
    reading, text, context = correction
    return version.texts(reading, context=context) == [version.in_style(text, reading)]


def listed(pin: Pin) -> ListedPin:
    digest = hashlib.blake2b(pin.model_dump_json().encode(), digest_size=8).hexdigest()
    return ListedPin(id=f"pin_{digest}", **pin.model_dump())


def _pins(corrections: Iterable[Correction]) -> list[Pin]:
    return [Pin(**correction._asdict()) for correction in corrections]


def _input(pin: Pin) -> tuple[str, str]:
    return Correction(**pin.model_dump()).input

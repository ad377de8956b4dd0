"""Each alias's pins, as users' converters take them."""

from collections.abc import Hashable
from typing import NamedTuple

from app.store.database import Database
from app.store.tables import AliasRow
from najimi.adaptation.online import Pins
from najimi.conversion.corrections import Correction

MAX_HELD = 256


class AliasState(NamedTuple):
    """`changed` is when the alias last did. A revision would repeat if it were made anew."""

    name: str
    changed: Hashable


class AliasPins:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._held: dict[AliasState, Pins] = {}

    def if_loaded(self, alias: AliasState) -> Pins | None:
        return self._held.get(alias)

    def get(self, alias: AliasState) -> Pins:
        if pins := self._held.get(alias):
            return pins
        with self._database.read() as session:
            row = session.get(AliasRow, alias.name)
            pinned = row.policy.get("pinned", ()) if row else ()
        if len(self._held) >= MAX_HELD:
            self._held.clear()
        pins = self._held[alias] = Pins(Correction(**pin) for pin in pinned)
        return pins

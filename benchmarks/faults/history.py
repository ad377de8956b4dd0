"""What the clients asked for, and what they were told."""

import threading
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from benchmarks.faults.deployment import PATIENCE_SECONDS

# "maybe" is a request with no clear answer: it may have taken effect, but then wholly.
Outcome = Literal["yes", "no", "maybe"]
Json = dict[str, Any]

MAX_WAIT_SECONDS = 3  # A fault that is still in force may be holding every client up.


@dataclass
class Item:
    """Something that a client tried to make. Its `mark` is unique, and is stored with it."""

    kind: str
    mark: str
    content: Any
    made: Outcome = "maybe"
    deleted: Outcome = "no"
    id: str | None = None
    ending: Json | None = None  # A job, as it was first seen finished.

    @property
    def must_exist(self) -> bool:
        return self.made == "yes" and self.deleted == "no"

    @property
    def may_exist(self) -> bool:
        return self.made != "no" and self.deleted != "yes"


@dataclass
class Move:
    """An alias's acknowledged state, and the version that the other server then converted with."""

    alias: str
    revision: int
    model: str
    served: str | None = None


@dataclass
class History:
    items: list[Item] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    surprises: list[str] = field(default_factory=list)  # Replies that no fault excuses.
    acknowledged: Counter[str] = field(default_factory=Counter)
    unanswered: Counter[str] = field(default_factory=Counter)
    _writes: int = 0
    _changed: threading.Condition = field(default_factory=threading.Condition)

    def of(self, kind: str) -> list[Item]:
        return [item for item in self.items if item.kind == kind]

    def note_write(self) -> None:
        with self._changed:
            self._writes += 1
            self._changed.notify_all()

    def note_reply(self, counts: Counter[str], name: str) -> None:
        with self._changed:
            counts[name] += 1
            self._changed.notify_all()

    def wait_for_a_write(self) -> None:
        with self._changed:
            before = self._writes
            self._changed.wait_for(lambda: self._writes > before, MAX_WAIT_SECONDS)

    def wait_for_replies(self, count: int) -> None:
        with self._changed:
            enough = self.acknowledged.total() + count
            self._changed.wait_for(lambda: self.acknowledged.total() >= enough, MAX_WAIT_SECONDS)

    def wait_for_each(self, operations: Iterable[str]) -> None:
        """Or the checker could pass for want of anything to check."""
        wanted = set(operations)
        with self._changed:
            done = self._changed.wait_for(
                lambda: wanted <= set(self.acknowledged), PATIENCE_SECONDS
            )
        assert done, f"Never acknowledged: {wanted - set(self.acknowledged)}. {self.surprises}"

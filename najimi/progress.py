"""How far a long task has come."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[float, str], None]

REPORTS_PER_LOOP = 50


@dataclass(frozen=True)
class Progress:
    """A stretch of the whole task. Each step reports from 0 to 1 within its own stretch."""

    listener: Listener | None = None
    start: float = 0.0
    length: float = 1.0

    def __call__(self, fraction: float, message: str) -> None:
        if self.listener:
            self.listener(self.start + self.length * fraction, message)

    def split(self, *shares: float) -> list["Progress"]:
        parts, start = [], self.start
        for share in shares:
            parts.append(replace(self, start=start, length=self.length * share / sum(shares)))
            start += parts[-1].length
        return parts

    def over(self, items: Sequence[Item], message: str) -> Iterator[Item]:
        every = max(1, len(items) // REPORTS_PER_LOOP)
        for done, item in enumerate(items):
            if done % every == 0:
                self(done / len(items), message)
            yield item

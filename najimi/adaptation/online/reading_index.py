"""Values by reading, found wherever that reading occurs in an input."""

from collections.abc import Iterator
from typing import Generic, TypeVar

Value = TypeVar("Value")

MIN_READING = 2  # Kana. One alone occurs in nearly every input.
STEM = 3  # Kana by which longer readings are indexed.


class ReadingIndex(Generic[Value]):
    """One thread may write while others read.

    >>> index = ReadingIndex()
    >>> index.put("きかん", "機関")
    >>> list(index.within("ほしょうきかん"))
    [(4, 7, '機関')]
    """

    def __init__(self) -> None:
        self.values: dict[str, Value] = {}
        self._lengths: dict[str, tuple[int, ...]] = {}

    def put(self, reading: str, value: Value) -> None:
        self.values[reading] = value
        lengths = self._lengths.get(reading[:STEM], ())
        if len(reading) >= STEM and len(reading) not in lengths:
            self._lengths[reading[:STEM]] = (*lengths, len(reading))

    def within(self, reading: str) -> Iterator[tuple[int, int, Value]]:
        """Each value with its start and end. A lone kana is found only as the whole input."""
        if len(reading) < MIN_READING and (value := self.values.get(reading)) is not None:
            yield 0, len(reading), value
        for start in range(len(reading) - 1 if self.values else 0):
            for length in (MIN_READING, *self._lengths.get(reading[start : start + STEM], ())):
                end = start + length
                if end <= len(reading) and (value := self.values.get(reading[start:end])):
                    yield start, end, value

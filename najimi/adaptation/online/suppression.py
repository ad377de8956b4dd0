"""Finds suppressed words in a candidate, however its words happen to be cut."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from najimi.text.kana import to_narrow
from najimi.text.sentence import Word


class Ban(NamedTuple):
    """reading[start:end] must not be written as `surface`."""

    start: int
    end: int
    surface: str


class Suppression:
    """Immutable. Its words are spelled with narrow ASCII."""

    def __init__(self, words: Iterable[Word] = ()) -> None:
        self.words = frozenset(words)
        self._by_start: dict[str, list[Word]] = {}
        for word in sorted(self.words):
            self._by_start.setdefault(word.reading[:2], []).append(word)

    def bans(self, reading: str) -> list[Ban]:
        if not self.words:
            return []
        reading = to_narrow(reading)
        return [
            Ban(at, at + len(word.reading), word.surface)
            for at in range(len(reading))
            for start in dict.fromkeys((reading[at], reading[at : at + 2]))
            for word in self._by_start.get(start, ())
            if reading.startswith(word.reading, at)
        ]


def offences(bans: Sequence[Ban], words: Sequence[Word]) -> Iterator[range]:
    """The indexes of each run of words that spells a suppressed word.

    With 記者 suppressed, that is 記者, 記 + 者, and compounds such as 新聞記者. But one character,
    or plain kana, is part of many unrelated words: suppressing 木 leaves 植木 alone.
    """
    reading = to_narrow("".join(word.reading for word in words))
    offsets = [0, *accumulate(len(word.reading) for word in words)]
    for start, end, surface in bans:
        first, last = bisect_right(offsets, start) - 1, bisect_left(offsets, end)
        text = to_narrow("".join(word.surface for word in words[first:last]))
        before, after = reading[offsets[first] : start], reading[end : offsets[last]]
        if surface == reading[start:end]:
            spelled = text == surface and not before and not after
        else:
            spelled = text == before + surface + after or (len(surface) > 1 and surface in text)
        if spelled:
            yield range(first, last)

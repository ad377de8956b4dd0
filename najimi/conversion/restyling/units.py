"""The short words inside a candidate's words, such as 子供 in the dictionary's 子供達."""

import threading
from bisect import bisect_left, bisect_right
from functools import lru_cache
from typing import Any, NamedTuple

from najimi.conversion.candidate import Candidate
from najimi.conversion.dictionary.roles import inflects
from najimi.conversion.search.costs import NOWHERE
from najimi.text.spelling import sudachi

MAX_CUT = 2_000  # Characters. Sudachi refuses a text that is very long once normalised.

INFLECTING = ("動詞", "形容詞")
_POLITE = ("下さる", "頂く", "致す", "出来る", "為さる", "申す")  # As in お待ち下さい.
_tokenizers = threading.local()


class Unit(NamedTuple):
    """`start` and `end` count the characters of its word."""

    start: int
    end: int
    inflects: bool
    is_name: bool


class Units:
    """One candidate's. Only a word that is asked about is cut."""

    def __init__(self, candidate: Candidate) -> None:
        self._candidate, self._step = candidate, candidate.path.item
        self._text_ends = candidate.text_offsets

    def at(self, offset: int) -> tuple[int, int, Unit]:
        """Where the unit with this character starts and ends in the text, and the unit."""
        index = bisect_right(self._text_ends, offset)
        first, last = self._text_ends[index - 1], self._text_ends[index]
        _, _, side, _, source, *_ = self._step(index - 1)
        known = None if source == NOWHERE else inflects(side)
        unit = _units_of(self._candidate.text[first:last], known)[offset - first]
        return first + unit.start, first + unit.end, unit

    def end_of_inflected(self, offset: int) -> int | None:
        """Where this character's word ends, if the search took it for a verb or an adjective.

        Alone, a form such as 歩か or 死に is cut into a noun and a particle.
        """
        index = bisect_right(self._text_ends, offset)
        _, left, right, *_ = self._step(index - 1)
        return self._text_ends[index] if inflects(left) or inflects(right) else None

    def is_read(self, start: int, end: int, wanted: str) -> bool:
        """Whether these characters can have this part of their words' reading."""
        first, last = bisect_right(self._text_ends, start) - 1, bisect_left(self._text_ends, end)
        ends = self._candidate.path["end"]
        reading = self._candidate.reading[
            ends.item(first - 1) if first else 0 : ends.item(last - 1)
        ]
        if start == self._text_ends[first]:
            return reading.startswith(wanted)
        return reading.endswith(wanted) if end == self._text_ends[last] else wanted in reading


def morphemes_of(text: str) -> Any:
    """Sudachi's shortest."""
    if not hasattr(_tokenizers, "own"):
        _tokenizers.own = sudachi().tokenizer(mode="A")
    return _tokenizers.own.tokenize(text)


def is_inflected(morpheme: Any) -> bool:
    return morpheme.part_of_speech()[0] in INFLECTING


@lru_cache(maxsize=1 << 14)
def _units_of(surface: str, inflects: bool | None) -> tuple[Unit, ...]:
    """By character. Alone, 出来 may be a noun or a verb, and the search may have known which."""
    if len(units := _cut(surface)) == 1 and inflects is not None:
        units = (units[0]._replace(inflects=inflects),)
    return tuple(unit for unit in units for _ in range(unit.start, unit.end))


def _cut(surface: str) -> tuple[Unit, ...]:
    """A compound verb stays whole: a rule for 見る says nothing of 見直す."""
    if len(surface) > MAX_CUT:
        return (Unit(0, len(surface), False, False),)
    units: list[Unit] = []
    for morpheme in morphemes_of(surface):
        is_name = morpheme.part_of_speech()[1] == "固有名詞"
        unit = Unit(morpheme.begin(), morpheme.end(), is_inflected(morpheme), is_name)
        is_part = (
            morpheme.part_of_speech()[0] == "動詞" and morpheme.normalized_form() not in _POLITE
        )
        if units and units[-1].inflects and is_part:
            unit = unit._replace(start=units.pop().start)
        units.append(unit)
    return tuple(units)

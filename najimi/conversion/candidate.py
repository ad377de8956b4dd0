"""What a conversion gives back."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from najimi.lm.arrayfile import Array
from najimi.text.sentence import Word


@dataclass(slots=True, eq=False)
class Candidate:
    """`score` is a weighted natural log: higher is better. `base_score` is its part f0.

    A `correction` is for the `reading` that was probably meant, and not for the one typed.
    """

    text: str
    score: float
    base_score: float
    reading: str = field(repr=False)
    path: Array = field(repr=False)
    correction: bool = field(default=False, repr=False)

    @property
    def words(self) -> list[Word]:
        """Built on demand: most callers never look past the text."""
        readings = _pieces(self.reading, self.offsets)
        surfaces = _pieces(self.text, self.text_offsets)
        return list(map(Word._make, zip(readings, surfaces, strict=True)))

    @property
    def offsets(self) -> list[int]:
        """Where in the reading each word starts, and where the last ends."""
        return [0, *self.path["end"].tolist()]

    @property
    def text_offsets(self) -> list[int]:
        """The same in the text."""
        return [0, *self.path["text_end"].tolist()]

    def fits(self, cuts: Iterable[int]) -> bool:
        """Whether none of its words crosses one of these offsets of the reading."""
        return set(self.offsets).issuperset(cuts)


@dataclass(slots=True)
class Conversion:
    reading: str
    candidates: list[Candidate]


def _pieces(text: str, offsets: list[int]) -> list[str]:
    return [text[start:end] for start, end in pairwise(offsets)]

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
        readings = _pieces(self.reading, self.path["end"])
        surfaces = _pieces(self.text, self.path["text_end"])
        return list(map(Word._make, zip(readings, surfaces, strict=True)))

    def fits(self, cuts: Iterable[int]) -> bool:
        """Whether none of its words crosses one of these offsets of the reading."""
        return {0, *self.path["end"].tolist()}.issuperset(cuts)


@dataclass(slots=True)
class Conversion:
    reading: str
    candidates: list[Candidate]


def _pieces(text: str, ends: Array) -> list[str]:
    return [text[start:end] for start, end in pairwise([0, *ends.tolist()])]

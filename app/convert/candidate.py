"""What a conversion gives back."""

from dataclasses import dataclass, field

from app.lm.arrayfile import Array
from app.text.sentence import Word


@dataclass(slots=True, eq=False)
class Candidate:
    """`score` is a weighted natural log: higher is better. `base_score` is its part f0."""

    text: str
    score: float
    base_score: float
    reading: str = field(repr=False)
    path: Array = field(repr=False)

    @property
    def words(self) -> list[Word]:
        """Built on demand: most callers never look past the text."""
        words, start, text_start = [], 0, 0
        for end, text_end in zip(
            self.path["end"].tolist(), self.path["text_end"].tolist(), strict=True
        ):
            words.append(Word(self.reading[start:end], self.text[text_start:text_end]))
            start, text_start = end, text_end
        return words


@dataclass(slots=True)
class Conversion:
    reading: str
    candidates: list[Candidate]

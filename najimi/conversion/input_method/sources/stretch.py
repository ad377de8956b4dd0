"""What a source is told of the list that it makes offers for."""

from collections.abc import Sequence
from typing import NamedTuple

from najimi.conversion.input_method.typos.detection import NO_TYPOS, Span, Typos
from najimi.conversion.offers import Offer
from najimi.conversion.rewriters import without_endings
from najimi.conversion.search.decoder import Query
from najimi.text.kana import to_katakana

MAX_SHORT_SENTENCE, MAX_SHORT_SEGMENT = 32, 64


class Stretch(NamedTuple):
    """The whole input, or one segment.

    query    its reading, as it was meant if a typo leads
    span     where it lies in the reading as typed
    leading  the first few offers that the search gave it
    """

    query: Query
    span: Span
    limit: int
    is_segment: bool = False
    is_divided: bool = False  # By a boundary or a fixed choice, which no source's text would keep.
    typos: Typos = NO_TYPOS
    leading: Sequence[Offer] = ()

    @property
    def may_be_respelled(self) -> bool:
        longest = MAX_SHORT_SEGMENT if self.is_segment else MAX_SHORT_SENTENCE
        return self.limit > 1 and not self.is_divided and 0 < len(self.query.reading) <= longest

    def stems(self) -> list[tuple[str, str]]:
        """Each way to take it as one word and the particles after it."""
        return list(without_endings(self.query.reading)) if self.may_be_respelled else []

    def leads_with_katakana(self, stem: str) -> bool:
        return any(offer.text.startswith(to_katakana(stem)) for offer in self.leading[:2])

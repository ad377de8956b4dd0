"""What a source is told of the list that it makes offers for."""

from collections.abc import Sequence
from typing import NamedTuple

from najimi.conversion.input_method.typos.detection import NO_TYPOS, Span, Typos
from najimi.conversion.search.decoder import Query

MAX_SHORT_SENTENCE, MAX_SHORT_SEGMENT = 32, 64


class Stretch(NamedTuple):
    """The whole input, or one segment.

    query    its reading, as it was meant if a typo leads
    span     where it lies in the reading as typed
    leading  the first few texts that the search gave it
    """

    query: Query
    span: Span
    limit: int
    is_segment: bool = False
    is_divided: bool = False  # By a boundary or a fixed choice, which no source's text would keep.
    typos: Typos = NO_TYPOS
    leading: Sequence[str] = ()

    @property
    def may_be_respelled(self) -> bool:
        longest = MAX_SHORT_SEGMENT if self.is_segment else MAX_SHORT_SENTENCE
        return self.limit > 1 and not self.is_divided and 0 < len(self.query.reading) <= longest

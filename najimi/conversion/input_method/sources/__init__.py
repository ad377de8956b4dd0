"""What is offered beside the search's candidates. A new source is one file and one line here."""

from collections.abc import Callable, Iterable
from itertools import chain, islice

from najimi.conversion.input_method.sources.acronyms import acronyms
from najimi.conversion.input_method.sources.kana import kana
from najimi.conversion.input_method.sources.keys import keys
from najimi.conversion.input_method.sources.rewritten import AFTER_LIKELIEST, rewritten_texts
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.input_method.sources.typos import typos
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request

Source = Callable[[Request, Stretch], Iterable[Offer]]

# Of two that want one place, the earlier gets it.
SOURCES: tuple[Source, ...] = (
    keys,
    typos,
    acronyms,
    rewritten_texts,
    kana,
)


def listed(request: Request, stretch: Stretch, ranked: Iterable[Offer]) -> list[Offer]:
    """The stretch's finished list. The first of `ranked` stands even if all are suppressed."""
    rest = iter(ranked)
    leading = list(islice(rest, min(stretch.limit, AFTER_LIKELIEST)))
    stretch = stretch._replace(leading=[offer.text for offer in leading])
    has_room = stretch.limit > 1 or stretch.is_segment
    placed = [offer for source in SOURCES if has_room for offer in source(request, stretch)]
    return request.finish(chain(leading, rest), placed, stretch.limit) or leading[:1]

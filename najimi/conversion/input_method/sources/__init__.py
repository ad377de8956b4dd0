"""What is offered beside the search's candidates. A new source is one file and one line here."""

from collections.abc import Callable, Iterable
from itertools import chain, islice

from najimi.conversion.input_method.sources.acronyms import acronyms
from najimi.conversion.input_method.sources.english import english
from najimi.conversion.input_method.sources.kana import kana
from najimi.conversion.input_method.sources.keys import keys
from najimi.conversion.input_method.sources.misspellings import misspellings
from najimi.conversion.input_method.sources.name_variants import name_variants
from najimi.conversion.input_method.sources.named_symbols import named_symbols
from najimi.conversion.input_method.sources.numerals import other_numerals
from najimi.conversion.input_method.sources.other_readings import other_readings
from najimi.conversion.input_method.sources.postal import addresses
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
    misspellings,
    acronyms,
    other_numerals,
    addresses,
    named_symbols,
    english,
    name_variants,
    other_readings,
    rewritten_texts,
    kana,
)


def listed(request: Request, stretch: Stretch, ranked: Iterable[Offer]) -> list[Offer]:
    """The stretch's finished list. The first of `ranked` stands even if all are suppressed."""
    rest = iter(ranked)
    leading = list(islice(rest, min(stretch.limit, AFTER_LIKELIEST)))
    stretch = stretch._replace(leading=leading)
    has_room = stretch.limit > 1 or stretch.is_segment
    placed = [offer for source in SOURCES if has_room for offer in source(request, stretch)]
    typed = request.query.reading[slice(*stretch.span)]
    # A correction is known to the user by the reading that they typed.
    placed = [o for o in placed if o.reading == typed or request.allows(Offer(o.text, typed))]
    return request.finish(chain(leading, rest), placed, stretch.limit) or leading[:1]

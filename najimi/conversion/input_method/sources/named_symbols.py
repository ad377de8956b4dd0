"""Symbols by their names: さんてんりーだー gives …."""

from najimi.conversion.input_method.alternatives import homophones
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request
from najimi.conversion.rewriters.symbols import symbols

ON_THE_FIRST_PAGE = 5
BESIDE_BEST, AFTER_LIKELIEST, LATE = 1, 3, 14


def named_symbols(request: Request, stretch: Stretch) -> list[Offer]:
    """They wait for the likeliest words, if the name is that of several: えん is 円 and 縁 too."""
    reading = stretch.query.reading
    if not (found := stretch.may_be_respelled and symbols(reading)):
        return []
    is_word = len(set(homophones(request, reading))) > AFTER_LIKELIEST
    early = AFTER_LIKELIEST if is_word else BESIDE_BEST
    return [
        Offer(symbol, reading, early if at < ON_THE_FIRST_PAGE else LATE)
        for at, symbol in enumerate(found)
    ]

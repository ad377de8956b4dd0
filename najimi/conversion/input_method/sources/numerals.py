"""The best candidate with all its numbers in their other spelling: 四月一日 beside 4月1日."""

from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.numbers.numerals import kanji, mixed
from najimi.conversion.numbers.sounds import value_of
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request
from najimi.conversion.search.costs import NUMBER
from najimi.conversion.search.number_steps import SPELLINGS

PLACE = 2


def other_numerals(request: Request, stretch: Stretch) -> list[Offer]:
    """The search changes one number at a time, and a sentence has likelier changes than those."""
    best = stretch.leading[0].candidate if stretch.leading and not stretch.is_divided else None
    if not best or NUMBER not in (sources := best.path["source"].tolist()):
        return []
    readings, texts = map(list, zip(*best.words, strict=True))
    steps = enumerate(zip(sources, best.path["word"].tolist(), strict=True))
    spoken = (at for at, (source, word) in steps if source == NUMBER and word < SPELLINGS)
    values = {at: value_of(readings[at]) for at in spoken if not readings[at][0].isdecimal()}
    spell = kanji if any(texts[at][0].isdecimal() for at in values) else mixed
    for at, value in values.items():
        texts[at] = texts[at] if value is None else spell(value)
    return [Offer("".join(texts), best.reading, PLACE)]

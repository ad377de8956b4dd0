"""A person's name in the forms of its kanji that family registers have: よしだ gives 𠮷田."""

from najimi.conversion.dictionary.lexicon import FAMILY_NAME, GIVEN_NAME, entries_of
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request
from najimi.text.sentence import Word
from najimi.text.variant_kanji import variants_of

PLACE, MOST = 4, 3


def name_variants(request: Request, stretch: Stretch) -> list[Offer]:
    best = stretch.leading[0].candidate if stretch.may_be_respelled else None
    if not (best and len(best.path)):
        return []
    first = Word(best.reading[: best.path["end"][0]], best.text[: best.path["text_end"][0]])
    if not (variants := variants_of(first.surface)):
        return []
    entries = entries_of(request.ranker.scorer.tables.dictionary, first.reading)
    if not any(e.word == first and e.left in (FAMILY_NAME, GIVEN_NAME) for e in entries):
        return []
    rest = best.text[len(first.surface) :]
    return [Offer(name + rest, best.reading, PLACE) for name in variants[:MOST]]

"""A loanword in English: こんぴゅーたー gives computer."""

from najimi.conversion.dictionary.packed_table import look_up
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request

PLACE = 3


def english(request: Request, stretch: Stretch) -> list[Offer]:
    """Where the search takes the stem for a loanword. じむ is 事務 far more often than gym."""
    for stem, tail in stretch.stems():
        if stretch.leads_with_katakana(stem) and (words := look_up("english", stem)):
            first, *others = words
            texts = (first, first[0].upper() + first[1:], *others)
            return [Offer(text + tail, stem + tail, PLACE) for text in texts]
    return []

"""A misspelling that the dictionary lists: しゅみれーしょん gives シミュレーション."""

from najimi.conversion.constrained import around
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.differences import spelled
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request

BESIDE_BEST = 1


def misspellings(request: Request, stretch: Stretch) -> list[Offer]:
    """Its reading is the one that was meant, which marks it as a correction."""
    query, known = stretch.query, system_dictionary().misspellings
    wrong = max((each for each in known if each in query.reading), key=len, default=None)
    if stretch.is_divided or not wrong:
        return []
    meant = query._replace(reading=query.reading.replace(wrong, known[wrong].reading), cuts=())
    settled = {query.reading.index(wrong): spelled(known[wrong], request.folds_numbers)}
    return [Offer.of(around(request.candidates, request.ranker, meant, settled, 1)[0], BESIDE_BEST)]

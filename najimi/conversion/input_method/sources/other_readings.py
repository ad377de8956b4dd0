"""A common word by a reading that people use and the dictionary lacks: せさく gives 施策."""

from najimi.conversion.dictionary.packed_table import look_up
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request

PLACE = 4


def other_readings(request: Request, stretch: Stretch) -> list[Offer]:
    return [
        Offer(word + tail, stem + tail, PLACE)
        for stem, tail in stretch.stems()
        for word in look_up("other_readings", stem)
    ]

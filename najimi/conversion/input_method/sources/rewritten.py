"""Gives the rewriters' texts their places."""

from itertools import chain

from najimi.conversion.input_method.bunsetsu import NUMERAL
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request
from najimi.conversion.rewriters import rewritten
from najimi.conversion.rewriters.symbols import emoji
from najimi.conversion.rewriters.width import half_width
from najimi.text.kana import to_narrow

# Other spellings of the best candidate (6匹 for 六匹) come right after it. A date for きょう is a
# guess, and waits for the likeliest words. Either way only a few come early.
BESIDE_BEST, AFTER_LIKELIEST, LATE = 1, 5, 14
EARLY_OF_EACH, MAX_EARLY = 2, 4
FIRST_EMOJI = 3  # In a segment, these do not wait for the last homophone.
KEYCAP = "\u20e3"  # It makes an emoji of a digit, but not of the same digit in another width.


def rewritten_texts(request: Request, stretch: Stretch) -> list[Offer]:
    reading = stretch.query.reading
    if not stretch.may_be_respelled or KEYCAP in reading:
        return []
    best = stretch.leading[0].text
    is_respelling = NUMERAL.match(best) or to_narrow(best[:1]).isascii()
    place = BESIDE_BEST if is_respelling else AFTER_LIKELIEST
    ahead = [offer.text for offer in stretch.leading[:place]]
    groups = [[text for text in group if text not in ahead] for group in rewritten(reading, best)]
    # Each group's first, before any group's second.
    early = [text for rank in range(EARLY_OF_EACH) for group in groups for text in group[rank:][:1]]
    early = list(dict.fromkeys(early))[:MAX_EARLY]
    rare = [*emoji(reading)[:FIRST_EMOJI], *half_width(reading)] if stretch.is_segment else []
    return [
        *(Offer(text, reading, place) for text in early),
        *(Offer(text, reading, LATE + len(early)) for text in chain(*groups, rare)),
    ]

"""The keys themselves, for romaji that was meant as Latin text: `table`, not たbぇ."""

import re
from itertools import accumulate

from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import AFTER_THE_LIMIT, Offer
from najimi.conversion.request import Request
from najimi.text.kana import normalise_reading

_LEFT_OVER = re.compile("[a-z]{1,2}")  # Consonants that found no vowel.


def keys(request: Request, stretch: Stretch) -> list[Offer]:
    """Last, unless they spell no Japanese. Then they follow the best of what was typed."""
    if not request.keys or stretch.is_divided:
        return []
    pieces, typed, (start, end) = request.keys, request.query.reading, stretch.span
    if end - start < len(typed):
        lengths = (len(normalise_reading(piece.text)) for piece in pieces)
        piece_at = {offset: at for at, offset in enumerate(accumulate(lengths, initial=0))}
        # A segment may begin or end inside a syllable, and a voicing mark may have joined its kana.
        if start == end or not {start, end} <= piece_at.keys() or max(piece_at) != len(typed):
            return []
        pieces = pieces[piece_at[start] : piece_at[end]]
    place = AFTER_THE_LIMIT + 1 if stretch.is_segment else stretch.limit - 1
    if stretch.limit > 2 and any(_LEFT_OVER.fullmatch(piece.text) for piece in pieces):
        place = 2 if stretch.typos.leading else 1
    return [Offer("".join(piece.keys for piece in pieces), typed[start:end], place)]

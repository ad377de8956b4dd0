"""What a mistyped reading may have meant, and after a typo that leads, what was typed."""

from collections.abc import Iterator

from najimi.conversion.differences import part
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.input_method.typos.detection import LIKELY
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request

BESIDE_BEST, AFTER_LIKELIEST = 1, 3


def typos(request: Request, stretch: Stretch) -> Iterator[Offer]:
    """Each whose difference from the first candidate lies within the stretch, in whole words."""
    (start, end), (leading, others) = stretch.span, stretch.typos
    for typo in others:
        differing = set(typo.edits).symmetric_difference(leading.edits if leading else ())
        ends = typo.candidate.offsets
        first, last = typo.moved(start), typo.moved(end)
        if {first, last} <= {*ends} and all(start <= e.start and e.end <= end for e in differing):
            words = part(typo.candidate, slice(ends.index(first), ends.index(last)))
            yield Offer.of(words, BESIDE_BEST if typo.gain >= LIKELY else AFTER_LIKELIEST)

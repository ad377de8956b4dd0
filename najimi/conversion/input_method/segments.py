"""A sentence as segments, each with its own candidates, ranked with the rest held still.

Every offset, and every segment's reading, stays as typed: the client's text has not changed.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice, pairwise
from types import MappingProxyType
from typing import NamedTuple

from najimi.conversion.candidate import Candidate
from najimi.conversion.differences import part
from najimi.conversion.input_method.alternatives import in_order
from najimi.conversion.input_method.bunsetsu import bunsetsu_starts
from najimi.conversion.input_method.sources import listed
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.input_method.typos.detection import LIKELY, Span, Typo, Typos
from najimi.conversion.offers import RANKED, Offer
from najimi.conversion.paths import edges_between
from najimi.conversion.request import Request
from najimi.conversion.search.decoder import Query

MAX_MEANT = 5  # The texts of a segment's meant reading, before those of the reading as typed.


class _Pair(NamedTuple):
    reading: str
    candidates: list[str]


class Segment(_Pair):
    """It unpacks as a reading and its candidates.

    `corrections` has the reading that was probably meant, for each candidate that spells one.
    """

    corrections: Mapping[str, str] = MappingProxyType({})


def segments_of(
    request: Request, best: Candidate, whole: Sequence[Span], typos: Typos
) -> list[Segment]:
    """The segments of `best`; their first candidates spell it. Each span in `whole` is one."""
    typed, leading = request.query, typos.leading or Typo((), 0, best)
    if not typos.leading and typos.others and typos.others[0].gain >= LIKELY:
        whole = [*whole, *_around(typos.others[0], best, whole)]
    offsets = best.offsets
    as_typed = {
        leading.moved(offset): offset
        for offset in range(len(typed.reading) + 1)
        if not leading.crosses(offset)
    }
    moved = [(leading.moved(start), leading.moved(end)) for start, end in whole]
    starts = [at for at in _starts(best, moved) if offsets[at] in as_typed]
    segments = []
    for first, last in pairwise([*starts, len(best.path)]):
        span = as_typed[offsets[first]], as_typed[offsets[last]]
        edges = edges_between(typed.edges, best.path[:first], best.path[last:])
        query = Query(typed.reading[slice(*span)], edges)
        stretch = Stretch(query, span, request.options.segments, is_segment=True, typos=typos)
        offers = listed(request, stretch, _ranked(request, query, part(best, slice(first, last))))
        segments.append(segment := Segment(query.reading, [offer.text for offer in offers]))
        segment.corrections = {o.text: o.reading for o in offers if o.reading != query.reading}
    return segments


def _ranked(request: Request, query: Query, best: Candidate) -> Iterable[Offer]:
    if best.reading == query.reading:
        return in_order(request, query, best, is_final=True)
    stretch = Stretch(query._replace(reading=best.reading), (0, 0), MAX_MEANT, is_segment=True)
    meant = listed(request, stretch, in_order(request, stretch.query, best, is_final=True))[
        :MAX_MEANT
    ]
    meant = [offer._replace(place=RANKED, is_final=True) for offer in meant]
    typed = in_order(request, query, request.candidates(query, 1)[0], is_final=False)
    return chain(meant[:1], islice(typed, 1), meant[1:], typed)


def _starts(best: Candidate, whole: Sequence[Span]) -> list[int]:
    """The index of each word that begins a segment."""
    offsets = best.offsets[:-1]
    cuts = {offsets[at] for at in bunsetsu_starts(best)}
    for start, end in whole:
        cuts.difference_update(range(start, end))
    cuts.update(chain.from_iterable(whole))
    return [at for at, offset in enumerate(offsets) if offset in cuts]


def _around(typo: Typo, best: Candidate, whole: Sequence[Span]) -> list[Span]:
    """The segments that the slip broke its words into, as one: こん and いちは for こんにちは."""
    offsets = best.offsets
    shared = set(typo.candidate.offsets)
    cuts = [*(offsets[at] for at in _starts(best, whole)), offsets[-1]]
    cuts = [cut for cut in cuts if typo.moved(cut) in shared]
    start = max(cut for cut in cuts if cut <= typo.edits[0].start)
    end = min(cut for cut in cuts if cut >= typo.edits[-1].end)
    return [] if any(start < last and first < end for first, last in whole) else [(start, end)]

"""What an input method asks for while someone types: the search, with all that surrounds it."""

from itertools import pairwise
from typing import NamedTuple

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.bunsetsu import are_one_character
from najimi.conversion.input_method.choices import candidates_around, checked
from najimi.conversion.input_method.segments import Segment, segments_of
from najimi.conversion.input_method.sources import listed
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.input_method.typos.detection import NO_TYPOS, Span, Typo, as_meant, typos_in
from najimi.conversion.offers import Offer, as_candidates
from najimi.conversion.options import Choice
from najimi.conversion.options import Options as Options
from najimi.conversion.search.decoder import Query
from najimi.errors import InputError


class Composition(NamedTuple):
    reading: str
    candidates: list[Candidate]
    segments: list[Segment] | None


def compose(converter: Converter, text: str, options: Options) -> Composition:
    """Convert what was typed.

    >>> from najimi.conversion.base import base_converter
    >>> typed = compose(base_converter(), "asuhahare", Options(input="romaji", segments=5))
    >>> [segment.reading for segment in typed.segments]
    ['あすは', 'はれ']
    """
    request = converter.request(text, options)
    typed, length = request.query, len(request.query.reading)
    choices = checked(options.fixed, length)
    whole = _whole_spans(typed, choices) if choices or typed.cuts else []

    def converted(typo: Typo | None, n_best: int) -> list[Candidate]:
        """As if what was meant had been typed."""
        moved = [Choice(typo.moved(a), typo.moved(z), text) for a, z, text in choices if typo]
        if not choices:
            return request.candidates(as_meant(typed, typo), n_best)
        return candidates_around(request, as_meant(typed, typo), moved or choices, n_best)

    typos = typos_in(request, [choice[:2] for choice in choices]) if options.typos else NO_TYPOS
    if choices:  # Typos were searched without them.
        typos = typos.written_by(lambda typo: converted(typo, 1)[0])
    is_divided = bool(choices) or any(0 < cut < length for cut in typed.cuts)
    query = as_meant(typed, typos.leading)
    stretch = Stretch(query, (0, length), options.n_best, is_divided=is_divided, typos=typos)
    offers = listed(request, stretch, map(Offer.of, converted(typos.leading, options.n_best)))
    candidates = as_candidates(offers, typed.reading)
    segments = segments_of(request, candidates[0], whole, typos) if options.segments else None
    return Composition(typed.reading, candidates, segments)


def _whole_spans(query: Query, choices: list[Choice]) -> list[Span]:
    """The stretches that are one segment each."""
    chosen = [(choice.start, choice.end) for choice in choices]
    cuts = sorted({0, *query.cuts, *(offset for span in chosen for offset in span)})
    for cut in cuts:
        _require_whole_character(query.reading, cut)
    spans, asked = list(pairwise(cuts)), set(query.cuts)
    if crossed := set(chosen).difference(spans):
        start, end = min(crossed)
        raise InputError(
            f"A boundary lies inside the fixed choice from {start} to {end}. Drop one of the two."
        )
    return [*chosen, *(span for span in spans if span[1] in asked)]


def _require_whole_character(reading: str, cut: int) -> None:
    if 0 < cut < len(reading) and are_one_character(reading[cut - 1], reading[cut]):
        raise InputError(
            f"Offset {cut} falls inside an emoji or before a combining mark. Move it past the "
            "whole character, and count in code points, not UTF-16 units."
        )

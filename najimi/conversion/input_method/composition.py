"""What an input method asks for while someone types: the search, with all that surrounds it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter, Mode, make_query
from najimi.conversion.input_method.as_typed import segments_with_keys, with_keys
from najimi.conversion.input_method.bunsetsu import are_one_character
from najimi.conversion.input_method.choices import Choice, candidates_around, checked
from najimi.conversion.input_method.personal import candidates_or_kana
from najimi.conversion.input_method.rewriting import with_rewritten
from najimi.conversion.input_method.segments import Segment, Span, segments_of
from najimi.conversion.input_method.typos.corrections import Correction, corrected, corrections_of
from najimi.conversion.input_method.typos.offering import corrected_segments, with_corrections
from najimi.conversion.search.decoder import Query
from najimi.errors import InputError
from najimi.text.romaji import pieces_of

Input = Literal["kana", "romaji"]

SEGMENT_CANDIDATES, MAX_SEGMENT_CANDIDATES = 30, 500


class Options(NamedTuple):
    """Offsets count the characters of the reading, as `Composition.reading` gives it.

    Each stretch that ends at one of the `boundaries` is one segment. What follows the last is
    divided as usual. `segments` is how many candidates to list for each; 0 lists no segments.
    """

    n_best: int = 10
    context: str = ""
    mode: Mode = "lattice"
    input: Input = "kana"
    segments: int = 0
    boundaries: Sequence[int] = ()
    fixed: Sequence[Choice] = ()
    fast: bool = False
    typos: bool = False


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
    if options.input != "romaji":
        return _compose(converter, text, options)
    pieces = pieces_of(text)
    reading, candidates, segments = _compose(converter, "".join(p.text for p in pieces), options)
    if not options.fixed and not any(0 < cut < len(reading) for cut in options.boundaries):
        candidates = with_keys(converter, pieces, reading, candidates, options.n_best)
    segments = segments and segments_with_keys(converter, pieces, segments)
    return Composition(reading, candidates, segments)


def _compose(converter: Converter, kana: str, options: Options) -> Composition:
    query = make_query(kana, options.context, options.boundaries, folded=converter.folds_numbers)
    converter = converter.first_pass() if options.fast else converter
    converter, choices, whole = converter.for_input(query), [], []
    if options.fixed or options.boundaries:
        choices = checked(options.fixed, len(query.reading))
        whole = _whole_spans(query.reading, query.cuts, choices)
    if options.typos:
        return _with_typos(converter, query, choices, whole, options)
    candidates = _candidates(converter, query, choices, options)
    if not options.segments:
        return Composition(query.reading, candidates, None)
    segments = segments_of(converter, query.edges, candidates[0], whole, options.segments)
    return Composition(query.reading, candidates, segments)


def _candidates(
    converter: Converter, query: Query, choices: list[Choice], options: Options
) -> list[Candidate]:
    if choices:
        return candidates_around(converter, query, choices, options.n_best, options.mode)
    candidates = candidates_or_kana(converter, query, options.n_best, options.mode)
    if any(0 < cut < len(query.reading) for cut in query.cuts):
        return candidates
    return with_rewritten(converter, query, candidates, options.n_best)


def _with_typos(
    converter: Converter, query: Query, choices: list[Choice], whole: list[Span], options: Options
) -> Composition:
    def converted(correction: Correction, n_best: int) -> list[Candidate]:
        """As if it had been typed so."""
        moved = [Choice(correction.moved(a), correction.moved(z), text) for a, z, text in choices]
        asked = options._replace(n_best=n_best)
        found = _candidates(converter, corrected(query, correction), moved, asked)
        return [replace(candidate, correction=bool(correction.edits)) for candidate in found]

    found = corrections_of(converter, query, [choice[:2] for choice in choices])
    if choices:  # Corrections were searched without them.
        found = found.written_by(lambda correction: converted(correction, 1)[0])
    if found.leading:
        candidates = converted(found.leading, options.n_best)
    else:
        candidates = _candidates(converter, query, choices, options)
    candidates = with_corrections(candidates, found)[: options.n_best]
    if not options.segments:
        return Composition(query.reading, candidates, None)
    segments = corrected_segments(converter, query, candidates[0], found, whole, options.segments)
    return Composition(query.reading, candidates, segments)


def _whole_spans(reading: str, boundaries: Sequence[int], choices: list[Choice]) -> list[Span]:
    """The stretches that are one segment each."""
    chosen = [(choice.start, choice.end) for choice in choices]
    cuts = sorted({0, *boundaries, *(offset for span in chosen for offset in span)})
    for cut in cuts:
        _require_whole_character(reading, cut)
    spans, asked = list(pairwise(cuts)), set(boundaries)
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

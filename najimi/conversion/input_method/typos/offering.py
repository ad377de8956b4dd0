"""Gives corrections their places among a sentence's candidates, and among its segments'.

Every offset, and every segment's reading, stays as typed: the client's text has not changed.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.paths import edges_between
from najimi.conversion.input_method.personal import candidates_or_kana
from najimi.conversion.input_method.segments import (
    Segment,
    Span,
    segment_at,
    segment_starts,
    segments_of,
)
from najimi.conversion.input_method.typos.corrections import Correction, Corrections
from najimi.conversion.search.decoder import Query

LIKELY = 4.0  # A correction with this gain comes second. The others wait for two more candidates.
AFTER_BEST, AFTER_LIKELIEST = 1, 3
MAX_HOMOPHONES = 5  # Of a segment's corrected reading, before those of the reading as typed.


def with_corrections(candidates: list[Candidate], corrections: Corrections) -> list[Candidate]:
    """`candidates` are those of the leading correction, if there is one.

    Scores of different readings do not compare, so each added candidate repeats the one before it.
    """
    listed, texts = list(candidates), {candidate.text for candidate in candidates}
    place = 0
    for _, gain, candidate in corrections.others:
        if candidate.text not in texts:
            place = min(max(place + 1, _place(gain)), len(listed))
            before = listed[place - 1]
            listed.insert(
                place, replace(candidate, score=before.score, base_score=before.base_score)
            )
            texts.add(candidate.text)
    return listed


def corrected_segments(
    converter: Converter,
    query: Query,
    best: Candidate,
    corrections: Corrections,
    whole: Sequence[Span],
    limit: int,
) -> list[Segment]:
    """The segments of `best`. A correction that lies within one is among its candidates."""
    if corrections.leading:
        segments = _led_by(corrections.leading, converter, query, best, whole, limit)
    else:
        if corrections.others and corrections.others[0].gain >= LIKELY:
            whole = [*whole, *_around(corrections.others[0], best, whole)]
        segments = segments_of(converter, query.edges, best, whole, limit)
    spans = list(pairwise(accumulate((len(segment.reading) for segment in segments), initial=0)))
    for other in reversed(corrections.others):
        for at, span in enumerate(spans):
            if other.edits and _holds_the_difference(span, other, corrections.leading):
                segments[at] = _offering(segments[at], span, other, limit)
    return segments


def _place(gain: float) -> int:
    return AFTER_BEST if gain >= LIKELY else AFTER_LIKELIEST


def _around(correction: Correction, best: Candidate, whole: Sequence[Span]) -> list[Span]:
    """The segments that the slip broke its words into, as one: こん and いちは for こんにちは."""
    offsets = [0, *best.path["end"].tolist()]
    shared = {0, *correction.candidate.path["end"].tolist()}
    cuts = [*(offsets[at] for at in segment_starts(best, whole)), offsets[-1]]
    cuts = [cut for cut in cuts if correction.moved(cut) in shared]
    start = max(cut for cut in cuts if cut <= correction.edits[0].start)
    end = min(cut for cut in cuts if cut >= correction.edits[-1].end)
    return [] if any(start < last and first < end for first, last in whole) else [(start, end)]


def _led_by(
    leading: Correction,
    converter: Converter,
    query: Query,
    best: Candidate,
    whole: Sequence[Span],
    limit: int,
) -> list[Segment]:
    """The corrected sentence's segments, but for any boundary that falls inside an edit."""
    as_typed = {
        leading.moved(offset): offset
        for offset in range(len(query.reading) + 1)
        if not leading.crosses(offset)
    }
    offsets, words = [0, *best.path["end"].tolist()], best.words
    moved = [(leading.moved(start), leading.moved(end)) for start, end in whole]
    starts = [at for at in segment_starts(best, moved) if offsets[at] in as_typed]
    segments = []
    for first, last in pairwise([*starts, len(words)]):
        edges = edges_between(query.edges, best.path[:first], best.path[last:])
        segment = segment_at(converter, edges, words[first:last], limit)
        reading = query.reading[as_typed[offsets[first]] : as_typed[offsets[last]]]
        if reading != segment.reading:
            [typed] = candidates_or_kana(converter, Query(reading, edges), 1)
            segment = _merged(segment, segment_at(converter, edges, typed.words, limit), limit)
        segments.append(segment)
    return segments


def _merged(meant: Segment, typed: Segment, limit: int) -> Segment:
    first, *homophones = meant.candidates[:MAX_HOMOPHONES]
    texts = list(dict.fromkeys([first, typed.candidates[0], *homophones, *typed.candidates]))
    marked = [first, *(text for text in homophones if text not in typed.candidates)]
    return typed.with_candidates(texts, limit, dict.fromkeys(marked, meant.reading))


def _holds_the_difference(span: Span, other: Correction, leading: Correction | None) -> bool:
    differing = set(other.edits).symmetric_difference(leading.edits if leading else ())
    return all(span[0] <= edit.start and edit.end <= span[1] for edit in differing)


def _offering(segment: Segment, span: Span, other: Correction, limit: int) -> Segment:
    """The segment with the correction's text for it, unless one of its words runs past an end."""
    candidate = other.candidate
    written = dict([(0, 0), *candidate.path[["end", "text_end"]].tolist()])
    start, end = map(other.moved, span)
    if start not in written or end not in written:
        return segment
    text, texts = candidate.text[written[start] : written[end]], list(segment.candidates)
    if text in texts:
        return segment
    texts.insert(_place(other.gain), text)
    marked = {**segment.corrections, text: candidate.reading[start:end]}
    return segment.with_candidates(texts, limit, marked)

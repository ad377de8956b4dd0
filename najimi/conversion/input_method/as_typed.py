"""Offers the keys themselves, for romaji that was meant as Latin text: `table`, not たbぇ."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.paths import as_one_word
from najimi.conversion.input_method.personal import allowed
from najimi.conversion.input_method.segments import Segment
from najimi.text.kana import normalise_reading
from najimi.text.romaji import Piece
from najimi.text.sentence import Word

_LEFT_OVER = re.compile("[a-z]{1,2}")  # Consonants that found no vowel.


def with_keys(
    converter: Converter,
    pieces: Sequence[Piece],
    reading: str,
    candidates: list[Candidate],
    n_best: int,
) -> list[Candidate]:
    """The keys are among the `n_best`, but never first. They repeat the scores before them."""
    keys = _keys(pieces)
    place = min(_place(pieces, len(candidates), candidates[0].correction), n_best - 1)
    is_listed = any(candidate.text == keys for candidate in candidates[: place + 1])
    if not place or is_listed or not allowed(converter, reading, keys):
        return candidates
    before = candidates[place - 1]
    added = as_one_word(Word(reading, keys), before.score, before.base_score)
    rest = [candidate for candidate in candidates[place:] if candidate.text != keys]
    return [*candidates[:place], added, *rest][:n_best]


def segments_with_keys(
    converter: Converter, pieces: Sequence[Piece], segments: list[Segment]
) -> list[Segment]:
    """A segment that begins or ends inside a syllable has no keys of its own."""
    lengths = (len(normalise_reading(piece.text)) for piece in pieces)
    piece_at = {offset: at for at, offset in enumerate(accumulate(lengths, initial=0))}
    spans = list(pairwise(accumulate((len(segment.reading) for segment in segments), initial=0)))
    if not spans or piece_at.get(spans[-1][1]) != len(pieces):  # A voicing mark joined its kana.
        return segments
    return [
        _offering(converter, pieces[piece_at[start] : piece_at[end]], segment)
        if start in piece_at and end in piece_at
        else segment
        for segment, (start, end) in zip(segments, spans, strict=True)
    ]


def _offering(converter: Converter, pieces: Sequence[Piece], segment: Segment) -> Segment:
    keys, texts = _keys(pieces), segment.candidates
    if not texts or not allowed(converter, segment.reading, keys):
        return segment
    place = _place(pieces, len(texts), texts[0] in segment.corrections)
    texts = list(dict.fromkeys([*texts[:place], keys, *texts[place:]]))
    return segment.with_candidates(texts, len(texts), segment.corrections)


def _keys(pieces: Sequence[Piece]) -> str:
    return "".join(piece.keys for piece in pieces)


def _place(pieces: Sequence[Piece], count: int, is_corrected: bool) -> int:
    """Last, unless the keys spell no Japanese. Then next after the best of what was typed."""
    if any(_LEFT_OVER.fullmatch(piece.text) for piece in pieces):
        return min(count, 2 if is_corrected else 1)
    return count

"""Sudachi's cut of a text, with the reading that is typed for each piece."""

import re
import struct
import threading
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from najimi.conversion.dictionary import lexicon as classes
from najimi.text.kana import has_kanji, to_hiragana, widen_kana
from najimi.text.numerals import read_numeral
from najimi.text.spelling import sudachi
from najimi.text.variant_kanji import in_usual_forms
from najimi.threads import pause_point

MAX_STRETCH = 4000  # Characters. Sudachi refuses more than 49,149 bytes at once.
MAX_CACHED = 1 << 16

_CLASS_OF_PART = {
    ("名詞", "固有名詞", "人名", "姓"): classes.FAMILY_NAME,
    ("名詞", "固有名詞", "人名", "名"): classes.GIVEN_NAME,
    ("名詞", "固有名詞", "地名"): classes.PLACE,
    ("名詞", "固有名詞"): classes.PROPER_NOUN,
    ("名詞", "普通名詞", "サ変可能"): classes.SURU_NOUN,
    ("名詞", "数詞"): classes.KANJI_NUMERAL,
    ("形状詞",): classes.NA_ADJECTIVE,
    ("補助記号",): classes.SYMBOL_CLASS,
    ("空白",): classes.SYMBOL_CLASS,
}
_TYPED_AS_IS = re.compile(r"([0-9０-９A-Za-zＡ-Ｚａ-ｚ]+|[^\w〇])")
_tokenizers = threading.local()


class Piece(NamedTuple):
    """A stretch of text, its reading, and Sudachi's part of speech for it.

    `guess` is the piece as a row of `alignment.GUESS`, so that a sentence's rows are one join.
    """

    surface: str
    reading: str
    part: tuple[str, ...]
    guess: bytes

    @property
    def counts(self) -> bool:
        """Whether it can be a counter. After a number, so can any noun of one character."""
        kind, _, detail = self.part[:3]
        return kind == "接尾辞" or "助数詞" in detail or (kind == "名詞" and len(self.surface) == 1)

    @property
    def is_name(self) -> bool:
        """Sudachi takes some numbers for names, such as 八千."""
        return self.part[1] == "固有名詞" and not read_numeral(self.surface)

    def read_as(self, reading: str) -> "Piece":
        return self if reading == self.reading else piece_of(self.surface, reading, self.part)


def piece_of(surface: str, reading: str, part: tuple[str, ...]) -> Piece:
    return Piece(surface, reading, part, guess_of(len(reading), len(surface), part))


def guess_of(reading_length: int, text_length: int, part: tuple[str, ...]) -> bytes:
    return struct.pack("3i", reading_length, text_length, _class_of(part))


def pieces_of(text: str) -> list[Piece]:
    """Digits, Latin letters and symbols are typed, not read."""
    pause_point()
    usual = in_usual_forms(text)
    pieces = [
        _piece(surface, morpheme.reading_form(), morpheme.part_of_speech_id())
        for morphemes in _tokenised(usual)
        for morpheme in morphemes
        if (surface := morpheme.raw_surface())
    ]
    if usual == text:
        return pieces
    spans = pairwise(accumulate((len(piece.surface) for piece in pieces), initial=0))
    return [p._replace(surface=text[a:z]) for p, (a, z) in zip(pieces, spans, strict=True)]


def _tokenised(text: str, stretch: int = MAX_STRETCH) -> Iterator[Any]:
    from sudachipy.errors import SudachiError

    if not hasattr(_tokenizers, "own"):
        _tokenizers.own = sudachi().tokenizer()
    for start in range(0, len(text), stretch):
        try:
            yield _tokenizers.own.tokenize(text[start : start + stretch])
        except SudachiError:
            # It also limits the text once normalised, when one character can become eighteen.
            if stretch == 1:
                raise
            yield from _tokenised(text[start : start + stretch], stretch // 2)


@cache
def _part(number: int) -> tuple[str, ...]:
    return tuple(sudachi().pos_of(number))


@lru_cache(maxsize=MAX_CACHED)
def _piece(surface: str, spoken: str, part_number: int) -> Piece:
    part = _part(part_number)
    return piece_of(surface, _typed(surface, spoken, part[1]), part)


def _typed(surface: str, spoken: str, kind: str) -> str:
    if not has_kanji(surface):
        return to_hiragana(widen_kana(surface))
    if kind == "数詞" and (numeral := read_numeral(surface)):
        return numeral
    parts = _TYPED_AS_IS.split(surface)
    if len(parts) == 1 or spoken in ("ヒトリ", "フタリ"):
        return to_hiragana(spoken or surface)
    # Read what stands between the typed parts after a digit, as in 3日間, or else on its own.
    for at in range(0, len(parts), 2):
        if parts[at]:
            counts = at and parts[at - 1].isdigit()
            parts[at] = _counter_reading(parts[at]) if counts else _reading(parts[at])
    return "".join(parts)


def _reading(text: str) -> str:
    return "".join(piece.reading for piece in pieces_of(text))


def _counter_reading(text: str) -> str:
    if numeral := read_numeral(text):
        return numeral
    morphemes = [morpheme for found in _tokenised("99999" + text) for morpheme in found][1:]
    if "".join(morpheme.raw_surface() for morpheme in morphemes) != text:
        return _reading(text)
    return "".join(_typed(m.raw_surface(), m.reading_form(), "") for m in morphemes)


@cache
def _class_of(part: tuple[str, ...]) -> int:
    known = (_CLASS_OF_PART.get(part[:length]) for length in range(4, 0, -1))
    return next(filter(None, known), classes.NOUN)

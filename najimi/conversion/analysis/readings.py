"""The reading that someone would type for a text: Sudachi's, with its regular errors repaired."""

import re
import threading
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

from najimi.conversion.analysis.numerals import count_aloud, read_numeral
from najimi.conversion.dictionary import lexicon as classes
from najimi.text.kana import has_kanji, normalise_reading, to_hiragana, widen_kana
from najimi.text.sentence import Ruby, Sentence

MAX_PIECE = 4000  # Characters. Sudachi refuses more than 49,149 bytes at once.

# Where Sudachi's choice is not what people type. With `varied`, the others get their share too.
USUAL_READINGS = {
    ("私", "わたくし"): ("わたし",),
    ("言う", "ゆう"): ("いう",),
    ("若しくは", "もしくわ"): ("もしくは",),
    ("明日", "あす"): ("あした", "あした", "あす"),
    ("日本", "にっぽん"): ("にほん", "にほん", "にっぽん"),
    ("他", "た"): ("た", "ほか"),
    ("他", "ほか"): ("ほか", "ほか", "た"),
    ("良い", "よい"): ("よい", "いい"),
    ("毎年", "まいとし"): ("まいとし", "まいねん"),
    ("その後", "そのあと"): ("そのご", "そのあと"),
    ("身体", "からだ"): ("からだ", "しんたい"),
    ("何時", "いつ"): ("なんじ",),
    ("辛い", "つらい"): ("つらい", "からい"),
    ("頃", "ころ"): ("ころ", "ころ", "ごろ"),
}
AFTER_A_NOUN = {"会社": "がいしゃ", "付け": "づけ", "沿い": "ぞい"}
AFTER_A_NAME = {"人": "じん", "川": "がわ", "家": "け"}
NAN_BEFORE = re.compile("[だでとのてな]|じゃ")  # Elsewhere, 何 on its own is なに.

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
    """A stretch of text, its reading, and Sudachi's part of speech for it."""

    surface: str
    reading: str
    part: tuple[str, ...]

    @property
    def counts(self) -> bool:
        """Whether it can be a counter. After a number, so can any noun of one character."""
        kind, _, detail = self.part[:3]
        return kind == "接尾辞" or "助数詞" in detail or (kind == "名詞" and len(self.surface) == 1)

    @property
    def is_name(self) -> bool:
        """Sudachi takes some numbers for names, such as 八千."""
        return self.part[1] == "固有名詞" and not read_numeral(self.surface)

    @property
    def connection_class(self) -> int:
        return _class_of(self.part)


NOTHING = Piece("", "", ("", "", ""))


def with_reading(sentence: Sentence) -> Sentence:
    """Give plain text its reading. Any other sentence comes back as it is."""
    if sentence.reading is not None or sentence.text is None or sentence.words:
        return sentence
    pieces = _with_ruby(read_aloud(sentence.text), sentence.ruby)
    reading = normalise_reading("".join(piece.reading for piece in pieces))
    return replace(sentence, reading=reading, ruby=())


def read_aloud(text: str, *, varied: bool = False) -> list[Piece]:
    """Cut a text into pieces. Digits, Latin letters and symbols are typed, not read.

    With `varied`, a word that people read in several ways gets one of them, chosen by the text's
    hash: a model trained on only one reading would not know the word by the others.
    """
    pieces = list(_pieces(text))
    choice = zlib.crc32(text.encode()) if varied else 0
    for at, piece in enumerate(pieces):
        if piece.surface != piece.reading:
            _repair(pieces, at, choice)
    return pieces


def _pieces(text: str) -> Iterator[Piece]:
    if not hasattr(_tokenizers, "own"):
        _tokenizers.own = _sudachi().tokenizer()
    for start in range(0, len(text), MAX_PIECE):
        for morpheme in list(_tokenizers.own.tokenize(text[start : start + MAX_PIECE])):
            if surface := morpheme.raw_surface():
                part = morpheme.part_of_speech()
                yield Piece(surface, _typed(surface, morpheme.reading_form(), part[1]), part)


@cache
def _sudachi() -> Any:
    # Loaded on first use: a server that is only sent readings never needs its memory.
    import sudachipy  # type: ignore[import-untyped]

    return sudachipy.Dictionary(dict="core")


@lru_cache(maxsize=1 << 16)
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
            parts[at] = (
                _counter_reading(parts[at])
                if at and parts[at - 1].isdigit()
                else ("".join(piece.reading for piece in _pieces(parts[at])))
            )
    return "".join(parts)


def _counter_reading(text: str) -> str:
    if numeral := read_numeral(text):
        return numeral
    morphemes = list(_tokenizers.own.tokenize("99999" + text))[1:]
    if "".join(morpheme.raw_surface() for morpheme in morphemes) != text:
        return "".join(piece.reading for piece in _pieces(text))
    return "".join(_typed(m.raw_surface(), m.reading_form(), "") for m in morphemes)


def _repair(pieces: list[Piece], at: int, choice: int) -> None:
    surface, reading, part = pieces[at]
    before = pieces[at - 1] if at else NOTHING
    if usual := USUAL_READINGS.get((surface, reading)):
        reading = usual[choice % len(usual)]
    elif surface == "何" and part[1] != "数詞":
        after = pieces[at + 1] if at + 1 < len(pieces) else NOTHING
        counted = after.counts or after.part[1] == "数詞"
        reading = "なん" if counted or NAN_BEFORE.match(after.surface) else "なに"
    elif before.part[1] == "数詞" and pieces[at].counts:
        if choice % 4 != 3 or before.reading[-1].isdigit():
            number, reading = count_aloud(before.reading, surface, reading)
            pieces[at - 1] = before._replace(reading=number)
    elif before.is_name and surface in AFTER_A_NAME:
        reading = AFTER_A_NAME[surface]
    elif before.part[1] == "普通名詞" and surface in AFTER_A_NOUN and choice % 4 != 3:
        reading = AFTER_A_NOUN[surface]
    pieces[at] = Piece(surface, reading, part)


def _with_ruby(pieces: list[Piece], ruby: tuple[Ruby, ...]) -> list[Piece]:
    """Use the author's reading wherever it covers whole pieces, or all but their okurigana."""
    for start, end, reading in sorted(ruby, reverse=True):
        offsets = [0]
        for piece in pieces:
            offsets.append(offsets[-1] + len(piece.surface))
        first = max(k for k, offset in enumerate(offsets) if offset <= start)
        last = next((k for k, offset in enumerate(offsets) if offset >= end), first)
        surface = "".join(piece.surface for piece in pieces[first:last])
        head, tail = surface[: start - offsets[first]], surface[end - offsets[first] :]
        if surface and not has_kanji(head + tail):
            whole = Piece(surface, to_hiragana(head + reading + tail), pieces[first].part)
            pieces = [*pieces[:first], whole, *pieces[last:]]
    return pieces


@cache
def _class_of(part: tuple[str, ...]) -> int:
    known = (_CLASS_OF_PART.get(part[:length]) for length in range(4, 0, -1))
    return next(filter(None, known), classes.NOUN)

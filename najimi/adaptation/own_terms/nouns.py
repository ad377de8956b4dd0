"""Which words are nouns, and of what kind."""

import re
from typing import NamedTuple
from unicodedata import normalize

from najimi.conversion.analysis.pieces import Piece, pieces_of
from najimi.text.numerals import read_numeral
from najimi.text.parts_of_speech import NOUN
from najimi.text.sentence import Word

_KANA = re.compile("[ぁ-ゖー]+")
_HIRAGANA = re.compile("[ぁ-ゖ]")
_VOICING = re.compile("[\u3099\u309a]")
_NOMINAL = ("名詞", "接頭辞", "接尾辞", "形状詞")
_THE_SAID = "当該"
# These go with any noun, and so end a term as a particle does.
_LOOSE = frozenset(
    str.split(f"{_THE_SAID} 等 内 自身 自体 以上 以下 以外 以内 以前 以後 以降 場合 無し")
)
# By the beginning of Sudachi's part of speech. The longest match counts.
_NAMES = {
    ("名詞", "固有名詞"): "固有名詞",
    ("名詞", "固有名詞", "人名"): "人名",
    ("名詞", "固有名詞", "人名", "姓"): "姓",
    ("名詞", "固有名詞", "人名", "名"): "名",
    ("名詞", "固有名詞", "地名"): "地名",
}


class Shape(NamedTuple):
    """Mozc's dictionary has whole phrases too, such as 項の規定, which only begin and end so."""

    begins_as_noun: bool
    is_noun: bool
    ends_as_noun: bool


def shape_of(word: Word) -> Shape:
    """Prefixes and suffixes count as nouns, and numbers as no term's part."""
    if not _KANA.fullmatch(word.reading) or _KANA.fullmatch(word.surface) or word.surface in _LOOSE:
        return Shape(False, False, False)
    pieces = pieces_of(word.surface)
    # Sudachi misreads the very terms that are wanted, so only okurigana can rule a word out.
    is_unsure = len(word.surface) == 1 or not _is_read_as(word, pieces)
    is_unsure = is_unsure and not _HIRAGANA.search(word.surface)
    nominal = [is_unsure or piece.part[0] in _NOMINAL for piece in pieces]
    counts = any(piece.part[1] == "数詞" or read_numeral(piece.surface) for piece in pieces)
    return Shape(nominal[0], all(nominal) and not counts, nominal[-1])


def is_whole(word: Word) -> bool:
    """Whether a run of nouns could be typed as one word: not a loose affix, nor 今週中再校."""
    if len(word.surface) == 1 or not shape_of(word).is_noun:
        return False
    first, *rest = pieces = pieces_of(word.surface)
    if rest and (pieces[-1].surface in _LOOSE or first.surface == _THE_SAID):
        return False
    if not _is_read_as(word, pieces):
        return True
    is_adverb = bool(rest) and first.part[2] == "副詞可能" and len(first.surface) > 1
    return not (is_adverb or first.part[0] == "接尾辞" or pieces[-1].part[0] == "接頭辞")


def part_of_speech(word: Word) -> str:
    """Under Mozc's name. A compound's is that of its last word."""
    pieces = pieces_of(word.surface)
    part = pieces[-1].part
    if part[2].startswith("サ変"):
        return "名詞サ変"
    if part[0] == "形状詞" or part[1] == "形状詞的" or part[2] == "形状詞可能":
        return "名詞形動"
    name = next(filter(None, (_NAMES.get(part[:length]) for length in (4, 3, 2))), None)
    if name is None or not _is_read_as(word, pieces):
        return NOUN
    if len(pieces) == 1:
        return name
    return "人名" if name in ("姓", "名") and pieces[0].part[2] == "人名" else NOUN


def _is_read_as(word: Word, pieces: list[Piece]) -> bool:
    """Voicing aside: it comes and goes in compounds and in names."""
    spoken = "".join(piece.reading for piece in pieces)
    return len({_VOICING.sub("", normalize("NFD", kana)) for kana in (spoken, word.reading)}) == 1

"""Spellings of one word: 下さい and ください, but not 機関 and 期間."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from najimi.conversion.restyling.units import INFLECTING, MAX_CUT, morphemes_of
from najimi.text.kana import has_kanji, to_hiragana
from najimi.threads import pause_point

_LOANWORD = re.compile("[ァ-ー]{3,}")
_GRAMMAR = ("助詞", "助動詞", "補助記号", "記号", "空白")


class Lemma(NamedTuple):
    """`word` is the same for all its spellings. `spelling` is this one's dictionary form."""

    word: tuple[str, str]
    spelling: str
    reading: str


def lemmas_in(text: str) -> Iterator[tuple[Lemma, str]]:
    """Each with its form in the text. Names and numbers have no wrong spelling, so are left out."""
    pause_point()
    for morpheme in morphemes_of(text[:MAX_CUT]):
        kind, detail, *_ = morpheme.part_of_speech()
        if kind not in _GRAMMAR and detail not in ("固有名詞", "数詞") and not morpheme.is_oov():
            reading = to_hiragana(morpheme.dictionary_form_morpheme().reading_form())
            word = morpheme.normalized_form(), kind
            yield Lemma(word, morpheme.dictionary_form(), reading), morpheme.surface()


def are_variants(one: Lemma, other: Lemma) -> bool:
    """Where each has a kanji of its own, as 聞く and 聴く do, they may differ in meaning."""
    if one.word != other.word or one.spelling == other.spelling:
        return False
    spellings = one.spelling, other.spelling
    lacks_ending = one.word[1] in INFLECTING and spellings[0][-1] != spellings[1][-1]
    if lacks_ending or any(map(str.isdecimal, "".join(spellings))):  # Numerals have a setting.
        return False
    if all(_LOANWORD.fullmatch(lemma.spelling) for lemma in (one, other)):
        return True
    kanji, others = (set(filter(has_kanji, lemma.spelling)) for lemma in (one, other))
    return (
        one.reading == other.reading
        and (kanji < others or others <= kanji)
        and bool(kanji | others)
    )

"""The word behind an SKK stem. A key keeps only one letter of an ending: いt is 行っ, of 行く."""

from collections.abc import Iterator
from typing import Any

from najimi.text.kana import to_hiragana
from najimi.text.parts_of_speech import ENDINGS, GODAN_ENDINGS, NOUN
from najimi.text.sentence import DictionaryEntry
from najimi.text.spelling import sudachi

# The kana that an ending can start with. A doubled consonant starts with っ.
_KANA = {
    **dict(zip("aiueo", "あいうえお", strict=True)),
    **{"k": "くかきけこ", "s": "すさしせそ", "t": "つたちてとっ", "c": "ちっ", "n": "ぬなにねのん"},
    **{
        "h": "ふはひへほ",
        "f": "ふ",
        "m": "むまみめも",
        "y": "やゆよ",
        "r": "るらりれろ",
        "w": "わ",
    },
    **{"g": "ぐがぎげご", "z": "ずざじぜぞ", "j": "じ", "d": "だぢづでど", "b": "ぶばびべぼ"},
    "p": "っぱぴぷぺぽ",
}
E_AND_I_ROWS = tuple("えけげせぜてでねへべめれいきぎじちにひびみり")
_SECOND_KANA = "かるすいやら"  # 明らか and 穏やか have no form that ends sooner.
_CONJUGATIONS = {f"五段-{pos[2]}行": pos for pos in GODAN_ENDINGS} | {
    "五段-ワア行": "動詞ワ行五段",
    "上一段": "動詞一段",
    "下一段": "動詞一段",
    "形容詞": "形容詞",
    "カ行変格": "動詞カ変",
    "サ行変格": "動詞サ変",
}
_UNCHANGING = {
    "名詞": NOUN,
    "形状詞": "名詞形動",
    "副詞": "副詞",
    "連体詞": "連体詞",
    "接続詞": "接続詞",
}


def real_word(stem: str, written: str, letter: str) -> DictionaryEntry | None:
    """The plainest word in Sudachi's dictionary that has such a form.

    >>> real_word("よ", "読", "n").surface
    '読む'
    """
    firsts = _KANA.get(letter, "")
    for endings in (list(firsts), [first + second for first in firsts for second in _SECOND_KANA]):
        if words := [word for ending in endings for word in _words(stem, written, ending)]:
            return min(words, key=lambda word: (word.pos not in ENDINGS, len(word.surface)))
    # An old spelling leaves out a kana: やといいれr /雇入/ is the verb of 雇入れ.
    last = stem[-1:]
    if letter == "r" and last in E_AND_I_ROWS and any(_words(stem[:-1], written, last)):
        return DictionaryEntry(stem + "る", written + last + "る", "動詞一段")
    return None


def _words(stem: str, written: str, ending: str) -> Iterator[DictionaryEntry]:
    for form in sudachi().lookup(written + ending):
        if to_hiragana(form.reading_form()) != stem + ending:
            continue
        if pos := _UNCHANGING.get(form.part_of_speech()[0]):
            yield DictionaryEntry(stem + ending, written + ending, pos)
        elif (pos := _kind(form)) and (surface := form.dictionary_form()).startswith(written):
            reading = stem[:-1] + "くる" if pos == "動詞カ変" else stem + surface[len(written) :]
            yield DictionaryEntry(reading, surface, pos)


def _kind(form: Any) -> str | None:
    """None for a literary conjugation, such as that of 食ぶ."""
    conjugation: str = form.part_of_speech()[4]
    pos = _CONJUGATIONS.get(conjugation) or _CONJUGATIONS.get(conjugation.partition("-")[0])
    if pos == "動詞サ変" and form.dictionary_form().endswith("ずる"):
        return "動詞ザ変"
    return pos if pos and form.dictionary_form().endswith(ENDINGS[pos]) else None

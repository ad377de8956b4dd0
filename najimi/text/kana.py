"""Kana normalisation. NFKC alone is too blunt: it turns ① into 1 and splits う゛ in three."""

import re
import unicodedata

import jaconv

from najimi.errors import InputError

KANA_OFFSET = ord("ア") - ord("あ")
_HIRAGANA = range(ord("ぁ"), ord("ゖ") + 1)
_TO_KATAKANA = {code: code + KANA_OFFSET for code in (*_HIRAGANA, ord("ゝ"), ord("ゞ"))}
_TO_HIRAGANA = {katakana: hiragana for hiragana, katakana in _TO_KATAKANA.items()}
_TO_NARROW = {code: code - ord("！") + ord("!") for code in range(ord("！"), ord("～"))} | {
    ord("\u3000"): ord(" "),
    ord("〜"): ord("～"),
}
_COMBINING = str.maketrans("゛゜ﾞﾟ", "\u3099\u309a\u3099\u309a")

_NEEDS_WORK = re.compile("[\u3099-\u309cァ-ヶヽヾ｡-ﾟ\ud800-\udfff]")
_NEEDS_WIDENING = re.compile("[\u3099-\u309c｡-ﾟ\ud800-\udfff]")
_WIDE = re.compile("[！-｝\u3000〜]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_MARKED = re.compile("([ぁ-ゖゝァ-ヶヽ])([\u3099-\u309cﾞﾟ])")
_KANA = re.compile("[ぁ-ゖァ-ヺｦ-ﾝ]")
_KANJI = re.compile("[々〆\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")


def to_hiragana(text: str) -> str:
    return text.translate(_TO_HIRAGANA)


def to_katakana(text: str) -> str:
    return text.translate(_TO_KATAKANA)


def to_narrow(text: str) -> str:
    """Fold full-width ASCII, one character for one, so that offsets stay valid."""
    return text.translate(_TO_NARROW) if _WIDE.search(text) else text


def has_kana(text: str) -> bool:
    return _KANA.search(text) is not None


def has_kanji(text: str) -> bool:
    return _KANJI.search(text) is not None


def compose_marks(text: str) -> str:
    """Join each voicing mark to its kana. A mark with no joined form (あ゛) stays as it is."""
    return _MARKED.sub(_compose, text)


def _compose(match: re.Match[str]) -> str:
    joined = unicodedata.normalize("NFC", match[1] + match[2].translate(_COMBINING))
    return joined if len(joined) == 1 else match[0]


def normalise_width(text: str) -> str:
    """Narrow ASCII and wide kana."""
    return to_narrow(widen_kana(text))


def widen_kana(text: str) -> str:
    """Spell half-width katakana in full width, with voicing marks joined."""
    if not _NEEDS_WIDENING.search(text):
        return text
    wide: str = jaconv.h2z(text, kana=True, ascii=False, digit=False)
    return compose_marks(wide.replace("ﾞ", "゛").replace("ﾟ", "゜"))


def normalise_reading(text: str) -> str:
    """Spell every kind of kana as hiragana, and leave all other characters as they were typed.

    >>> normalise_reading("ｳﾞｨｻﾞ①とヴィザ")
    'ゔぃざ①とゔぃざ'
    """
    if not _NEEDS_WORK.search(text):
        return text
    if not _NEEDS_WIDENING.search(text):
        return to_hiragana(text)
    require_unicode(text)
    return to_hiragana(widen_kana(text))


def require_unicode(text: str) -> None:
    """Refuse half of a surrogate pair, which JSON can carry but no encoding can store."""
    if half := _SURROGATE.search(text):
        raise InputError(
            f"Character {half.start() + 1} is half of a surrogate pair (U+{ord(half[0]):04X}). "
            "Send whole characters: the text was probably cut in the middle of an emoji.",
            "unusable_character",
        )

"""Whether some kana can be the reading of a text."""

import re
import unicodedata
from functools import cache
from itertools import takewhile
from typing import Any

from najimi.text.kana import has_kanji, normalise_reading

MAX_KANA_A_KANJI = 6  # 志 takes five.
MAX_KANA_A_SIGN = 8  # % is ぱーせんと, and W is だぶりゅー.
MAX_JUDGED_LENGTH = 200
ALIKE = 0.55

_KANA = re.compile("[ぁ-ゖ]")
_KANJI = re.compile("[々〆\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")
_COUNTER = re.compile("[ヵヶ]|(?<![ァ-ー])ケ(?![ァ-ー])")  # as in 3ケ月 and 霞ヶ関
_SIGN = re.compile(r"[^ぁ-ゖー\s。、]")
# Kana that one writer types for another: particles, old spellings and small forms.
_SAME_SOUND = str.maketrans(
    "はへをぢづゐゑぁぃぅぇぉっゃゅょゎゕゖゔ", "わえおじずいえあいうえおつやゆよわかがぶ"
)


def could_be_read(text: str, reading: str) -> bool:
    """By the kana that both must share, and by length. It allows for slips, and knows no words.

    >>> could_be_read("神代澤さん", "かみしろざわさん"), could_be_read("明日の件です", "はな")
    (True, False)
    """
    text, reading = normalise_reading(_COUNTER.sub("箇", text)), normalise_reading(reading)
    written, kanji = _KANA.findall(text), len(_KANJI.findall(text))
    signs = len(_SIGN.findall(text)) - kanji
    spoken = _KANA.findall(reading)
    longest = len(written) + MAX_KANA_A_KANJI * kanji + MAX_KANA_A_SIGN * signs + text.count("ー")
    if len(spoken) > longest + 2 or len(reading) < 0.75 * len(written) + 0.5 * kanji:
        return False
    rest = iter(spoken)
    if all(kana in rest for kana in written):
        return True
    from rapidfuzz.distance import LCSseq

    sounds, heard = (_by_sound("".join(kana)) for kana in (written, spoken))
    missing = len(sounds) - LCSseq.similarity(sounds, heard)
    # A name's one kana is not always read as written.
    return missing <= max(len(written) // 4, bool(kanji) and len(written) < 3)


def _by_sound(kana: str) -> str:
    """ヴァイオリン is also typed ばいおりん."""
    kana = re.sub("ゔ([ぁぃぇぉ])", lambda v: "ばびべぼ"["ぁぃぇぉ".index(v[1])], kana)
    return kana.translate(_SAME_SOUND)


def sounds_like(text: str, reading: str) -> bool:
    """Whether the text's usual reading is close to this one. It misses rare names."""
    from rapidfuzz.distance import Indel

    if not could_be_read(text, reading):
        return False
    text, reading = text[:MAX_JUDGED_LENGTH], normalise_reading(reading)
    usual = "".join(
        word.reading_form() or word.surface() if _is_read(word.surface()) else word.surface()
        for word in sudachi().tokenizer().tokenize(text)
    )
    usual = normalise_reading(usual)
    if len(text) == MAX_JUDGED_LENGTH:
        reading = reading[: len(usual)]
    return Indel.normalized_similarity(usual.casefold(), reading.casefold()) >= ALIKE or any(
        normalise_reading(word.reading_form()) == reading for word in sudachi().lookup(text)
    )


def is_borne_out(text: str, reading: str) -> bool:
    """Whether more than its length speaks for the reading. A rare name usually passes, by the
    sound of its first or its last kanji.

    >>> is_borne_out("神代澤", "かみしろざわ"), is_borne_out("東京", "りんご")
    (True, False)
    """
    if not could_be_read(text, reading) or not _kana_line_up(text, reading):
        return False
    written, rest = _KANA.findall(text), iter(normalise_reading(reading))
    if not has_kanji(text) or (len(written) > 1 and all(kana in rest for kana in written)):
        return True
    return any(ends_agree(text, reading)) or sounds_like(text, reading)


def _kana_line_up(text: str, reading: str) -> bool:
    """Kana at either end of a text are at that end of its reading.

    >>> _kana_line_up("システム名", "しすてむめい"), _kana_line_up("システム名", "しんしすてむ")
    (True, False)
    """
    written = _by_sound(normalise_reading(_COUNTER.sub("箇", text)))
    spoken = _by_sound(normalise_reading(reading))
    first, last = ("".join(takewhile(_KANA.match, end)) for end in (written[:2], written[-1:]))
    return spoken.startswith(first) and spoken.rstrip("。、").endswith(last)


def ends_agree(text: str, reading: str) -> tuple[bool, bool]:
    """Whether the reading starts with a sound of the first kanji, and ends with one of the last."""
    plain = _unvoiced(reading)
    return any(map(plain.startswith, _sounds(text[0]))), any(map(plain.endswith, _sounds(text[-1])))


def _sounds(character: str) -> set[str]:
    return {_unvoiced(word.reading_form()) for word in sudachi().lookup(character)} - {""}


def _unvoiced(kana: str) -> str:
    return re.sub("[\u3099\u309a]", "", unicodedata.normalize("NFD", normalise_reading(kana)))


def _is_read(surface: str) -> bool:
    return has_kanji(surface) or (len(surface) > 1 and surface.isascii() and surface.isalpha())


@cache
def sudachi() -> Any:
    """Loaded on first use: a server that is only sent readings never needs its memory."""
    import sudachipy

    return sudachipy.Dictionary(dict="core")

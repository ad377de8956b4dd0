"""Tells the tables that look like a dictionary and are not one, to say what they seem to be."""

import re
from collections.abc import Sequence

from najimi.errors import InputError
from najimi.text.delimited import Row
from najimi.text.formats.columns import cell, role_of
from najimi.text.formats.found import KANJI
from najimi.text.formats.layout import fold, is_sentence
from najimi.text.kana import has_kana
from najimi.text.lines import share
from najimi.text.spelling import could_be_read

MIN_ROWS = 2
MIN_MEANING_LENGTH = 8
MOST = 0.7

MEANING_HEADERS = ("コメント", "備考", "メモ", "意味", "説明", "定義", "comment", "note", "meaning")
_WRONG = re.compile(
    r"誤.{0,4}|ng.{0,3}|×|(?:修正|訂正|変更|置換)前|使わない.*|避ける.*|非推奨.*|avoid|wrong"
)
_RIGHT = re.compile(
    r"正.{0,4}|ok.{0,3}|[○〇]|(?:修正|訂正|変更|置換)後|使う.*|推奨.*|統一.*|write|right"
)
_KATAKANA = re.compile("[ァ-ヺー・]+")
_POLITE = re.compile("[でま](?:す|した|せん)|ください|[@〒\\d]")

_SPELLINGS = (
    "The table seems to pair wrong spellings with right ones, not readings with words. "
    "Import it as a house style, or add a header row that names `reading` and `word`."
)
_MEANINGS = (
    "The table seems to be a glossary of terms and their meanings. A dictionary needs a column of "
    "words and one of their readings: add them, under a header row that names `word` and `reading`."
)
_NO_READINGS = (
    "The table seems to be {}: no column holds readings. Add one in kana, under the name `reading` "
    "or よみ."
)


def refuse_by_header(header: Row) -> None:
    """For a row that names no column of words beside one of readings."""
    names = [fold(name) for name in header.cells if name]
    if any(map(_WRONG.fullmatch, names)) and any(map(_RIGHT.fullmatch, names)):
        raise InputError(_SPELLINGS, "table_of_spellings")
    if any(role_of(name) == "reading" for name in names) and set(names) & set(MEANING_HEADERS):
        raise InputError(_MEANINGS, "table_of_meanings")


def refuse_by_content(rows: Sequence[Row], reading: int, word: int) -> None:
    """For a table with no header or parts of speech. It may hold abbreviations, so it takes more
    than a reading that does not fit.
    """
    pairs = [pair for row in rows if all(pair := (cell(row, reading), cell(row, word)))]
    if len(pairs) < MIN_ROWS:
        return
    if share(_is_meaning(*pair) for pair in pairs) > MOST:
        raise InputError(_MEANINGS, "table_of_meanings")
    if share(_is_respelling(*pair) for pair in pairs) > MOST:
        raise InputError(_SPELLINGS, "table_of_spellings")
    if all(KANJI.search(first) for first, _ in pairs):
        has_prose = share(any(map(is_sentence, row.cells)) for row in rows) > 0.5
        raise InputError(
            _NO_READINGS.format("a corpus" if has_prose else "a list of other things"),
            "no_column_of_readings",
        )


def _is_meaning(term: str, text: str) -> bool:
    explains = len(text) >= MIN_MEANING_LENGTH and re.search("[^ぁ-ん](?:[をの]|する).", text)
    is_spelt = has_kana(term) and could_be_read(text, term)
    return bool(explains) and not is_spelt and not _POLITE.search(text)


def _is_respelling(wrong: str, right: str) -> bool:
    """As サーバ and サーバー. A reading in katakana would be the word's own, to the letter."""
    from rapidfuzz.distance import Indel

    is_written = KANJI.search(wrong) or all(map(_KATAKANA.fullmatch, (wrong, right)))
    return bool(is_written) and wrong != right and Indel.normalized_similarity(wrong, right) >= 0.5

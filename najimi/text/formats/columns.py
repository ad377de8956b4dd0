"""Works out which column of a table is the reading, which the text, and which are neither."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from najimi.errors import InputError
from najimi.text.delimited import Row
from najimi.text.formats.found import JAPANESE, KANJI, could_spell
from najimi.text.kana import has_kana, normalise_reading
from najimi.text.lines import share
from najimi.text.spelling import could_be_read, ends_agree, is_borne_out, sounds_like

MAX_TITLE_ROWS = 10
MAX_COLUMNS = 500
MAX_NAME_LENGTH = 40
MAX_READINGS_TRIED = 4
ROWS_SOUNDED = 40
MIN_ROWS_TO_DOUBT = 5  # Fewer readings in hiragana may all be of names that nobody could guess.

Role = Literal["reading", "text", "answer"]
_ROLES: dict[Role, re.Pattern[str]] = {
    "reading": re.compile(
        "(?:よみ|読み?|ヨミ)(?:がな|ガナ|かな|仮名|方)?|ふりがな|フリガナ|かな|カナ|ひらがな|入力"
        "|readings?|yomi|kana|hiragana|input"
    ),
    "text": re.compile(
        "表記|本文|文章?|例文|原文|テキスト|漢字|単語|語句|正解|出力|変換(?:後|結果)"
        "|text|surface|sentence|kanji|word|output|expected|body|content"
    ),
    "answer": re.compile(
        r"(?:別解|別表記|許容(?:表記)?|alsoaccepted|accepted|answers?|alt(?:ernatives?)?)\d*"
        r"|(?:表記|本文|正解|text|surface)\d+"
    ),
}
_TIME = re.compile(r"\d:\d\d")


class NoReadingsError(InputError):
    """A table has no column to read: none holds readings or prose, or has the name asked for."""


class Layout(NamedTuple):
    """With a `reading`, `texts` is the text and then other answers, as columns from `width` on may
    be. Without one, each of `texts` holds prose.
    """

    reading: int | None
    texts: tuple[int, ...]
    width: int
    header: Row | None = None


def role_of(name: str) -> Role | None:
    if len(name) > MAX_NAME_LENGTH:
        return None
    bare = re.sub(r"\(.*\)|[\s_#*:-]", "", unicodedata.normalize("NFKC", name).casefold())
    return next((role for role, names in _ROLES.items() if names.fullmatch(bare)), None)


def named_layout(rows: Sequence[Row]) -> Layout | None:
    """The layout that a header row spells out, if there is one and the rows below bear it out."""
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        roles = [role_of(cell) for cell in row.cells]
        reading = roles.index("reading") if "reading" in roles else None
        texts = [i for wanted in ("text", "answer") for i, r in enumerate(roles) if r == wanted]
        below = rows[index + 1 :]
        if reading is not None and texts and (not below or _spells(below, reading, texts[0])):
            return Layout(reading, tuple(texts), width_of(row), row)
        if (reading is not None or texts) and not _is_data(row):
            if pair := find_pair(below):
                return pair._replace(header=row)
            is_alone = texts or not _others_hold_kanji(below, reading)
            if is_alone and (index == 0 or width_of(row) > 1):
                return Layout(None if texts else reading, tuple(texts[:1]), width_of(row), row)
        if _is_data(row):
            break
    return None


def find_pair(rows: Sequence[Row]) -> Layout | None:
    """A column in kana, and the column that it reads. Where both are kana, the reading is first."""
    rows = [row for row in rows if sum(map(bool, row.cells)) > 1]
    if not rows:
        return None
    width = Counter(map(width_of, rows)).most_common(1)[0][0]
    columns = {i: column(rows, i) for i in range(min(width, MAX_COLUMNS))}
    japanese = [i for i in columns if share(map(JAPANESE.search, columns[i])) >= 0.3]
    in_kana = {i: share(map(is_kana, columns[i])) for i in japanese}
    # One bad row must not turn the order of two columns of kana round.
    least = max(0.5, max(in_kana.values(), default=0) - 0.15)
    lettered = [i for i in columns if share(map(_has_letters, columns[i])) > 0.5]
    for reading in [i for i in japanese if in_kana[i] >= least][:MAX_READINGS_TRIED]:
        texts = [i for i in japanese if i != reading] or [i for i in lettered if i > reading][:1]
        texts = texts or [i for i in columns if i == reading + 1]
        text = _text_read_by(rows, reading, texts)
        if text is not None and (_are_few(rows, reading) or reads(rows, reading, text)):
            later = (i for i in columns if i not in (reading, text) and (i > text or i in japanese))
            answers = [i for i in later if _holds_answers(rows, reading, text, i)]
            return Layout(reading, (text, *answers), width)
    return None


def _are_few(rows: Sequence[Row], reading: int) -> bool:
    """Katakana is no sign of a reading: a form has as much beside its labels."""
    in_hiragana = (normalise_reading(kana) == kana for kana in column(rows, reading))
    return len(rows) < MIN_ROWS_TO_DOUBT and share(in_hiragana) >= 0.5


def reads(rows: Sequence[Row], reading: int, text: int) -> bool:
    """Whether the kana are the other column's readings, and not products beside their shops."""
    pairs = _pairs(rows, reading, text)[:ROWS_SOUNDED]
    return share(is_borne_out(*pair) for pair in pairs) >= 0.4


def holds_pairs(rows: Sequence[Row]) -> bool:
    """Whether most rows hold a reading and a text that it could spell."""
    layout = find_pair(rows)
    if layout is None or layout.reading is None:
        return False
    reading, text = layout.reading, layout.texts[0]
    return share(could_spell(cell(row, reading), cell(row, text)) for row in rows) >= 0.5


def cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def column(rows: Sequence[Row], index: int) -> list[str]:
    """Its cells that are not empty."""
    return [text for row in rows if (text := cell(row, index))]


def width_of(row: Row) -> int:
    return max((index + 1 for index, text in enumerate(row.cells) if text), default=0)


def is_kana(text: str) -> bool:
    return has_kana(text) and not KANJI.search(text)


def _is_data(row: Row) -> bool:
    """かな and 仮名 side by side are a row of data, though one of them could name a column."""
    filled = [text for text in row.cells if text]
    return len(filled) == 2 and could_spell(*filled) and role_of(filled[1]) is None


def _others_hold_kanji(rows: Sequence[Row], reading: int | None) -> bool:
    cells = ([text for at, text in enumerate(row.cells) if at != reading] for row in rows)
    return share(KANJI.search("".join(texts)) for texts in cells) > 0.5 or (
        reading is not None and share(map(is_kana, column(rows, reading))) < 0.5
    )


def _pairs(rows: Sequence[Row], reading: int, text: int) -> list[tuple[str, str]]:
    """Each distinct text and reading."""
    pairs = ((cell(row, text), cell(row, reading)) for row in rows)
    return list(dict.fromkeys(filter(all, pairs)))


def _spells(rows: Sequence[Row], reading: int, text: int) -> bool:
    """Under a header, a reading that is in romaji or holds a kanji is only that row's fault."""
    pairs = _pairs(rows, reading, text)
    in_kana = [pair for pair in pairs if is_kana(pair[1])]
    if in_kana:
        is_possible = share(could_be_read(*pair) for pair in in_kana) >= 0.5
        return is_possible and len(in_kana) >= 0.3 * len(pairs)
    return share(KANJI.search(kana) for _, kana in pairs) <= 0.5


def _text_read_by(rows: Sequence[Row], reading: int, texts: list[int]) -> int | None:
    """Kanji can be read in so many ways that, with any rival, the sound must decide."""
    pairs = {text: _pairs(rows, reading, text) for text in texts}
    possible = [t for t in texts if share(could_be_read(*pair) for pair in pairs[t]) >= 0.5]
    readings = [kana for _, kana in pairs[possible[0]]] if possible else []
    # A speaker's name or a status recurs beside many texts.
    recurs = len(readings) > 2 and len(set(readings)) <= 0.6 * len(readings)
    is_bare = len(texts) == 1 and not recurs and not _has_times(rows)
    if not possible or is_bare:
        return possible[0] if possible else None
    sounds = {text: _sound_share(pairs[text]) for text in possible}
    best = next(text for text in possible if sounds[text] >= 0.7 * max(sounds.values()))
    if sounds[best] >= 0.3:
        return best
    # Names that nobody could guess: the reading stands beside its text.
    beside = [text for text in possible if abs(text - reading) == 1 and _is_varied(pairs[text])]
    return beside[0] if beside and not recurs and not _has_times(rows) else None


def _is_varied(pairs: list[tuple[str, str]]) -> bool:
    is_sure = all(could_spell(reading, text) for text, reading in pairs[:ROWS_SOUNDED])
    return is_sure and len({text for text, _ in pairs}) > 0.6 * len(pairs)


def _has_times(rows: Sequence[Row]) -> bool:
    return share(any(map(_TIME.search, row.cells[:1])) for row in rows) > 0.5


def _holds_answers(rows: Sequence[Row], reading: int, text: int, other: int) -> bool:
    """Other spellings of the text, as against its meaning or a department."""
    filled = [row for row in rows if cell(row, other) and cell(row, reading)][:ROWS_SOUNDED]
    cells = ((cell(row, reading), cell(row, text), cell(row, other)) for row in filled)
    return not filled or share(is_answer(*three) for three in cells) >= 0.5


def is_answer(reading: str, text: str, other: str) -> bool:
    from rapidfuzz.distance import Indel

    if not could_be_read(other, reading):
        return False
    is_near = Indel.normalized_similarity(text, other) >= 0.6
    if is_near or normalise_reading(other) == reading:
        return True
    return sounds_like(other, reading) or all(ends_agree(other, reading))


def _sound_share(pairs: list[tuple[str, str]]) -> float:
    return share(sounds_like(*pair) for pair in pairs[:ROWS_SOUNDED])


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text)) and not re.fullmatch(r"[A-Za-z_-]{1,10}[\d_-]+", text)

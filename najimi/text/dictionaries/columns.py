"""Works out which columns of a dictionary's table hold the reading, the word and the rest."""

from collections.abc import Sequence
from typing import NamedTuple

from najimi.errors import InputError
from najimi.text.delimited import Row
from najimi.text.dictionaries.other_tables import (
    MEANING_HEADERS,
    refuse_by_content,
    refuse_by_header,
)
from najimi.text.formats.columns import (
    MAX_TITLE_ROWS,
    cell,
    column,
    find_pair,
    is_kana,
    reads,
    role_of,
)
from najimi.text.formats.found import KANJI, could_spell
from najimi.text.formats.layout import PERSON, READING_NAME, fold, is_known_name
from najimi.text.lines import share
from najimi.text.parts_of_speech import is_pos
from najimi.text.spelling import sounds_like

WIDTH = 4

_POS_HEADERS = ("品詞", "pos", "part of speech")
_WORD_HEADERS = ("用語", "語", "見出し語", "名称", "term", "phrase")
_NAME_HEADERS = {
    "姓": "姓",
    "名字": "姓",
    "名": "名",
    "会社名": "組織",
    "社名": "組織",
    "地名": "地名",
}
_ABSENT = 1 << 30


class Columns(NamedTuple):
    """`gives_pos` is true where no header says so, but most rows name a part of speech.

    `kind` is the part of speech that the header implies, as 氏名 does.
    """

    reading: int = 0
    surface: int = 1
    pos: int = 2
    comment: int = 3
    header: Row | None = None
    gives_pos: bool = False
    kind: str = ""

    def fields(self, row: Row) -> list[str]:
        places = (self.reading, self.surface, self.pos, self.comment)
        reading, surface, pos, comment = (cell(row, at) for at in places)
        if self.kind:  # Nobody types the space of ヤマダ タロウ.
            reading = "".join(reading.split())
        return [reading, surface, pos or self.kind, comment]

    def fault_of(self, row: Row) -> str | None:
        """Why the row would make an entry that nobody meant."""
        _, surface, pos, _ = self.fields(row)
        if self.reading in row.joined or self.surface in row.joined:
            return "Its reading or word holds a line break. Keep each to one line."
        if not surface:
            return "It has no word. Put a tab between the reading and the word."
        if self.gives_pos and not pos.strip() and is_pos(surface):
            return (
                f"It lacks a column: {surface} is a part of speech. Give the reading, the word and "
                "the part of speech, in that order."
            )
        return None


def find_columns(rows: Sequence[Row]) -> Columns:
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if named := _named(row, rows[index + 1 :]):
            return named
        if _is_entry(row):  # A header stands above all the entries.
            break
        refuse_by_header(row)
    if rows and _names_all_but_readings(rows[0]):
        raise InputError(
            f"The header on line {rows[0].number} names no column of readings. "
            "Add one in kana, under the name `reading` or よみ.",
            "no_column_of_readings",
        )
    columns = _unnamed(rows)
    if not columns.gives_pos:
        refuse_by_content(rows, columns.reading, columns.surface)
    return columns


def _unnamed(rows: Sequence[Row]) -> Columns:
    gives_pos = share(is_pos(cell(row, 1)) or is_pos(cell(row, 2)) for row in rows) > 0.5
    word_first = (KANJI.search(cell(r, 0)) and could_spell(cell(r, 1), cell(r, 0)) for r in rows)
    order = (1, 0) if share(word_first) > 0.5 else (0, 1)
    third = column(rows, 2)
    if any(is_pos(text) or text.strip().isdecimal() for text in third):
        return Columns(*order, gives_pos=gives_pos)
    # An office's table without a header: its other columns are no parts of speech.
    pair = find_pair(rows) if third and share(map(is_kana, column(rows, order[0]))) < 0.5 else None
    if pair and pair.reading is not None and reads(rows, pair.reading, pair.texts[0]):
        return Columns(pair.reading, pair.texts[0], _ABSENT, _ABSENT)
    return Columns(*order, gives_pos=gives_pos) if len(third) < 2 else Columns(*order, _ABSENT, 2)


def _is_entry(row: Row) -> bool:
    reading, surface = cell(row, 0).strip(), cell(row, 1).strip()
    return bool(surface) and is_kana(reading) and not is_known_name(reading)


def _named(header: Row, below: Sequence[Row]) -> Columns | None:
    """かんじ, 漢字, 名詞 is an entry, and so is よみ, 単語, 名詞."""
    roles, names = list(map(role_of, header.cells)), list(map(fold, header.cells))
    third = cell(header, 2).strip()
    if is_pos(third) and not role_of(third) and third not in _NAME_HEADERS:
        return None
    readings = [at for at, role in enumerate(roles) if role == "reading"]
    if not readings and not any(map(is_kana, names)):  # Such as 商品名カナ.
        readings = [at for at, name in enumerate(names) if READING_NAME.search(name)]
    words = [at for at, name in enumerate(names) if roles[at] == "text" or _names_words(name)]
    if len(readings) == len(words) == 1:
        reading, surface = readings[0], words[0]
    elif (readings or words) and (pair := find_pair(below)) and pair.reading is not None:
        reading, surface = pair.reading, pair.texts[0]
        if fold(cell(header, surface)) in MEANING_HEADERS:
            return None
        if _is_an_entry_too(header, reading, surface, bool(readings and words)):
            return None
    elif readings and words:
        reading, surface = readings[0], words[0]
    else:
        return None
    pos, comment = (
        next((index for index, name in enumerate(names) if name in wanted), _ABSENT)
        for wanted in (_POS_HEADERS, MEANING_HEADERS)
    )
    name = fold(cell(header, surface))
    kind = _NAME_HEADERS.get(name, "人名" if PERSON.fullmatch(name) else "")
    return Columns(reading, surface, pos, comment, header, kind=kind)


def _is_an_entry_too(row: Row, reading: int, surface: int, names_both: bool) -> bool:
    """かな, 仮名 and たんご, 単語 are entries, though half of each could name a column."""
    kana, word = cell(row, reading), cell(row, surface)
    return not names_both and is_kana(kana) and (not role_of(kana) or sounds_like(word, kana))


def _names_words(name: str) -> bool:
    return name in _WORD_HEADERS or name in _NAME_HEADERS or PERSON.fullmatch(name) is not None


def _names_all_but_readings(row: Row) -> bool:
    second = cell(row, 1).strip().lower()
    is_word = role_of(cell(row, 0)) == "text" or _names_words(fold(cell(row, 0)))
    return is_word and second in _POS_HEADERS + MEANING_HEADERS

"""Works out which columns of a dictionary's table hold the reading, the word and the rest."""

from collections.abc import Sequence
from typing import NamedTuple

from najimi.errors import InputError
from najimi.text.delimited import Row
from najimi.text.formats.columns import MAX_TITLE_ROWS, cell, role_of
from najimi.text.formats.found import KANJI, could_spell
from najimi.text.lines import share
from najimi.text.parts_of_speech import is_pos

WIDTH = 4

_POS_HEADERS = ("品詞", "pos", "part of speech")
_COMMENT_HEADERS = ("コメント", "備考", "メモ", "comment", "note")
_ABSENT = 1 << 30


class Columns(NamedTuple):
    """`gives_pos` is true where no header says so, but most rows name a part of speech."""

    reading: int = 0
    surface: int = 1
    pos: int = 2
    comment: int = 3
    header: Row | None = None
    gives_pos: bool = False

    def fields(self, row: Row) -> list[str]:
        return [cell(row, at) for at in (self.reading, self.surface, self.pos, self.comment)]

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
    if header := next(filter(_is_header, rows[:MAX_TITLE_ROWS]), None):
        return _named(header)
    if rows and _names_all_but_readings(rows[0]):
        raise InputError(
            f"The header on line {rows[0].number} names no column of readings. "
            "Add one in kana, under the name `reading` or よみ."
        )
    gives_pos = share(is_pos(cell(row, 1)) or is_pos(cell(row, 2)) for row in rows) > 0.5
    word_first = (KANJI.search(cell(r, 0)) and could_spell(cell(r, 1), cell(r, 0)) for r in rows)
    order = (1, 0) if share(word_first) > 0.5 else (0, 1)
    return Columns(*order, gives_pos=gives_pos)


def _is_header(row: Row) -> bool:
    """かんじ, 漢字, 名詞 is an entry, and so is よみ, 単語, 名詞: a header names every column."""
    roles = [role_of(name) for name in row.cells]
    third = cell(row, 2).strip().lower()
    named = not third or role_of(third) or third in _POS_HEADERS + _COMMENT_HEADERS
    return bool(named) and "reading" in roles and "text" in roles


def _names_all_but_readings(row: Row) -> bool:
    second = cell(row, 1).strip().lower()
    return role_of(cell(row, 0)) == "text" and second in _POS_HEADERS + _COMMENT_HEADERS


def _named(header: Row) -> Columns:
    roles = [role_of(name) for name in header.cells]
    names = [name.strip().lower() for name in header.cells]
    pos, comment = (
        next((index for index, name in enumerate(names) if name in wanted), _ABSENT)
        for wanted in (_POS_HEADERS, _COMMENT_HEADERS)
    )
    return Columns(roles.index("reading"), roles.index("text"), pos, comment, header)

"""Works out which column of a table is the reading, which the text, and which are neither."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from najimi.errors import InputError
from najimi.text.delimited import Row
from najimi.text.formats.found import JAPANESE, KANJI, could_spell
from najimi.text.kana import has_kana
from najimi.text.lines import share

MAX_TITLE_ROWS = 10
MAX_COLUMNS = 30
MAX_NAME_LENGTH = 40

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


class NoReadingsError(InputError):
    """A table has several columns, and none can be taken for the reading."""


class Layout(NamedTuple):
    """`texts` starts with the main text. Columns from `width` on are further answers."""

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
    """The layout that a header row spells out, if there is one."""
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        roles = [role_of(cell) for cell in row.cells[:MAX_COLUMNS]]
        reading = roles.index("reading") if "reading" in roles else None
        texts = [i for wanted in ("text", "answer") for i, r in enumerate(roles) if r == wanted]
        width = _width(row)
        if reading is not None and texts:
            return Layout(reading, tuple(texts), width, row)
        if (reading is not None or texts) and not _is_data(row):
            below = rows[index + 1 :]
            if _is_pair(guess := _guess(below)) and guess:
                return guess._replace(header=row)
            if index == 0 or width > 1:
                return Layout(reading, tuple(texts[:1]), width, row)
        if _is_data(row):
            break
    return None


def find_layout(rows: Sequence[Row]) -> Layout:
    if layout := named_layout(rows) or _guess(rows):
        return layout
    raise NoReadingsError(
        f"No column holds readings in kana (see line {rows[0].number}). Add a header row that "
        "names the columns `reading` and `text`, or set `format` to text for ordinary prose."
    )


def holds_pairs(rows: Sequence[Row]) -> bool:
    """Whether most rows hold a reading and a text that it could spell."""
    layout = _guess(rows)
    if layout is None or layout.reading is None or not layout.texts:
        return False
    reading, text = layout.reading, layout.texts[0]
    return share(could_spell(cell(row, reading), cell(row, text)) for row in rows) >= 0.5


def cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _is_pair(layout: Layout | None) -> bool:
    return layout is not None and layout.reading is not None and bool(layout.texts)


def _is_data(row: Row) -> bool:
    """かな and 仮名 side by side are a row of data, though one of them could name a column."""
    filled = [text for text in row.cells if text]
    return len(filled) == 2 and could_spell(*filled) and role_of(filled[1]) is None


def _width(row: Row) -> int:
    return max((index + 1 for index, text in enumerate(row.cells) if text), default=0)


def _guess(rows: Sequence[Row]) -> Layout | None:
    """The reading is the first column in kana. Columns of numbers and codes are passed over."""
    rows = [row for row in rows if sum(map(bool, row.cells)) > 1] or rows
    if not rows:
        return None
    width = min(Counter(map(_width, rows)).most_common(1)[0][0], MAX_COLUMNS)
    columns = {i: [text for row in rows if (text := cell(row, i))] for i in range(width)}
    japanese = [i for i, texts in columns.items() if share(map(JAPANESE.search, texts)) >= 0.3]
    in_kana = {
        i: share(has_kana(text) and not KANJI.search(text) for text in columns[i]) for i in japanese
    }
    best = max(in_kana.values(), default=0)
    # Where both columns are kana, the reading is first; one bad row must not turn that round.
    reading = next((i for i in japanese if in_kana[i] >= max(0.5, best - 0.15)), None)
    lettered = [i for i, texts in columns.items() if share(map(_has_letters, texts)) > 0.5]
    if reading is None:
        return Layout(None, tuple(japanese), width) if lettered == japanese[:1] != [] else None
    texts = [i for i in japanese if i != reading] or [i for i in lettered if i > reading][:1]
    if not texts and reading + 1 < width:
        texts = [reading + 1]
    further = [i for i in lettered if texts and i > max(texts[0], reading) and i not in texts]
    return Layout(reading, (*texts, *further), width)


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text)) and not re.fullmatch(r"[A-Za-z_-]{1,10}[\d_-]+", text)

"""Chooses the columns of a table to read: those asked for, a reading and its text, or the prose."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from najimi.text.delimited import Row
from najimi.text.formats.columns import (
    MAX_NAME_LENGTH,
    MAX_TITLE_ROWS,
    MIN_ROWS_TO_DOUBT,
    Layout,
    NoReadingsError,
    cell,
    column,
    find_pair,
    is_kana,
    named_layout,
    reads,
    role_of,
    width_of,
)
from najimi.text.formats.found import JAPANESE
from najimi.text.lines import share

MAX_NAMES_SHOWN = 20
MAX_NAMES_KEPT = 100
MIN_PROSE_LENGTH = 7

PERSON = re.compile(
    "氏名|お?名前|姓名|.{0,4}者名?|(?:顧客|社員|ユーザー?)名|担当|(?:full|user)? ?name"
)
_PROSE_NAME = re.compile(
    "件名|題名|表題|タイトル|見出し|内容|本文|説明|詳細|概要|要約|コメント|メッセージ|発言|質問|回答|感想|"
    "意見|理由|所見|問い?合わ?せ$|subject|title|summary|description|comment|message|question|answer"
)
_OTHER_NAME = re.compile(
    r"(?:id|no\.?|#|date|time|status|type|category|name|user|url)|.*[_ ](?:id|at|date|name)"
    r"|姓|名|セイ|メイ|所属"
    r"|.{0,8}(?:番号|日付|日時|時刻|コード|区分|種別|分類|状態|状況|ステータス|部署|住所|備考|意味|用語)"
)
READING_NAME = re.compile("[かが]な|[カガ]ナ|よみ|ヨミ|読|ルビ|セイ|メイ|[kg]ana|yomi|ruby")
_FIGURE = re.compile(r"[A-Za-z#¥$]{0,10}[-_]?\d[\d\s/:.,+%TZ年月日時分秒円()火水木金土-]*")
_GRAMMAR = re.compile(
    "[。？！?!]|[^ぁ-ん][をがはにのでとへも].|[^ぁ-ん]し[たて]|[でま]す|ない|ません"
)
_SENTENCE_END = re.compile("[。？！?!]|[でま]す$|ました$|ません$")


@dataclass
class Columns:
    """The names or numbers that the caller asked for, and the names of those that were read."""

    wanted: tuple[str, ...] = ()
    read: dict[str, None] = field(default_factory=dict)

    def note(self, names: Iterable[str]) -> None:
        for name in names:
            if len(self.read) < MAX_NAMES_KEPT:
                self.read["".join(filter(str.isprintable, name))[: 2 * MAX_NAME_LENGTH]] = None

    def among(self, names: Sequence[str]) -> list[int]:
        """The places of the wanted columns. A name outranks a number."""
        folded, places = list(map(fold, names)), []
        for given in self.wanted:
            wanted = fold(given)
            found = [at for at, name in enumerate(folded) if name == wanted]
            if not found and re.fullmatch("[0-9]{1,4}", wanted) and 0 < int(wanted) <= len(names):
                found = [int(wanted) - 1]
            if not found:
                listed = ", ".join(name[:MAX_NAME_LENGTH] for name in names[:MAX_NAMES_SHOWN])
                raise NoReadingsError(
                    f"There is no column {given[:MAX_NAME_LENGTH]!r}. Set `columns` to some of "
                    f"these, by name or by number from 1: {listed}.",
                    "no_such_column",
                    name=given[:MAX_NAME_LENGTH],
                    columns=listed,
                )
            places += found
        return list(dict.fromkeys(places))


def fold(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def find_layout(rows: Sequence[Row], columns: Columns) -> Layout:
    layout = named_layout(rows) or _with_header(_pair_of_most(rows), rows)
    header = layout.header if layout and layout.header else find_header(rows, columns.wanted)
    body = [row for row in rows if header is None or row.number > header.number]
    width = max(map(width_of, [header] if header else rows))
    if columns.wanted:
        wanted = columns.among(names_of(header, range(max(width, *map(width_of, rows)))))
        return _as_wanted(layout, wanted) or Layout(None, tuple(wanted), width, header)
    prose = _prose_columns(header, body)
    if layout and layout.reading is not None and not _is_form(layout, body, prose):
        return layout
    named = layout.texts if layout and layout.reading is None else ()
    if texts := sorted({*named, *prose}) or _wordiest(body):
        return Layout(None, tuple(texts), width, header)
    raise NoReadingsError(
        f"No column holds Japanese sentences or readings (see line {rows[0].number}). Name the "
        "columns to read with `columns`, or add a header row that names `reading` and `text`.",
        "no_column_of_text",
    )


def _pair_of_most(rows: Sequence[Row]) -> Layout | None:
    """A title block may look like readings, but it is a few rows of a page."""
    pair = find_pair(rows)
    if pair is None or pair.reading is None:
        return None
    paired = [row for row in rows if is_kana(cell(row, pair.reading)) and cell(row, pair.texts[0])]
    is_sure = len(paired) >= MIN_ROWS_TO_DOUBT and reads(paired, pair.reading, pair.texts[0])
    return pair if is_sure or 2 * len(paired) >= len(rows) else None


def names_of(header: Row | None, places: Iterable[int]) -> list[str]:
    return [(header and cell(header, at)) or str(at + 1) for at in places]


def find_header(rows: Sequence[Row], wanted: Sequence[str] = ()) -> Row | None:
    """A row of labels, about as wide as the table, that differs in kind from the rows below."""
    widths = sorted(sum(map(bool, row.cells)) for row in rows)
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        labels = {at: text for at, text in enumerate(row.cells) if text}
        if not set(map(fold, wanted)).isdisjoint(
            fold(t) for t in labels.values() if not t.isdigit()
        ):
            return row
        if len(labels) < max(2, 0.6 * widths[len(widths) // 2]):
            if widths[-1] == 1 and is_known_name(*labels.values()):
                return row
            continue
        below = rows[index + 1 :]
        if share(map(_is_label, labels.values())) > 0.8 and any(
            is_known_name(text) or _differs(text, column(below, at)) for at, text in labels.items()
        ):
            return row
        if len(labels) >= widths[len(widths) // 2]:
            break
    return None


def is_known_name(text: str) -> bool:
    name = fold(text)
    is_prose_name = len(name) <= 12 and _PROSE_NAME.search(name) and _is_label(text)
    return bool(
        role_of(text) or is_prose_name or PERSON.fullmatch(name) or _OTHER_NAME.fullmatch(name)
    )


def is_sentence(text: str) -> bool:
    """As against a label, a name or a status."""
    is_long = len(text) >= MIN_PROSE_LENGTH * (1 if _SENTENCE_END.search(text) else 2)
    return is_long and bool(JAPANESE.search(text) and _GRAMMAR.search(text))


def is_figure(text: str) -> bool:
    """A number, a date, a time or an id."""
    return len(text) < MAX_NAME_LENGTH and _FIGURE.fullmatch(fold(text).upper()) is not None


def holds_prose(name: str, texts: Sequence[str]) -> bool:
    """Sentences, or headings under a name that says so, as against names, labels and codes."""
    japanese = [text for text in texts if JAPANESE.search(text)]
    if not japanese or len(japanese) < 0.3 * len(texts) or PERSON.fullmatch(fold(name)):
        return False
    if _PROSE_NAME.search(fold(name)) and not _OTHER_NAME.fullmatch(fold(name)):
        return True
    if (
        share(map(_SENTENCE_END.search, japanese)) >= 0.4
        and len(set(japanese)) > len(japanese) / 20
    ):
        return True
    is_varied = len(set(japanese)) > 0.5 * len(japanese)
    is_long = fmean(map(len, japanese)) >= MIN_PROSE_LENGTH
    return is_varied and is_long and share(map(_GRAMMAR.search, japanese)) >= 0.4


def _is_label(text: str) -> bool:
    """A survey's header is its questions, so only a figure or a statement is no label."""
    return not is_figure(text) and not re.search("(?<!さい)。$|[でま]す$|ました$|ません$", text)


def _differs(label: str, below: Sequence[str]) -> bool:
    if share(map(is_figure, below)) > 0.8:
        return True
    is_short = len(label) < MIN_PROSE_LENGTH and not _GRAMMAR.search(label)
    return is_short and len(below) > 1 and share(map(_SENTENCE_END.search, below)) > 0.8


def _prose_columns(header: Row | None, body: Sequence[Row]) -> list[int]:
    places = range(max(map(width_of, body), default=0))
    named = zip(places, names_of(header, places), strict=True)
    return [at for at, name in named if holds_prose(name, column(body, at))]


def _wordiest(body: Sequence[Row]) -> list[int]:
    """With no prose, a table's only column of Japanese is a list of terms, unless they recur."""
    places = range(max(map(width_of, body), default=0))
    cells = {at: [text for text in column(body, at) if not is_figure(text)] for at in places}
    japanese = [at for at in places if share(map(JAPANESE.search, cells[at])) >= 0.3]
    terms = cells[japanese[0]] if len(japanese) == 1 else []
    return japanese if terms and (len(places) == 1 or 2 * len(set(terms)) > len(terms)) else []


def _with_header(pair: Layout | None, rows: Sequence[Row]) -> Layout | None:
    """The header of a pair of columns under names that are not known."""
    header = find_header(rows) if pair else None
    if pair is None or header is None or pair.reading is None:
        return pair
    reading, text = cell(header, pair.reading), cell(header, pair.texts[0])
    is_named = sum(map(is_known_name, header.cells)) > 1 or any(map(is_figure, rows[-1].cells))
    is_data = not (reading and text) or find_pair([Row(0, [reading, text])])
    if is_data and not is_named:
        return pair
    body = [row for row in rows if row.number > header.number]
    is_believed = READING_NAME.search(fold(reading)) or reads(body, pair.reading, pair.texts[0])
    return pair._replace(header=header) if is_believed else None


def _as_wanted(layout: Layout | None, wanted: list[int]) -> Layout | None:
    """A text that is asked for keeps its readings."""
    if layout is None or layout.reading is None:
        return None
    texts = tuple(at for at in wanted if at != layout.reading)
    return layout._replace(texts=texts) if set(texts) <= set(layout.texts) else None


def _is_form(layout: Layout, body: Sequence[Row], prose: list[int]) -> bool:
    """Whether the pair is only the name of whoever wrote the prose beside it."""
    if layout.header is None or not layout.texts:
        return False
    is_name = PERSON.fullmatch(fold(cell(layout.header, layout.texts[0])))
    return bool(is_name) and any(len(column(body, at)) > 0.5 * len(body) for at in prose)

"""The four formats that are rows of tab-separated cells: Mozc, Microsoft IME, ATOK and Gboard."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from najimi.errors import InputError
from najimi.text.delimited import Row, Splitter
from najimi.text.dictionaries.columns import WIDTH, Columns, find_columns
from najimi.text.dictionaries.entries import MAX_FIELD_LENGTH, Entries, entry_at, implied_pos
from najimi.text.formats.table import below_header
from najimi.text.kana import to_hiragana
from najimi.text.lines import SAMPLE_LINES, Line, Lines, Skipped, share
from najimi.text.parts_of_speech import (
    GODAN_ENDINGS,
    NOUN,
    SINGLE_KANJI,
    SUGGESTION_ONLY,
    SUPPRESSED,
)
from najimi.text.sentence import DictionaryEntry

MAX_VENDORS_READING = 60


@dataclass(frozen=True)
class Tabular:
    """`names` maps Mozc's parts of speech to the vendor's, or to None where it has none."""

    header: str
    comment_mark: str
    encoding: str
    newline: str = "\n"
    names: Mapping[str, str | None] = field(default_factory=dict)
    numbered: Mapping[int, str] = field(default_factory=dict)
    has_locale: bool = False
    max_field_bytes: int | None = None
    max_reading: int = MAX_FIELD_LENGTH
    vu: str = "ゔ"  # As its input method types it, which is what a reading must match.

    def read(self, lines: Lines, sample: Sequence[Line]) -> Entries:
        sample = [line for line in sample if line.text.strip() and not self._is_comment(line)]
        rows = (line for line in lines if isinstance(line, Skipped) or not self._is_comment(line))
        return self.read_rows(_rows(rows, sample))

    def read_rows(self, rows: Iterator[Row | Skipped]) -> Entries:
        head = list(islice(rows, SAMPLE_LINES))
        sample = [row for row in head if isinstance(row, Row)]
        # Gboard's only header is a comment, so よみ, 単語 in its file is an entry.
        columns = Columns() if self.has_locale else find_columns(sample)
        for row in below_header(chain(head, rows), columns.header):
            yield row if isinstance(row, Skipped) else self._entry(row, columns)

    def _is_comment(self, line: Line) -> bool:
        return line.text.startswith(self.comment_mark)

    def _entry(self, row: Row, columns: Columns) -> DictionaryEntry | Skipped:
        if reason := columns.fault_of(row):
            return Skipped(row.number, reason)
        reading, surface, pos, comment = columns.fields(row)
        if self.has_locale:  # version 2 adds a part of speech after the locale
            return entry_at(row.number, reading, surface, comment or implied_pos(reading, surface))
        place = pos.strip().rstrip("$*")
        if place.isdecimal() and len(place) <= 2:
            pos = self.numbered.get(int(place), pos)
        return entry_at(row.number, reading, surface, pos, comment)

    def render(self, entry: DictionaryEntry) -> str:
        pos = self.names.get(entry.pos, entry.pos)
        if pos is None:
            raise InputError(f"This format has nothing like {entry.pos}.")
        for name in ("reading", "surface", "comment") if self.max_field_bytes else ():
            if (size := len(getattr(entry, name).encode())) > (self.max_field_bytes or 0):
                raise InputError(
                    f"Its {name} takes {size} bytes, and this format holds {self.max_field_bytes}, "
                    "or a third as many kana. Shorten it."
                )
        reading = entry.reading.replace("ゔ", self.vu)
        if len(reading) > self.max_reading:
            raise InputError(
                f"Its reading has {len(reading)} kana, and this format holds {self.max_reading}. "
                "Shorten it."
            )
        rest = ("ja-JP",) if self.has_locale else (pos, entry.comment)
        return "\t".join((reading, entry.surface, *rest))

    def assemble(self, rendered: Iterable[str], encoding: str) -> str:
        return "".join(line + self.newline for line in (*self.header.splitlines(), *rendered))


class _Unquoted(Splitter):
    """Input methods never quote. A spreadsheet that saves their file quotes a line break."""

    def cells(self, text: str) -> list[str]:
        return super().cells(text) if "\n" in text else text.split("\t")


def _rows(lines: Lines, sample: Sequence[Line]) -> Iterator[Row | Skipped]:
    delimiter = max("\t,;", key=lambda mark: sum(mark in line.text for line in sample))
    if delimiter == "\t" and share(line.text.startswith('"') for line in sample) <= 0.6:
        return _Unquoted("\t", sample, WIDTH).rows(lines)
    return Splitter(delimiter, sample, WIDTH).rows(lines)


def _pairs(text: str) -> dict[str, str | None]:
    return {ours: theirs or None for ours, _, theirs in (p.partition("=") for p in text.split())}


_GODAN = {name: name.removeprefix("動詞") for name in GODAN_ENDINGS}
_BOTH_VENDORS = _pairs(
    f"{SUGGESTION_ONLY}={NOUN} 数=数詞 アルファベット={NOUN} 動詞一段=一段動詞 動詞ラ変="
)

# ATOK also takes a part of speech as a number. Those left out are literary conjugations.
_ATOK_IN_ORDER = str.split(
    "名詞 固有人姓 固有人名 固有人他 固有地名 固有組織 固有商品 固有一般 名詞サ変 名詞ザ変 "
    "名詞形動 名サ形動 数詞 副詞 連体詞 接続詞 感動詞 独立語 接頭語 冠数詞 接尾語 助数詞 "
    "カ行五段 ガ行五段 サ行五段 タ行五段 ナ行五段 バ行五段 マ行五段 ラ行五段 ワ行五段 "
    "ハ行四段 一段動詞 カ変動詞 サ変動詞 ザ変動詞 形容詞 形容詞ウ 形容動詞 形動タリ 単漢字 "
    "終助詞 ワ行五段音便"
)
_ATOK_NUMBERS = dict(enumerate(_ATOK_IN_ORDER, 1))
_ATOK_NUMBERS |= {45: "ラ変動詞", 68: "形容詞イ", 69: "形容詞エ", 70: "顔文字"}

MOZC = Tabular(
    "", "#", "utf-8", names={SINGLE_KANJI: NOUN}, numbered=_ATOK_NUMBERS, max_field_bytes=300
)
GBOARD = Tabular(
    "# Gboard Dictionary version:1", "#", "utf-8", names={SUPPRESSED: None}, has_locale=True
)
MICROSOFT = Tabular(
    "!Microsoft IME Dictionary Tool\n!Version:\n!Format:WORDLIST",
    "!",
    "utf-16",
    "\r\n",
    _BOTH_VENDORS
    | {ours: to_hiragana(theirs) for ours, theirs in _GODAN.items()}
    | _pairs(
        "組織=社名 地名=地名その他 名詞サ変=さ変名詞 名詞形動=形動名詞 記号=名詞 句読点=名詞 "
        "接尾一般=接尾語 接尾人名=姓名接尾語 接尾地名=地名接尾語 動詞ワ行五段=あわ行五段 "
        "終助詞=慣用句 独立語=慣用句 動詞ハ行四段= 動詞カ変= 動詞サ変= 動詞ザ変="
    ),
    max_reading=MAX_VENDORS_READING,
    vu="ヴ",
)
ATOK = Tabular(
    "!!ATOK_TANGO_TEXT_HEADER_1",
    "!",
    "utf-16",
    "\r\n",
    _BOTH_VENDORS
    | _GODAN
    | _pairs(
        "短縮よみ=短縮読み 固有名詞=固有一般 人名=固有人他 姓=固有人姓 名=固有人名 組織=固有組織 "
        "地名=固有地名 記号=単漢字 句読点=単漢字 接尾一般=接尾語 接尾人名=接尾語 接尾地名=接尾語 "
        "終助詞=独立語 動詞ハ行四段=ハ行四段 動詞カ変=カ変動詞 動詞サ変=サ変動詞 "
        f"動詞ザ変=ザ変動詞 {SUPPRESSED}="
    ),
    numbered=_ATOK_NUMBERS,
    max_reading=MAX_VENDORS_READING,
    vu="う゛",
)

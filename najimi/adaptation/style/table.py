"""A style as a table: the spelling to avoid, and the one to write."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence

from najimi.adaptation.style.found import Row, Unapplied
from najimi.evaluation.spreadsheet import as_text, csv_line
from najimi.text import delimited
from najimi.text.formats.columns import MAX_TITLE_ROWS
from najimi.text.kana import to_narrow
from najimi.text.lines import Skipped

HEADER = ("誤", "正")

_TAIL = r"(な?(表記|書き方|用語|語|例))?(\(.*\))?"
_AVOID = re.compile(
    r"(誤り?|誤用|誤った|ng|[×✕✗x]|非推奨|禁止|不可|使わない|使用しない|避ける|(修正|変換|置換|統一|変更)前"
    rf"|avoid|wrong|incorrect|bad|before|from|patterns?){_TAIL}"
)
_WRITE = re.compile(
    r"(正|正用|正しい|ok|[○〇◯o]|推奨|統一|可|使う|使用する|(修正|変換|置換|統一|変更)後"
    rf"|write|right|correct|good|after|to|expected){_TAIL}"
)
_BETWEEN = re.compile(r"\s*[\n、,，/／]\s*")


def read_table(items: Iterable[delimited.Row | Skipped]) -> Iterator[Row | Unapplied]:
    """Without a header, the first two columns that hold anything are 誤 and 正."""
    rows = []
    for item in items:
        if isinstance(item, Skipped):
            yield Unapplied(item.line, "", item.reason)
        else:
            rows.append(item)
    header = next((row for row in rows[: MAX_TITLE_ROWS + 1] if _columns(row.cells)), None)
    columns = _columns(header.cells) if header else _first_two(rows)
    for row in rows:
        if not header or (row.number > header.number and row.cells != header.cells):
            yield from _rules(row, columns)


def write_table(rows: Iterable[Sequence[str]]) -> bytes:
    """With the byte-order mark, without which Japanese Excel would read it as CP932."""
    return codecs.BOM_UTF8 + b"".join(csv_line(map(_as_one_text, row)) for row in (HEADER, *rows))


def _as_one_text(cell: str) -> str:
    """After an apostrophe, a cell is read as one spelling whatever it holds."""
    return f"'{cell}" if _BETWEEN.search(cell) else as_text(cell)


def _columns(cells: Sequence[str]) -> list[int]:
    names = ["".join(to_narrow(cell).lower().split()) for cell in cells]
    found = [[at for at, n in enumerate(names) if side.fullmatch(n)] for side in (_AVOID, _WRITE)]
    return [own[0] for own in found] if all(found) else []


def _first_two(rows: Sequence[delimited.Row]) -> list[int]:
    """A column of running numbers is passed over."""
    used = {at for row in rows for at, cell in enumerate(row.cells) if cell and not cell.isdigit()}
    return [*sorted(used), len(used) + 1, len(used) + 2][:2]


def _rules(row: delimited.Row, columns: Sequence[int]) -> Iterator[Row | Unapplied]:
    cells = row.written if row.joined else row.cells
    avoid, write = (_spellings(cells[at].strip() if at < len(cells) else "") for at in columns)
    shown = " ".join(filter(None, row.cells))
    if not (avoid and write):
        reason = (
            "It lacks one of its two spellings. Put the one to avoid under 誤, the other under 正."
        )
        yield Unapplied(row.number, shown, reason)
    elif len(write) > 1:
        yield Unapplied(row.number, shown, "It has several spellings to write. Keep one.")
    else:
        yield from (Row(row.number, each, write[0]) for each in avoid)


def _spellings(cell: str) -> list[str]:
    listed = [cell[1:]] if cell.startswith("'") else _BETWEEN.split(cell)
    return [cell] if cell and not all(listed) else list(filter(None, listed))

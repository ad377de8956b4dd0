"""Reads and writes a style's file: a table in CSV or Excel, prh's YAML, or our own JSON."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import ValidationError

from najimi.adaptation.style.found import Row, Unapplied
from najimi.adaptation.style.prh import is_prh, read_prh, write_prh
from najimi.adaptation.style.table import read_table, write_table
from najimi.conversion.restyling.spellings import faults_of
from najimi.errors import InputError
from najimi.text.containers import Source, sources
from najimi.text.delimited import Splitter
from najimi.text.encoding.detection import detect_encoding
from najimi.text.formats.workbook import is_workbook, sheets
from najimi.text.limits import DEFAULT_LIMITS, LimitError, Limits
from najimi.text.lines import Line, read_lines
from najimi.text.style import MAX_SPELLING, MAX_SPELLINGS, Spelling, Style
from najimi.threads import pause_point

FileFormat = Literal["json", "csv", "prh"]
SUFFIXES: dict[FileFormat, str] = {"json": ".json", "csv": ".csv", "prh": ".yml"}
MAX_ROWS, MAX_CHARACTERS = 4 * MAX_SPELLINGS, 2_000_000
MAX_SHOWN = 200  # Characters of a rule that is not applied.


class Imported(NamedTuple):
    style: Style
    unapplied: list[Unapplied]


def read_style(
    file: Path | bytes, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS
) -> Imported:
    """Every rule of the file is in the style or, with the reason, among the `unapplied`."""
    settings, lines, unapplied = dict[str, str](), dict[Spelling, int](), list[Unapplied]()
    items = (item for source in sources(file, limits) for item in _items(source, encoding))
    for count, item in enumerate(items):
        pause_point()
        if count >= MAX_ROWS or len(lines) > MAX_SPELLINGS:
            raise LimitError(
                f"A style holds at most {MAX_SPELLINGS:,} spellings. Leave some out.",
                "too_many_items",
                limit=MAX_SPELLINGS,
            )
        if isinstance(item, Unapplied):
            unapplied.append(item)
        elif fault := _add(item, settings, lines):
            unapplied.append(Unapplied(item.line, f"{item.avoid} → {item.write}", fault))
    faults = faults_of(spellings := list(lines))
    unapplied += [Unapplied(lines[spellings[at]], str(spellings[at]), faults[at]) for at in faults]
    kept = [spelling for at, spelling in enumerate(spellings) if at not in faults]
    if not (kept or settings or unapplied):
        raise InputError(
            "The file holds no rule. Give a table with the columns 誤 and 正, or prh's YAML.",
            "no_rules",
        )
    shown = [each._replace(rule=each.rule[:MAX_SHOWN]) for each in sorted(unapplied)]
    return Imported(Style.of(settings | {"spellings": kept}), shown)


def write_style(style: Style, file_format: FileFormat) -> bytes:
    """`read_style` gives the same style back from each format."""
    settings = style.as_json()
    if file_format == "json":
        return json.dumps(settings, ensure_ascii=False, indent=2).encode() + b"\n"
    settings.pop("spellings", None)
    if file_format == "prh":
        return write_prh(settings, style.spellings)
    rows = [(f"[{name}]", value) for name, value in settings.items()]
    return write_table([*rows, *((each.avoid, each.write) for each in style.spellings)])


def format_of(path: Path) -> FileFormat:
    suffix = path.suffix.lower().replace(".yaml", ".yml")
    for name, own in SUFFIXES.items():
        if own == suffix:
            return name
    raise InputError(f"{path} names no format for a style. End it in .csv, .yml or .json.")


def _add(row: Row, settings: dict[str, str], lines: dict[Spelling, int]) -> str | None:
    """Gives the reason if it cannot."""
    line, avoid, write = row
    if avoid.startswith("[") and avoid.endswith("]"):
        try:
            Style.of(setting := {avoid[1:-1]: write})
        except ValidationError as error:
            return f"It is no setting of a style. {error.errors()[0]['msg']}."
        settings |= setting
    elif not (avoid and write) or max(len(avoid), len(write)) > MAX_SPELLING:
        return f"A spelling has 1 to {MAX_SPELLING} characters. Give a word or a short phrase."
    else:
        lines.setdefault(Spelling(avoid, write), line)
    return None


def _items(source: Source, encoding: str | None) -> Iterator[Row | Unapplied]:
    if is_workbook(source):
        yield from (item for _, rows in sheets(source) for item in read_table(rows))
        return
    lines, size = [], 0
    for line in read_lines(source, detect_encoding(source, encoding)):
        lines.append(line)
        if (size := size + 1 + len(getattr(line, "text", ""))) > MAX_CHARACTERS:
            raise LimitError(
                f"It has over {MAX_CHARACTERS:,} characters. Give only the rules.",
                "too_many_characters",
                limit=MAX_CHARACTERS,
            )
    written = [line for line in lines if isinstance(line, Line)]
    by_number = {line.number: line.text for line in written}
    text = "\n".join(by_number.get(number + 1, "") for number in range(max(by_number, default=0)))
    if text.lstrip().startswith("{") or is_prh(text):
        yield from (Unapplied(e.line, "", e.reason) for e in lines if not isinstance(e, Line))
        yield from read_prh(text) if is_prh(text) else _read_json(text)
    else:
        delimiter = max("\t,;→，", key=lambda mark: sum(mark in line.text for line in written))
        yield from read_table(Splitter(delimiter, written).rows(lines))


def _read_json(text: str) -> Iterator[Row]:
    """A spelling's place in the list stands for its line."""
    try:
        settings = Style.of(json.loads(text)).as_json()
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(
            f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}.", "no_rules"
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"It is not valid JSON ({error}). Correct that.", "file_damaged") from None
    yield from (Row(at, **each) for at, each in enumerate(settings.pop("spellings", ()), 1))
    yield from (Row(1, f"[{name}]", value) for name, value in settings.items())

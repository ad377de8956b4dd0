"""Aozora Bunko: the body of a work, with the author's ruby kept as hints to the reading."""

import re
from collections.abc import Sequence
from itertools import takewhile

from najimi.text.formats.found import JAPANESE, KANJI, NO_JAPANESE, Findings, Found
from najimi.text.formats.prose import is_open
from najimi.text.kana import normalise_reading
from najimi.text.lines import Line, Lines, Skipped, share
from najimi.text.ruby import ruby_within
from najimi.text.sentence import Ruby, Sentence
from najimi.text.splitting import sentence_spans

MAX_TITLE_LINES = 6
MAX_RUBY_BASE = 40
MISSING = "〓"

_RULE = re.compile(r"-{10,}\s*$")
_COLOPHON = re.compile("底本[：:]")
_SIGN = re.compile(f"(?:{KANJI.pattern}|々)《[ぁ-ゖー]+》|［＃")
_NOTE = re.compile("(※?)［＃((?:[^［］]|［[^［］]{0,200}］){0,500})］")
_JIS_PLACE = re.compile(r"(?<![\d-])([12])-(\d\d?)-(\d\d?)(?![\d-])")
_CODE_POINT = re.compile(r"U\+([2-9A-CF][0-9A-F]{3}|[23][0-9A-F]{4})\b")
_RUBY = re.compile("(?:｜([^｜《》]{1,100}))?《([^《》]{1,100})》")
_SAME_SCRIPT = re.compile(
    f"(?:(?:{KANJI.pattern}|[々〆〇ヶ{MISSING}])+|[ァ-ヺー]+|[ぁ-ゖ]+|[A-Za-zＡ-Ｚａ-ｚ0-9０-９]+)$"
)


def looks_like_aozora(texts: Sequence[str]) -> bool:
    framed = any(_COLOPHON.match(t) or "テキスト中に現れる記号について" in t for t in texts)
    return framed or share(map(_SIGN.search, texts)) >= 0.05


def read_aozora(lines: Lines, sample: Sequence[Line]) -> Findings:
    body_start = _body_start(sample)
    in_colophon = False
    for line in lines:
        if isinstance(line, Skipped):
            yield line
            continue
        in_colophon = in_colophon or _COLOPHON.match(line.text) is not None
        if not line.text.strip():
            continue
        if line.number < body_start:
            yield Skipped(line.number, "It is Aozora Bunko's title, author or legend.")
        elif in_colophon:
            yield Skipped(line.number, "It is Aozora Bunko's colophon.")
        else:
            yield from _paragraph(line)


def _body_start(sample: Sequence[Line]) -> int:
    rules = [line.number for line in sample if _RULE.match(line.text)]
    if len(rules) > 1 and rules[0] - sample[0].number <= MAX_TITLE_LINES + 2:
        return rules[1] + 1
    title = list(takewhile(lambda line: line.text.strip(), sample))
    if 0 < len(title) <= min(MAX_TITLE_LINES, len(sample) - 1) and all(
        is_open(line.text) for line in title
    ):
        return title[-1].number + 1
    return 0


def _paragraph(line: Line) -> Findings:
    text, rubies = _take_ruby(_NOTE.sub(_note, line.text.replace("\t", " ")))
    if not JAPANESE.search(text):
        yield Skipped(line.number, NO_JAPANESE if text.strip() else "It is an editor's note.")
        return
    for start, end in sentence_spans(text):
        if MISSING in text[start:end]:
            yield Skipped(line.number, "A sentence holds a character that Unicode lacks (※).")
            continue
        hints = ruby_within(rubies, start, end)
        yield Found(line.number, Sentence(None, text[start:end], ruby=hints))


def _note(note: re.Match[str]) -> str:
    """Nothing for an editor's note; for ※, the character that the note describes."""
    if not note[1]:
        return ""
    if point := _CODE_POINT.search(note[2]):
        return chr(int(point[1], 16))
    if place := _JIS_PLACE.search(note[2]):
        plane, row, cell = map(int, place.groups())
        code = b"\x8f" * (plane - 1) + bytes([0xA0 + min(row, 95), 0xA0 + min(cell, 95)])
        character = code.decode("euc_jis_2004", "replace")
        return MISSING if "\ufffd" in character else character
    return MISSING


def _take_ruby(marked: str) -> tuple[str, list[Ruby]]:
    pieces: list[str] = []
    rubies: list[Ruby] = []
    position = length = 0
    for found in _RUBY.finditer(marked):
        piece = marked[position : found.start()] + (found[1] or "")
        script = _SAME_SCRIPT.search(piece[-MAX_RUBY_BASE:])
        base = found[1] or (script[0] if script else "")
        pieces.append(piece if base else piece + found[0])
        length += len(pieces[-1])
        if base and not KANJI.search(found[2]):
            rubies.append(Ruby(length - len(base), length, normalise_reading(found[2])))
        position = found.end()
    return "".join(pieces) + marked[position:], rubies

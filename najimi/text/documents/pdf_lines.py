"""Gathers a page's characters into lines, across or down, and gives ruby to its base."""

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from najimi.text.kana import has_kanji
from najimi.text.ruby import annotated

ACROSS, DOWN = 0, 1
# Distances are in ems.
WORD_GAP = 0.15
PHRASE_GAP = 0.9
COLUMN_GAP = 1.6
MAX_RUBY_SIZE = 0.72
MAX_NOTE_SIZE = 0.8
RUBY_REACH = 1.25
MAX_OVERHANG = 2  # In the ruby's own ems.
MAX_LINES_WITH_RUBY = 2_000

_RUBY = re.compile(r"[ぁ-ゖァ-ヺー・﹅﹆●\s]+")
_SPACE_IN_JAPANESE = re.compile(r"(?<![!-~])\s+|\s+(?![!-~])")

Point = tuple[float, float]


class Glyph(NamedTuple):
    """Its box runs from `low` to `high`, rightwards and downwards."""

    text: str
    size: float
    low: Point
    high: Point
    is_hidden: bool = False

    def middle(self, axis: int) -> float:
        return (self.low[axis] + self.high[axis]) / 2


@dataclass(slots=True)
class TextLine:
    """It runs along `axis` from `start` to `end`. `level` is its place on the other axis."""

    text: str
    axis: int
    size: float
    start: float
    end: float
    level: float


def lines_of(glyphs: Iterable[Glyph]) -> list[TextLine]:
    by_size: list[list[Glyph]] = [[], []]
    drawn = [glyph for glyph in glyphs if glyph.text not in "\r\n"]
    if 2 * sum(glyph.is_hidden for glyph in drawn) > len(drawn):
        return _recognised_lines(drawn)
    # Ruby is drawn in the midst of its line, so small kana must first be set apart.
    for glyph, is_small in zip(drawn, _are_small(drawn), strict=True):
        by_size[is_small].append(glyph)
    runs = [run for run in _runs(by_size[False]) if any(glyph.text.strip() for glyph in run)]
    axes = [_axis(run) for run in runs]
    usual = Counter(axis for axis in axes if axis is not None).most_common(1) or [(ACROSS, 0)]
    lines = [
        (run, usual[0][0] if axis is None else axis) for run, axis in zip(runs, axes, strict=True)
    ]
    rubies = list(_runs(by_size[True])) if len(lines) <= MAX_LINES_WITH_RUBY else []
    return [_line(run, axis, rubies) for run, axis in lines]


def _recognised_lines(glyphs: list[Glyph]) -> list[TextLine]:
    """OCR hides its text under a scan, sizes each word to fit, and puts spaces between them."""
    size = median(glyph.size for glyph in glyphs)
    moves = [[abs(b.middle(k) - a.middle(k)) for a, b in pairwise(glyphs)] for k in (ACROSS, DOWN)]
    axis = DOWN if len(glyphs) > 1 and median(moves[DOWN]) > median(moves[ACROSS]) else ACROSS
    runs = [glyphs[:1]]
    for last, glyph in pairwise(glyphs):
        if abs(glyph.middle(1 - axis) - last.middle(1 - axis)) > 0.5 * size:
            runs.append([])
        runs[-1].append(glyph)
    lines = []
    for run in runs:
        text = _SPACE_IN_JAPANESE.sub("", "".join(glyph.text for glyph in run))
        is_ruby = run[0].size <= MAX_RUBY_SIZE * size and _RUBY.fullmatch(text)
        if text and not is_ruby:
            place = run[0].low[axis], run[-1].middle(axis), run[0].middle(1 - axis)
            is_heading = run[0].size * MAX_NOTE_SIZE > size
            lines.append(TextLine(text, axis, run[0].size if is_heading else size, *place))
    return lines


def _are_small(glyphs: Sequence[Glyph]) -> list[bool]:
    """Whether each is in a stretch of kana alone that is set much smaller than what adjoins it."""
    stretches = [list(group) for _, group in groupby(glyphs, lambda glyph: round(glyph.size, 1))]
    sizes = [0.0, *(stretch[0].size for stretch in stretches), 0.0]
    usual = Counter(round(glyph.size, 1) for glyph in glyphs if has_kanji(glyph.text))
    body = usual.most_common(1)[0][0] if usual else 0.0
    flags = []
    for at, stretch in enumerate(stretches):
        size = stretch[0].size
        is_small = size <= MAX_RUBY_SIZE * max(sizes[at], sizes[at + 2])
        is_kana = _RUBY.fullmatch("".join(glyph.text for glyph in stretch)) is not None
        flags += [is_small and is_kana and round(size, 1) != body] * len(stretch)
    return flags


def _runs(glyphs: Iterable[Glyph]) -> Iterator[list[Glyph]]:
    run: list[Glyph] = []
    for glyph in glyphs:
        if run and _is_overprinted(run[-1], glyph):
            continue
        if run and not _follows(run, glyph):
            yield run
            run = []
        run.append(glyph)
    if run:
        yield run


def _is_overprinted(last: Glyph, glyph: Glyph) -> bool:
    """Some writers make bold type by drawing each character twice."""
    shift = max(abs(glyph.low[axis] - last.low[axis]) for axis in (ACROSS, DOWN))
    return glyph.text == last.text and shift < 0.1 * glyph.size and not glyph.text.isascii()


def _follows(run: list[Glyph], glyph: Glyph) -> bool:
    last, known = run[-1], _axis(run)
    size = max(last.size, glyph.size)
    for axis in (ACROSS, DOWN) if known is None else (known,):
        # The second character down is set close. One further down starts the next line across.
        widest = PHRASE_GAP / 3 if known is None and axis == DOWN else COLUMN_GAP
        is_level = abs(glyph.middle(1 - axis) - last.middle(1 - axis)) < 0.75 * size
        step = glyph.middle(axis) - last.middle(axis)
        if is_level and -0.3 * size < step < (1 + widest) * size:
            return True
    return False


def _axis(run: list[Glyph]) -> int | None:
    """None for a single character."""
    across, down = (abs(run[-1].middle(axis) - run[0].middle(axis)) for axis in (ACROSS, DOWN))
    if max(across, down) < 0.2 * run[0].size:
        return None
    return DOWN if down > across else ACROSS


def _line(run: list[Glyph], axis: int, rubies: list[list[Glyph]]) -> TextLine:
    inked = [glyph for glyph in run if glyph.text.strip()]
    size = sorted(glyph.size for glyph in inked)[len(inked) // 2]
    level = sorted(glyph.middle(1 - axis) for glyph in inked)[len(inked) // 2]
    run = [glyph for glyph in run if not _is_note_mark(glyph, size)]
    texts = [glyph.text for glyph in run]
    # Ruby stands above a line, or to the right of a column.
    side = 1 if axis == DOWN else -1
    beside = (r for r in rubies if 0 < side * (r[0].middle(1 - axis) - level) < RUBY_REACH * size)
    _annotate(texts, run, [glyph for ruby in beside for glyph in ruby], axis)
    for at, (last, glyph) in enumerate(pairwise(run)):
        gap = (glyph.low[axis] - last.high[axis]) / size
        is_latin = (last.text + glyph.text).isascii()
        if gap > (WORD_GAP if is_latin else PHRASE_GAP) and texts[at + 1] and last.text != " ":
            texts[at + 1] = " " + texts[at + 1]
    return TextLine(
        "".join(texts).rstrip(), axis, size, run[0].low[axis], inked[-1].high[axis], level
    )


def _is_note_mark(glyph: Glyph, size: float) -> bool:
    is_raised = glyph.size <= MAX_NOTE_SIZE * size and glyph.text in "0123456789*†※)"
    return is_raised or glyph.text in "⁰¹⁴⁵⁶⁷⁸⁹"


def _annotate(texts: list[str], run: list[Glyph], ruby: list[Glyph], axis: int) -> None:
    """A stretch of kanji takes the ruby beside it, if that spans all of it or a part of it."""
    places = groupby(range(len(run)), lambda at: has_kanji(run[at].text)) if ruby else ()
    bases = [list(group) for is_kanji, group in places if is_kanji]
    spans = [(run[base[0]].low[axis], run[base[-1]].high[axis]) for base in bases]
    for index, kana in _by_nearest(spans, ruby, axis).items():
        low, high = kana[0].low[axis], kana[-1].high[axis]
        if covered := [at for at in bases[index] if _overlap(run[at], low, high, axis) > 0.3]:
            first, last = covered[0], covered[-1] + 1
            word = annotated("".join(texts[first:last]), "".join(glyph.text for glyph in kana))
            texts[first:last] = [word] + [""] * (last - first - 1)


def _by_nearest(
    spans: list[tuple[float, float]], ruby: list[Glyph], axis: int
) -> dict[int, list[Glyph]]:
    """Ruby that is longer than its base hangs over the kana on either side."""
    found: dict[int, list[Glyph]] = defaultdict(list)
    for glyph in sorted(ruby, key=lambda glyph: glyph.middle(axis)) if spans else ():
        middle = glyph.middle(axis)
        after = bisect(spans, (middle,))
        near = range(max(after - 1, 0), min(after + 1, len(spans)))
        gap, index = min((max(spans[at][0] - middle, middle - spans[at][1]), at) for at in near)
        if gap <= MAX_OVERHANG * glyph.size:
            found[index].append(glyph)
    return found


def _overlap(glyph: Glyph, low: float, high: float, axis: int) -> float:
    return (min(high, glyph.high[axis]) - max(low, glyph.low[axis])) / glyph.size

"""From the lines of a PDF's pages to paragraphs, without running heads or page numbers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from statistics import median_low
from typing import NamedTuple

from najimi.text.documents.pdf_lines import ACROSS, TextLine
from najimi.text.formats.messages import continues, starts_item
from najimi.text.formats.prose import CLAUSE_END, is_open, join_lines
from najimi.text.lines import Line
from najimi.text.ruby import bare

MARGIN_SHARE = 0.15  # Of a page's height, at its top and at its foot.
MAX_RUNNING_LINES = 2
MAX_LABEL_LENGTH = 12
MAX_LABEL_SIZE = 0.85  # Of the body's.
# Distances are in ems.
EDGE_SLACK = 2.2  # Punctuation may hang past the margin, or take a character down with it.
MAX_LEADING = 2.6  # Unless the whole document is set wider.
MAX_USUAL_LEADING = 4
MIN_WRAPPED_WIDTH = 5
NEIGHBOURS = 60
LOOKAHEAD = 12
RAGGED_SHARE = 0.7  # Of its column's width: a line may end so early before a long Latin word.

_DIGITS = re.compile(r"[\d\s]+")
_PAGE_NUMBER = re.compile(
    r"[-‐–—―－(（\[\s]*(?:p\.?|page|第)?\s*(?:\d+|[ivx]+)\s*(?:(?:[/／]|of)\s*\d+)?\s*(?:ページ|頁)?"
    r"[-‐–—―－)）\]\s]*",
    re.IGNORECASE,
)
_CONTENTS = re.compile(r"(?:[.．・…‥] ?){4}\s*\d*$")
_STOP = re.compile(r"。|(?<![\d\s!-~Ａ-ｚ．])[．.]")  # Not the dot of 1．概要.
_IN_A_SENTENCE = re.compile("[、，。]|[^ぁ-ん][はがを]")
_BULLET = re.compile(r"^[•◦▪‣\ue000-\uf8ff]\s*")


class Page(NamedTuple):
    """`box` is left, bottom, right and top, as PDF measures them."""

    number: int
    box: tuple[float, float, float, float]
    lines: list[TextLine]


def paragraphs_of(pages: Sequence[Page]) -> Iterator[Line]:
    """Each has the number of the page that it starts on."""
    held, last, last_page, is_full = Line(0, ""), None, 0, False
    bodies = list(map(_without_labels, _without_running_lines(pages)))
    leading = _widest_leading(bodies)
    for page, following in zip_longest(bodies, bodies[1:]):
        # A paragraph may go on overleaf, so the lines there are evidence too.
        near = page._replace(lines=page.lines + (following.lines[:LOOKAHEAD] if following else []))
        for at, line in enumerate(page.lines):
            if _CONTENTS.search(line.text[-40:]):
                continue
            text = _BULLET.sub("", line.text)
            # In running text, a line may start with the dot of 管理・運営.
            in_list = starts_item(bare(held.text[:40])) or not _IN_A_SENTENCE.search(held.text)
            is_item = text != line.text or (in_list and starts_item(bare(text)))
            turns_page = page.number != last_page
            if last and is_full and not is_item and _goes_on(last, line, turns_page, leading):
                held = Line(held.number, join_lines(held.text, text.lstrip()))
            else:
                yield from _unless_a_letter(held)
                held = Line(page.number, text)
            last, last_page, is_full = line, page.number, _is_full(near, at)
    yield from _unless_a_letter(held)


def _unless_a_letter(paragraph: Line) -> list[Line]:
    """A label that stands upright comes a character at a time."""
    return [paragraph] if len(paragraph.text.strip()) > 1 else []


def _widest_leading(pages: Sequence[Page]) -> float:
    """The greatest distance between two lines of one paragraph."""
    pairs = (pair for page in pages for pair in pairwise(page.lines) if is_open(pair[0].text))
    steps = Counter(round(abs(b.level - a.level) / a.size, 1) for a, b in pairs)
    usual = max(steps, key=steps.__getitem__, default=0)
    return max(MAX_LEADING, 1.1 * usual) if usual <= MAX_USUAL_LEADING else MAX_LEADING


def _goes_on(last: TextLine, line: TextLine, turns_page: bool, leading: float) -> bool:
    if last.axis != line.axis or abs(last.size - line.size) > 0.1 * last.size:
        return False
    step = (line.level - last.level) * (1 if line.axis == ACROSS else -1)
    if not turns_page and abs(step) < 0.5 * line.size:
        return False  # The next cell of a table.
    is_below = line.start < last.end and last.start < line.end and step > 0
    if not turns_page and is_below:
        return step <= leading * line.size
    # Only running text goes on in another column, and it is seldom as narrow as a cell.
    is_wide = last.end - last.start > 2 * MIN_WRAPPED_WIDTH * last.size
    return is_wide and is_open(last.text) and (turns_page or step < -MAX_LEADING * line.size)


def _is_full(page: Page, at: int) -> bool:
    """Whether the line ends because it has reached the edge of its column."""
    line, following = page.lines[at], page.lines[at + 1 : at + 2]
    after = bare(following[0].text).lstrip() if following else ""
    if after and continues(bare(line.text), after, by_width=False):
        return True
    if line.end - line.start < MIN_WRAPPED_WIDTH * line.size:
        return False
    word = re.match("[!-~]*", after)
    slack = (EDGE_SLACK + 0.6 * len(word[0] if word else "")) * line.size
    column = [
        other
        for other in page.lines[max(at - NEIGHBOURS, 0) : at + NEIGHBOURS]
        if other.axis == line.axis
        and abs(other.start - line.start) <= 4 * line.size
        and abs(other.size - line.size) <= 0.1 * line.size
    ]
    edge = [other for other in column if abs(other.end - line.end) <= slack]
    at_edge = sum(other.end > line.end + slack for other in column) < len(edge)
    left, bottom, right, top = page.box
    low, high = (left, right) if line.axis == ACROSS else (-top, -bottom)
    margin = min(other.start for other in column) - low
    if at_edge and line.end >= high - margin - slack:
        return True
    least = RAGGED_SHARE * max(other.end - other.start for other in column)
    if not at_edge and line.end - line.start < least:
        return False
    # The longest items of a list also end together, but no sentence ends after them.
    rest = page.lines[at + 1 : at + LOOKAHEAD]
    closing = next((o for o in rest if _STOP.search(o.text) or o.end - o.start < least), line)
    if not _STOP.search(closing.text + line.text):
        return False
    if at_edge and len(edge) > 2:
        return True
    # With so little evidence, the line must not look like a heading or a whole sentence.
    is_running = _IN_A_SENTENCE.search(line.text) or re.match("[ぁ-ん]", after)
    return bool(is_running) and not CLAUSE_END.search(line.text[-6:])


def _without_labels(page: Page) -> Page:
    """A figure's words are short, and stand apart from the running text or are smaller."""
    prose = [line for line in page.lines if _STOP.search(line.text)]
    if not prose:  # As on a slide, where the labels are all there is.
        return page
    size = median_low(line.size for line in prose)

    def is_label(at: int, line: TextLine) -> bool:
        text = bare(line.text).strip()
        if len(text) > MAX_LABEL_LENGTH or _IN_A_SENTENCE.search(text) or not is_open(text):
            return False
        near = page.lines[max(at - NEIGHBOURS, 0) : at + NEIGHBOURS]
        others = [o for o in near if o is not line and o.axis == line.axis and len(o.text) > 1]
        is_aligned = any(abs(other.start - line.start) <= EDGE_SLACK * size for other in others)
        is_heading = line.size > 1.1 * size
        return line.size < MAX_LABEL_SIZE * size or not (is_aligned or is_heading)

    return page._replace(lines=[o for at, o in enumerate(page.lines) if not is_label(at, o)])


def _without_running_lines(pages: Sequence[Page]) -> Iterator[Page]:
    outer = [_outer_lines(page) for page in pages]
    seen = Counter(key for lines in outer for key in set(map(_key, lines)))
    sizes = Counter(round(line.size) for page in pages for line in page.lines for _ in line.text)
    for page, lines in zip(pages, outer, strict=True):
        running = {
            id(line)
            for line in lines
            if seen[_key(line)] > 1
            or _PAGE_NUMBER.fullmatch(line.text)
            or _is_lone_head(line, page, sizes.most_common(1)[0][0])
            or (len(pages) == 1 and _is_above_title(line, page, lines))
        }
        yield page._replace(lines=[line for line in page.lines if id(line) not in running])


def _outer_lines(page: Page) -> list[TextLine]:
    """Those across the page in the first or the last rows, if they are near its edge."""
    _, bottom, _, top = page.box
    reach = MARGIN_SHARE * (top - bottom)
    across = [line for line in page.lines if line.axis == ACROSS or len(line.text) == 1]
    levels = sorted({round(line.level) for line in across})
    heads = [level for level in levels[:MAX_RUNNING_LINES] if level < reach - top]
    feet = [level for level in levels[-MAX_RUNNING_LINES:] if level > -bottom - reach]
    return [line for line in across if round(line.level) in heads + feet and _is_apart(line, page)]


def _is_apart(line: TextLine, page: Page) -> bool:
    """A sentence of the body may happen to recur at the same place, but another adjoins it."""
    gaps = sorted(abs(other.level - line.level) for other in page.lines if other.axis == line.axis)
    near = sum(0.5 * line.size < gap < 4 * line.size for gap in gaps)
    return not _STOP.search(line.text) or near < MAX_RUNNING_LINES


def _is_lone_head(line: TextLine, page: Page, body_size: int) -> bool:
    """A head that does not recur, as on a single page, is smaller than the body and far from it."""
    _, bottom, _, top = page.box
    at_edge = min(line.level + top, -bottom - line.level) < MARGIN_SHARE / 2 * (top - bottom)
    return at_edge and round(line.size) < body_size and is_open(line.text)


def _is_above_title(line: TextLine, page: Page, outer: list[TextLine]) -> bool:
    """On a page that is numbered, and so has a head and a foot."""
    is_numbered = any(_PAGE_NUMBER.fullmatch(other.text) for other in outer)
    body = [
        other
        for other in page.lines
        if other is not line and not _PAGE_NUMBER.fullmatch(other.text)
    ]
    is_top = line.level <= min(other.level for other in outer)
    return (
        is_numbered and is_top and is_open(line.text) and any(o.size > line.size for o in body[:1])
    )


def _key(line: TextLine) -> tuple[str, int]:
    """A head may hold the page's number. A sentence is a head only if it recurs to the letter."""
    text = line.text if _STOP.search(line.text) else _DIGITS.sub("", line.text)
    return text, round(line.level / 4)

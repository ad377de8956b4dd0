"""Ruby inside a string, between Unicode's interlinear annotation characters.

Carried so, it stays with its base while lines are joined and tidied.
"""

import re
from bisect import bisect_left

from najimi.text.kana import has_kanji, normalise_reading
from najimi.text.sentence import Ruby
from najimi.text.spelling import could_be_read

ANCHOR, SEPARATOR, TERMINATOR = "\ufff9\ufffa\ufffb"

_MARKS = re.compile("[\ufff9-\ufffb]")
_ANNOTATED = re.compile("\ufff9([^\ufff9-\ufffb]*+)\ufffa([^\ufff9-\ufffb]*+)\ufffb")
_KANA = re.compile("[ぁ-ゖー]+")


def annotated(base: str, reading: str) -> str:
    """The base alone, unless the ruby can be its reading: it may be a gloss, or a row of dots."""
    base, reading = bare(base), normalise_reading("".join(reading.split()))
    is_reading = _KANA.fullmatch(reading) and has_kanji(base) and could_be_read(base, reading)
    if not is_reading or "\n" in base:
        return base
    return f"{ANCHOR}{base}{SEPARATOR}{reading}{TERMINATOR}"


def has_marks(text: str) -> bool:
    return _MARKS.search(text) is not None


def bare(text: str) -> str:
    """The text without its ruby."""
    return _MARKS.sub("", _ANNOTATED.sub(r"\1", text)) if has_marks(text) else text


def take_ruby(marked: str) -> tuple[str, list[Ruby]]:
    """The text and its ruby, in order. Ruby on neighbouring kanji is joined, as it reads one word.

    >>> take_ruby("新" + annotated("改", "カイ") + annotated("札", "さつ"))
    ('新改札', [Ruby(start=1, end=3, reading='かいさつ')])
    """
    if not has_marks(marked):
        return marked, []
    text, position, length = [], 0, 0
    rubies: list[Ruby] = []
    for found in _ANNOTATED.finditer(marked):
        before = _MARKS.sub("", marked[position : found.start()])
        text += [before, found[1]]
        start, position = length + len(before), found.end()
        length = start + len(found[1])
        if not found[1] or not _KANA.fullmatch(found[2]):
            continue
        if rubies and rubies[-1].end == start:
            rubies[-1] = Ruby(rubies[-1].start, length, rubies[-1].reading + found[2])
        else:
            rubies.append(Ruby(start, length, found[2]))
    return "".join(text) + _MARKS.sub("", marked[position:]), rubies


def ruby_within(rubies: list[Ruby], start: int, end: int) -> tuple[Ruby, ...]:
    """The ruby of `text[start:end]`, with offsets from its start."""
    within = rubies[bisect_left(rubies, (start,)) : bisect_left(rubies, (end,))]
    return tuple(Ruby(r.start - start, r.end - start, r.reading) for r in within if r.end <= end)

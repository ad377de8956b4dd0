"""Candidates that no dictionary can list: numbers, dates, times, letters, widths and symbols."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from itertools import chain

from najimi.conversion.rewriters.counters import counted
from najimi.conversion.rewriters.dates import dates
from najimi.conversion.rewriters.enclosed import enclosed
from najimi.conversion.rewriters.eras import eras
from najimi.conversion.rewriters.letters import letters
from najimi.conversion.rewriters.numbers import numbers
from najimi.conversion.rewriters.symbols import symbols
from najimi.conversion.rewriters.times import times
from najimi.conversion.rewriters.width import widths

__all__ = ["counted", "rewrite", "rewritten", "without_endings"]

MAX_READING = 64
MAX_ENDINGS = 3

# What may follow a number or a date within one segment.
_ENDINGS = tuple(
    str.split(
        "の は が を に へ と で も や か ね よ だ な から まで より ほど だけ しか ずつ など "
        "くらい ぐらい ごろ ごと です でした だった って でしょう なら"
    )
)
_PUNCTUATION = re.compile("(.+?)([、。，．！？!?,.」』）)]*)", re.DOTALL)


def rewrite(reading: str, candidates: Sequence[str], today: date | None = None) -> list[str]:
    """More candidates for one segment, best first, without those that it already has.

    >>> rewrite("さんぼんの", ["三本の"])
    ['3本の', '３本の']
    """
    groups = rewritten(reading, candidates[0] if candidates else reading, today)
    return [
        text for text in dict.fromkeys(chain(*groups, symbols(reading))) if text not in candidates
    ]


def rewritten(reading: str, best: str, today: date | None = None) -> list[list[str]]:
    """The same in groups, one for each way to take the reading: 1230 is a number, date or time.

    `today` may be a datetime, which then also gives the present time.
    """
    if not 0 < len(reading) <= MAX_READING:
        return []
    splits = list(without_endings(reading))
    rewriters = counted, numbers, eras, partial(dates, today=today), partial(times, now=today)
    groups = [
        [spelling + tail for head, tail in splits for spelling in rewriter(head)]
        for rewriter in (*rewriters, enclosed, letters)
    ]
    return [group for group in (*groups, widths(reading, best)) if group]


def without_endings(reading: str) -> Iterator[tuple[str, str]]:
    """The reading whole, then with more and more of its particles set aside."""
    parts = _PUNCTUATION.fullmatch(reading)
    heads = [parts[1] if parts else reading]
    for _ in range(MAX_ENDINGS + 1):
        yield from ((head, reading[len(head) :]) for head in heads)
        heads = [
            head.removesuffix(ending)
            for head in heads
            if head.endswith(_ENDINGS)
            for ending in _ENDINGS
            if head.endswith(ending) and head != ending
        ]

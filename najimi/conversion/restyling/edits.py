"""Changes to a candidate's text, and what a kind of rule must offer to make them."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import accumulate
from operator import add, attrgetter
from re import Pattern
from typing import NamedTuple, Protocol

import numpy as np

from najimi.conversion.candidate import Candidate
from najimi.conversion.hashing import frozen
from najimi.conversion.search.costs import STEP
from najimi.lm.arrayfile import Array

_REST = attrgetter("score", "base_score", "reading", "path", "correction")


class Edit(NamedTuple):
    """`text[start:end]` becomes `new`."""

    start: int
    end: int
    new: str


class Rules(Protocol):
    """One field of a style. It has no edits for a text in which `pattern` finds nothing."""

    pattern: Pattern[str]

    def edits(self, candidate: Candidate) -> Iterable[Edit]:
        """From left to right, and none overlaps another."""


def outside(edits: Iterable[Edit], text: str, kept: Sequence[str]) -> list[Edit]:
    """Those that touch none of the `kept` texts, wherever these stand."""
    if not kept:
        return list(edits)
    spans = [(at, at + len(own)) for own in kept for at in _places(text, own)]
    return [edit for edit in edits if not any(a < edit.end and edit.start < z for a, z in spans)]


def edited(candidate: Candidate, edits: Sequence[Edit]) -> Candidate:
    """The words keep their keys and classes, so the model still sees what it chose.

    Words become one where an edit of another length leaves no place for the cut between them.
    """
    text, old = candidate.text, candidate.path["text_end"].tolist()
    growths, merged = [0] * len(old), set[int]()  # By word, and those that join the next.
    for edit in reversed(edits):
        start, end, new = _trimmed(edit, text)
        text = text[:start] + new + text[end:]
        if growth := len(new) - (end - start):
            # What is added at a word's end belongs to that word, unless it begins the edit.
            first = bisect_left(old, max(start + (start < end), edit.start + 1))
            last = max(bisect_left(old, end), first)
            growths[last] += growth
            merged.update(range(first, last))
    if not any(growths):
        return Candidate(text, *_REST(candidate))
    path = np.frombuffer(bytearray(candidate.path.tobytes()), STEP)
    path["text_end"] = ends = list(map(add, old, accumulate(growths)))
    if merged or len({0, *ends}) <= len(ends):
        path = _without_empty_words(_joined(path, merged))
    score, base_score, reading, _, correction = _REST(candidate)
    return Candidate(text, score, base_score, reading, frozen(path), correction)


def _joined(path: Array, firsts: Collection[int]) -> Array:
    """Each of these words becomes one with the next."""
    for at in sorted(firsts):
        path[["start", "left"]][at + 1] = path[["start", "left"]][at]
    return np.delete(path, list(firsts))


def _without_empty_words(path: Array) -> Array:
    empty = np.flatnonzero(np.diff(path["text_end"], prepend=0) == 0).tolist()
    return _without_empty_words(_joined(path, [max(empty[0] - 1, 0)])) if empty else path


def _trimmed(edit: Edit, text: str) -> Edit:
    start, end, new = edit
    while start < end and new and text[start] == new[0]:
        start, new = start + 1, new[1:]
    while start < end and new and text[end - 1] == new[-1]:
        end, new = end - 1, new[:-1]
    return Edit(start, end, new)


def _places(text: str, part: str) -> Iterator[int]:
    at = -1
    while (at := text.find(part, at + 1)) >= 0:
        yield at

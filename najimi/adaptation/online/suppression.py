"""Finds suppressed words in a candidate, however its words happen to be cut, and searches past."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from najimi.conversion.candidate import Candidate
from najimi.conversion.differences import scored, spelled
from najimi.conversion.hashing import EMPTY, build_table, frozen
from najimi.conversion.options import MAX_N_BEST
from najimi.conversion.request import Request
from najimi.conversion.search.decoder import Query
from najimi.conversion.search.pruning import BANNED
from najimi.lm.arrayfile import Array
from najimi.text.kana import to_katakana, to_narrow
from najimi.text.sentence import Word

MAX_SEARCHES = 8  # For a conversion without suppressed words.


class Ban(NamedTuple):
    """reading[start:end] must not be written as `surface`."""

    start: int
    end: int
    surface: str


class Suppression:
    """Immutable. Its words are spelled with narrow ASCII."""

    def __init__(self, words: Iterable[Word] = ()) -> None:
        self.words = frozenset(words)
        self._by_start: dict[str, list[Word]] = {}
        for word in sorted(self.words):
            self._by_start.setdefault(word.reading[:2], []).append(word)
        self._beside: Suppression | None = None

    def beside(self, other: "Suppression") -> "Suppression":
        """One that has the other's bans too, without a copy of either's words."""
        if not (self.words and other.words):
            return self if self.words else other
        both = copy(self)
        both._beside = other
        return both

    def bans(self, reading: str) -> list[Ban]:
        if not self.words:
            return []
        reading = to_narrow(reading)
        return (self._beside.bans(reading) if self._beside else []) + [
            Ban(at, at + len(word.reading), word.surface)
            for at in range(len(reading))
            for start in dict.fromkeys((reading[at], reading[at : at + 2]))
            for word in self._by_start.get(start, ())
            if reading.startswith(word.reading, at)
        ]


def offences(bans: Sequence[Ban], words: Sequence[Word]) -> Iterator[range]:
    """The indexes of each run of words that spells a suppressed word.

    With 記者 suppressed, that is 記者, 記 + 者, and compounds such as 新聞記者. But one character,
    or plain kana, is part of many unrelated words: suppressing 木 leaves 植木 alone.
    """
    reading = to_narrow("".join(word.reading for word in words))
    offsets = [0, *accumulate(len(word.reading) for word in words)]
    for start, end, surface in bans:
        first, last = bisect_right(offsets, start) - 1, bisect_left(offsets, end)
        text = to_narrow("".join(word.surface for word in words[first:last]))
        before, after = reading[offsets[first] : start], reading[end : offsets[last]]
        if surface == reading[start:end]:
            is_spelled = text == surface and not before and not after
        else:
            is_spelled = text == before + surface + after or (len(surface) > 1 and surface in text)
        if is_spelled:
            yield range(first, last)


def searched_without(
    bans: Sequence[Ban], request: Request, query: Query, n_best: int
) -> list[Candidate]:
    """Searches again without the offending words, until the best candidate has none."""

    def obeys(candidate: Candidate) -> bool:
        return not any(offences(bans, candidate.words))

    found = request.corrected(query, n_best)
    if not bans or all(map(obeys, found)):
        return found
    narrowed = request
    for _ in range(MAX_SEARCHES):
        found = narrowed.corrected(query, MAX_N_BEST)
        keys = _offending_keys(bans, found[0])
        if not keys or request.options.mode == "rescore":
            break
        narrowed = narrowed.with_user_weights(_banning(narrowed.ranker.scorer.user_weights, keys))
    if allowed := list(filter(obeys, found)):
        return allowed[:n_best]
    kana = (Word(query.reading, text) for text in (query.reading, to_katakana(query.reading)))
    plain = (scored(request.ranker, query, spelled(word, request.folds_numbers)) for word in kana)
    return list(filter(obeys, plain))[:1]


def _offending_keys(bans: Sequence[Ban], candidate: Candidate) -> set[int]:
    """The longest converted word of each offence. Plain kana stays, so a path always remains."""
    words, keys = candidate.words, candidate.path["key"].tolist()
    runs = (
        [at for at in run if words[at].surface != words[at].reading]
        for run in offences(bans, words)
    )
    return {keys[max(run, key=lambda at: len(words[at].reading))] for run in runs if run}


def _banning(weights: Array, keys: set[int]) -> Array:
    """A copy of a weight table in which these words are out of the lattice."""
    banned = np.zeros(len(keys), weights.dtype)
    banned["key"], banned["cost"] = np.fromiter(keys, np.uint64), BANNED
    kept = weights[(weights["key"] != EMPTY) & ~np.isin(weights["key"], banned["key"])]
    rows = np.concatenate([kept, banned])
    fields = {name: rows[name] for name in ("before", "cost", "min_pair_cost")}
    return frozen(build_table(weights.dtype, rows["key"], 0, **fields))

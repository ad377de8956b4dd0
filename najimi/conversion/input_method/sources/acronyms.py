"""Writes letters that were spelled in kana, anywhere in a reading: せいせいえーあい as 生成AI."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from najimi.conversion.candidate import Candidate
from najimi.conversion.hashing import frozen
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request
from najimi.conversion.rewriters.letters import LETTERS, is_acronym, runs_of_names
from najimi.conversion.search.decoder import Query

MAX_RUNS = 4
# The model scores a Latin word alike however long it is. Without a cost for each letter,
# えーあいけいえい would be AIKA and not AI経営. Few people type A and K so, and those cost more.
LETTER_COST, COSTS = 3.0, {"えい": 7.0, "けい": 6.0}
PLAUSIBLE = 4.0  # How far it may score below the reading in kana. ぱーてぃーあいてむ has no TI.


class _Letter(NamedTuple):
    start: int
    name: str

    @property
    def end(self) -> int:
        return self.start + len(self.name)


def acronyms(request: Request, stretch: Stretch) -> list[Offer]:
    """The best candidate with the likely acronyms in capitals, in second place."""
    query = stretch.query
    if not (runs := stretch.may_be_respelled and [*islice(runs_of_names(query.reading), MAX_RUNS)]):
        return []
    taken: list[_Letter] = []
    best = _written(request, query, taken)
    for start, names in runs:
        ways = ((_written(request, query, [*taken, *part]), part) for part in _parts(start, names))
        found, part = max(ways, key=lambda way: way[0].score - _cost(way[1]))
        if found.score > best.score - PLAUSIBLE:
            best, taken = found, [*taken, *part]
    return [Offer.of(best, 1)] if taken else []


def _cost(letters: list[_Letter]) -> float:
    return sum(COSTS.get(letter.name, LETTER_COST) for letter in letters)


def _parts(start: int, names: list[str]) -> Iterator[list[_Letter]]:
    """The run, and the run without a name or two at its ends, which may be of the words there."""
    letters = [_Letter(start + len("".join(names[:at])), name) for at, name in enumerate(names)]
    for first in range(3):
        for last in range(len(names), max(first, len(names) - 3), -1):
            if is_acronym(names[first:last]):
                yield letters[first:last]


def _written(request: Request, query: Query, letters: list[_Letter]) -> Candidate:
    """Converts as if the letters had been typed as such. Its words keep their readings in kana."""
    typed, offsets = query.reading, list(range(len(query.reading) + 1))
    for letter in reversed(letters):
        typed = typed[: letter.start] + LETTERS[letter.name] + typed[letter.end :]
        del offsets[letter.start + 1 : letter.end]
    [found] = request.first_pass().candidates(Query(typed, query.edges), 1)
    path = found.path.copy()
    path["start"], path["end"] = np.take(offsets, path["start"]), np.take(offsets, path["end"])
    return replace(found, reading=query.reading, path=frozen(path))

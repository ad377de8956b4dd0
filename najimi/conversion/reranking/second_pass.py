"""Lets the neural language model decide among the paths that are close to the best.

It compares them with one another, so the winner keeps its total and only the others' change.
"""

import re
from collections.abc import Sequence
from operator import is_
from typing import NamedTuple

import numpy as np

from najimi.conversion.dictionary.lexicon import FAMILY_NAME, GIVEN_NAME, PLACE
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.search.costs import PERSONAL, TEAM, Scorer
from najimi.conversion.search.decoder import Paths, Query, with_costs
from najimi.conversion.second_pass.network import Network
from najimi.lm.arrayfile import Array
from najimi.text.kana import to_narrow

MARGIN, MAX_RIVALS = 4.0, 12  # A path further behind than this hardly ever wins.
# In points, what a word from a user's or the team's dictionary outweighs, and what a name does.
ENTRY, NAME = 100, 2
MAX_BEFORE, MAX_AFTER = 48, 16  # Characters, before the first difference and after the last.

_NUMBER = re.compile("[0-9〇一二三四五六七八九十百千万億兆][0-9〇一二三四五六七八九十百千万億兆,]*")


class SecondPass(NamedTuple):
    """`static` is the scorer without anything that a team or a user has taught."""

    network: Network
    static: Scorer

    def rerank(self, scorer: Scorer, query: Query, paths: Paths) -> None:
        totals = paths.found["total"]
        if query.following is None or len(close := contenders(totals)) < 2:
            return
        if (features := self.features(query, paths, close)) is not None:
            costs = features @ self.network.weights * -COST_PER_NAT
            changes = np.round(yielding(costs, self.taught(scorer, query, paths, close)))
            totals[close] += (changes - changes[np.argmin(totals[close] + changes)]).astype(
                np.int32
            )

    def taught(self, scorer: Scorer, query: Query, paths: Paths, close: Array) -> Array:
        """What the network cannot know of each of these paths, as a cost above the first's."""
        costs = np.array([_listed_words(paths.path(at)) for at in close.tolist()]) * -COST_PER_NAT
        if not all(map(is_, scorer, self.static)):
            own, static = (with_costs(each, query.edges, paths) for each in (scorer, self.static))
            costs += (own.found["total"] - static.found["total"])[close]
        relative: Array = costs - costs[0]
        return relative

    def features(self, query: Query, paths: Paths, close: Array) -> Array | None:
        """A row for each of these paths. None if they differ only in how numbers are written.

        The trigram learns that from a team's text, so the network is left no say in it.
        """
        every, firsts = paths.texts(), dict[str, int]()
        keys = [_NUMBER.sub("0", to_narrow(every[at])) for at in close.tolist()]
        owners = [firsts.setdefault(k, at) for k, at in zip(keys, close.tolist(), strict=True)]
        if len(firsts) < 2:
            return None
        distinct = list(firsts.values())
        texts = [query.context + every[at] + (query.following or "") for at in distinct]
        rows = self.network.measure(_around_differences(texts))
        features: Array = (rows - rows[0])[[distinct.index(owner) for owner in owners]]
        return features


def _listed_words(path: Array) -> int:
    sources, classes = path["source"].tolist(), path["left"].tolist()
    entries = sum(map(sources.count, (PERSONAL, TEAM)))
    return ENTRY * entries + NAME * sum(map(classes.count, (FAMILY_NAME, GIVEN_NAME, PLACE)))


def yielding(costs: Array, taught: Array) -> Array:
    """The network's costs, each drawn towards zero by as much as what was taught opposes it.

    It knows only general text, and would hold a team's word against it for being rare there.

    >>> yielding(np.array([-3, -3, 2, 2]), np.array([1, 5, -1, 4])).tolist()
    [-2, 0, 1, 2]
    """
    drawn: Array = np.clip(costs + taught, np.minimum(costs, 0), np.maximum(costs, 0))
    return drawn


def contenders(totals: Array) -> Array:
    """The best path and those close to it, in order."""
    order = np.argsort(totals, kind="stable")[: 1 + MAX_RIVALS]
    close: Array = order[totals[order] <= totals[order[0]] + MARGIN * COST_PER_NAT]
    return close


def _around_differences(texts: Sequence[str]) -> list[str]:
    """Without what lies far from any difference."""
    start = max(_in_common(texts) - MAX_BEFORE, 0)
    spare = max(_in_common([text[::-1] for text in texts]) - MAX_AFTER, 0)
    return [text[start : len(text) - spare] for text in texts]


def _in_common(texts: Sequence[str]) -> int:
    """The length of the beginning that all share."""
    first, last = min(texts), max(texts)
    return next((at for at, each in enumerate(first) if each != last[at]), len(first))

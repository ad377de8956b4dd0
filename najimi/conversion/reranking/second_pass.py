"""Lets the neural language model decide among the paths that are close to the best.

It compares them with one another, so the winner keeps its total and only the others' change.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.search.decoder import Paths, Query
from najimi.conversion.second_pass.network import Network
from najimi.lm.arrayfile import Array
from najimi.text.kana import to_narrow

MARGIN, MAX_RIVALS = 4.0, 12  # A path further behind than this hardly ever wins.
MAX_BEFORE, MAX_AFTER = 48, 16  # Characters, before the first difference and after the last.

_NUMBER = re.compile("[0-9〇一二三四五六七八九十百千万億兆][0-9〇一二三四五六七八九十百千万億兆,]*")


class SecondPass(NamedTuple):
    network: Network

    def rerank(self, query: Query, paths: Paths) -> None:
        totals = paths.found["total"]
        if query.following is None or len(close := contenders(totals)) < 2:
            return
        if (features := self.features(query, paths, close)) is not None:
            changes = np.round(features @ self.network.weights * -COST_PER_NAT).astype(np.int32)
            totals[close] += changes - changes[np.argmin(totals[close] + changes)]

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
        rows = self.network.measure(_cut(texts))
        features: Array = (rows - rows[0])[[distinct.index(owner) for owner in owners]]
        return features


def contenders(totals: Array) -> Array:
    """The best path and those close to it, in order."""
    order = np.argsort(totals, kind="stable")[: 1 + MAX_RIVALS]
    close: Array = order[totals[order] <= totals[order[0]] + MARGIN * COST_PER_NAT]
    return close


def _cut(texts: Sequence[str]) -> list[str]:
    """Without what lies far from any difference."""
    start = max(_in_common(texts) - MAX_BEFORE, 0)
    spare = max(_in_common([text[::-1] for text in texts]) - MAX_AFTER, 0)
    return [text[start : len(text) - spare] for text in texts]


def _in_common(texts: Sequence[str]) -> int:
    """The length of the beginning that all share."""
    first, last = min(texts), max(texts)
    return next((at for at, each in enumerate(first) if each != last[at]), len(first))

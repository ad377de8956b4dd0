"""The best sentences in which some stretches are settled. The rest is searched around them."""

import heapq
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from najimi.conversion.candidate import Candidate
from najimi.conversion.differences import scored
from najimi.conversion.paths import edges_between, joined
from najimi.conversion.reranking.ranker import Ranker
from najimi.conversion.search.costs import STEP
from najimi.conversion.search.decoder import Query

Search = Callable[[Query, int], list[Candidate]]  # Up to so many candidates, and at least one.
Settled = Mapping[int, Candidate]  # By where each starts in the reading. None overlap.

_NO_STEPS = np.empty(0, STEP)


class _Mix(NamedTuple):
    """A sentence as its departures from the best, (stretch, rank) each, and what they lose."""

    loss: float
    departures: tuple[tuple[int, int], ...]


def around(
    search: Search, ranker: Ranker, query: Query, settled: Settled, n_best: int
) -> list[Candidate]:
    """Stretches are searched apart, so a sentence loses the sum of what its stretches lose."""
    stretches = _stretches(search, query, settled, n_best)
    firsts = [stretch[0] for stretch in stretches]
    best = scored(ranker, query, joined(firsts, 0, 0))
    sentences = {best.text: best}
    for loss, departures in _best_mixes(stretches, n_best)[1:]:
        parts, base_loss = list(firsts), 0.0
        for at, rank in departures:
            parts[at] = stretches[at][rank]
            base_loss += firsts[at].base_score - parts[at].base_score
        sentence = joined(parts, best.score - loss, best.base_score - base_loss)
        sentences.setdefault(sentence.text, sentence)
    return list(sentences.values())


def _stretches(
    search: Search, query: Query, settled: Settled, n_best: int
) -> list[list[Candidate]]:
    ends = {0, len(query.reading), *settled, *(at + len(c.reading) for at, c in settled.items())}
    stretches: list[list[Candidate]] = []
    so_far, context = query.edges, query.context
    for start, end in pairwise(sorted(ends)):
        if start in settled:
            stretches.append([settled[start]])
        else:
            after, following = settled.get(end), query.following
            edges = edges_between(so_far, _NO_STEPS, after.path if after else _NO_STEPS)
            following = after.text if after and following is not None else following
            cuts = [cut - start for cut in query.cuts if start < cut < end]
            part = Query(query.reading[start:end], edges, cuts, None, context, following)
            stretches.append(search(part, n_best))
        so_far = edges_between(so_far, stretches[-1][0].path, _NO_STEPS)
        context += stretches[-1][0].text
    return stretches


def _best_mixes(stretches: list[list[Candidate]], n_best: int) -> list[_Mix]:
    mixes = [_Mix(0.0, ())]
    for at, stretch in enumerate(stretches):
        # Both lists are in order, so the ith of one and the jth of the other have i * j above them.
        more = [
            _Mix(mix.loss + stretch[0].score - other.score, (*mix.departures, (at, rank)))
            for rank, other in enumerate(stretch[1:], 1)
            for mix in mixes[: n_best // rank]
        ]
        mixes = heapq.nsmallest(n_best, [*mixes, *more])
    return mixes

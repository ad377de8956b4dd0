"""The search and the stages after it, as one ranking of a reading's paths."""

from typing import NamedTuple, Protocol

from najimi.conversion.search.beam import Beam
from najimi.conversion.search.costs import Scorer
from najimi.conversion.search.decoder import (
    MAX_PASSED_OVER,
    Paths,
    Query,
    best_paths,
    best_within,
    chosen,
    headed_by,
    kept,
    set_costs,
    writable,
)

POOL = 20  # The paths of the search from which the stages pick the first candidate.


class Stage(Protocol):
    def rerank(self, scorer: Scorer, query: Query, paths: Paths) -> None:
        """Change each path's total, in place. `scorer` is the search's."""


class VersionStage:
    """Gives paths from anywhere, such as another version's search, the totals of this one's."""

    def rerank(self, scorer: Scorer, query: Query, paths: Paths) -> None:
        set_costs(scorer, query.edges, paths)


class Ranker(NamedTuple):
    """Its results may live in this thread's scratch space: copy what must outlast the next call."""

    scorer: Scorer
    stages: tuple[Stage, ...] = ()

    def first_search(self, query: Query) -> Paths:
        """A copy of the search with which `best_paths` begins, before any stage."""
        length = len(query.reading)
        if self.stages:
            return kept(best_within(self._pool_beam(length), self.scorer, query, POOL))
        return kept(best_within(Beam.for_best(length), self.scorer, query, 1))

    def best_paths(self, query: Query, n_best: int, first: Paths | None = None) -> Paths:
        """`first` is what `first_search` gave, if the caller has that already.

        The first candidate must not depend on `n_best`, so paths beyond the pool cannot pass it.
        """
        if not self.stages:
            return best_paths(self.scorer, query, n_best, first)
        length, pool = len(query.reading), max(POOL, n_best) if query.beam else POOL
        beam = query.beam or self._pool_beam(length)
        listed = writable(first) if first else best_within(beam, self.scorer, query, pool)
        totals = self._through(self.stages, query, listed).found["total"].tolist()
        order = sorted(range(len(totals)), key=totals.__getitem__)
        if n_best <= pool:
            return chosen(listed, order[:n_best])
        best = chosen(listed, order[:1])
        listed = best_within(Beam.for_lists(length), self.scorer, query, n_best + MAX_PASSED_OVER)
        return headed_by(best, self._through(self.stages, query, listed), n_best)

    def scored(self, query: Query, paths: Paths) -> Paths:
        """A copy of any paths, with the totals that this ranker gives them."""
        return self._through((VersionStage(), *self.stages), query, writable(paths))

    def _pool_beam(self, length: int) -> Beam:
        return Beam.for_pool(length, self.scorer.tables.has_name_classes)

    def _through(self, stages: tuple[Stage, ...], query: Query, paths: Paths) -> Paths:
        for stage in stages:
            stage.rerank(self.scorer, query, paths)
        return paths

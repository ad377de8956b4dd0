"""Labelled brackets, counted as evalb counts them. An error is a bracket missing or spurious."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from najimi.evaluation.scores import Changes, Counts
from najimi.evaluation.significance import CONFIDENCE, RESAMPLES, SEED
from najimi.grammar.events import Floats
from najimi.grammar.trees import Bracket, Tree

Errors = Counter[tuple[Bracket, bool]]  # Each with whether it is missing.


def errors(gold: Tree, parsed: Tree) -> Errors:
    wanted, given = gold.brackets(), parsed.brackets()
    missing = {(bracket, True): count for bracket, count in (wanted - given).items()}
    spurious = {(bracket, False): count for bracket, count in (given - wanted).items()}
    return Counter(missing | spurious)


def tally(gold: Sequence[Tree], parsed: Sequence[Tree]) -> Counts:
    """A row for each sentence: its brackets that match, the gold tree's, and the parse's."""
    pairs = ((a.brackets(), b.brackets()) for a, b in zip(gold, parsed, strict=True))
    return np.array([((a & b).total(), a.total(), b.total()) for a, b in pairs], np.int64)


def f1(tallies: Counts) -> float:
    return float(_f1(tallies.sum(axis=0)))


def f1_interval(tallies: Counts) -> tuple[float, float]:
    return _middle(_resampled(tallies))


def _f1(totals: Counts) -> Floats:
    matched, gold, parsed = totals.T
    return np.asarray(2 * matched / np.maximum(gold + parsed, 1))


def _resampled(tallies: Counts) -> Floats:
    """F1 on each resample of the sentences. The seed is fixed, so two grammars' are paired."""
    draw, size = np.random.default_rng(SEED).integers, len(tallies)
    return _f1(np.array([tallies[draw(size, size=size)].sum(axis=0) for _ in range(RESAMPLES)]))


def _middle(values: Floats) -> tuple[float, float]:
    tail = (1 - CONFIDENCE) / 2
    low, high = np.quantile(values, [tail, 1 - tail])
    return float(low), float(high)


@dataclass(frozen=True, eq=False)
class BracketChanges(Changes):
    """Two grammars' errors. The verdict and the error ratio are reached as for conversion."""

    old_tallies: Counts
    new_tallies: Counts

    @cached_property
    def interval(self) -> tuple[float, float]:
        """The paired bootstrap's interval for the gain in F1."""
        return _middle(_resampled(self.new_tallies) - _resampled(self.old_tallies))


def count_changes(gold: Sequence[Tree], old: Sequence[Tree], new: Sequence[Tree]) -> BracketChanges:
    pairs = [(errors(g, a), errors(g, b)) for g, a, b in zip(gold, old, new, strict=True)]
    old_tallies = tally(gold, old)
    return BracketChanges(
        old_errors=np.array([before.total() for before, _ in pairs]),
        new_errors=np.array([after.total() for _, after in pairs]),
        introduced_errors=np.array([(after - before).total() for before, after in pairs]),
        characters=int(old_tallies[:, 1].sum()),
        changed=sum(before != after for before, after in pairs),
        old_tallies=old_tallies,
        new_tallies=tally(gold, new),
    )

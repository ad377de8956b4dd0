"""A grammar from trees alone."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from najimi.grammar.events import Events, count_events, is_head_final
from najimi.grammar.grammar import Grammar, fingerprints
from najimi.grammar.model import Model
from najimi.grammar.trees import Tree
from najimi.progress import Progress

MIN_TREES_TO_DIVIDE = 50
MAX_HELDOUT = 400
STRETCHES = 5  # Neighbouring trees share words, so they are held out together.


class Division(NamedTuple):
    """`borrowed` says that `heldout` came out of the trees, and joins them again after tuning."""

    kept: Sequence[Tree]
    heldout: Sequence[Tree]
    borrowed: bool


def divide(trees: Sequence[Tree], heldout: Sequence[Tree]) -> Division:
    """With no held-out trees given, up to a fifth of the others serve."""
    if heldout or len(trees) < MIN_TREES_TO_DIVIDE:
        return Division(trees, heldout, borrowed=False)
    period, length = len(trees) // STRETCHES, min(len(trees) // 5, MAX_HELDOUT) // STRETCHES
    held = [at % period >= period - length for at in range(len(trees))]
    return Division(
        kept=[tree for tree, out in zip(trees, held, strict=True) if not out],
        heldout=[tree for tree, out in zip(trees, held, strict=True) if out],
        borrowed=True,
    )


def events_of(trees: Iterable[Tree], head_final: bool) -> Events:
    return count_events(((tree, 1.0) for tree in trees), head_final)


def train_on(trees: Sequence[Tree], heldout: Sequence[Tree], progress: Progress) -> Grammar:
    head_final, division = is_head_final(trees), divide(trees, heldout)
    progress(0, "Counting rules")
    model = Model.estimate([events_of(division.kept, head_final)], [], {})
    if division.heldout:
        progress(0.5, "Fitting the smoothing")
        model = model.fitted(events_of(division.heldout, head_final))
    if division.borrowed:
        model = Model.estimate([events_of(trees, head_final)], [], model.smoothing)
    return Grammar(model, head_final, frozenset(fingerprints([*trees, *heldout])))

"""MAP adaptation of a grammar, with trees and without (Bacchiani et al., sections 4.2 and 4.3).

The background's weight is the one under which the held-out trees are likeliest: that varies
smoothly, where F1 on a hundred sentences is mostly noise. F1 then decides whether to adapt at all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from najimi.evaluation.summary import counted
from najimi.grammar.comparison import best_parses
from najimi.grammar.events import Events, count_events, merge_events
from najimi.grammar.grammar import FilePath, Grammar, fingerprints
from najimi.grammar.model import Model
from najimi.grammar.priors import Method, Prior
from najimi.grammar.scoring import f1, tally
from najimi.grammar.training import MIN_TREES_TO_DIVIDE, Division, events_of
from najimi.grammar.trees import Tree
from najimi.progress import Progress
from najimi.threads import in_threads

GRIDS: dict[Method, tuple[float, ...]] = {
    "count_merge": (0.01, 0.03, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0),
    "interpolation": (0.05, 0.1, 0.25, 0.4, 0.6, 0.8, 0.95),
}
PAPERS_WEIGHT: dict[Method, float] = {"count_merge": 0.2, "interpolation": 0.25}
N_BEST = 20
MIN_POSTERIOR = 0.001
BATCH = 1_000  # Sentences whose parses are held at once.


class Settings(NamedTuple):
    method: Method = "count_merge"
    weight: float | None = None  # If given, it is kept whatever the held-out trees say.
    iterations: int = 1


class Trial(NamedTuple):
    """A grammar that adaptation made. Iteration 0 has the trees alone."""

    iteration: int
    weight: float
    heldout_f1: float | None
    chosen: bool = False


@dataclass(frozen=True)
class Adaptation:
    """What `adapt` gives. If nothing beat the old grammar, `grammar` is that one."""

    grammar: Grammar
    method: Method
    trials: list[Trial]
    heldout_sentences: int
    old_heldout_f1: float | None

    @property
    def changed(self) -> bool:
        return any(trial.chosen for trial in self.trials)

    @property
    def summary(self) -> str:
        best = max(self.trials, key=lambda trial: (trial.chosen, trial.heldout_f1))
        done = f"Adapted by {self.method}, with a weight of {best.weight:g} on the old grammar"
        if best.iteration:
            done += f" and {counted(best.iteration, 'iteration')} on the unlabelled text"
        if self.old_heldout_f1 is None:
            return (
                f"{done}. Nothing checked that it helps: that takes held-out trees, or "
                f"{MIN_TREES_TO_DIVIDE} trees to adapt on."
            )
        scores = (
            f"On {counted(self.heldout_sentences, 'held-out tree')}, F1 went from "
            f"{self.old_heldout_f1:.1%} to {best.heldout_f1:.1%}."
        )
        return f"{done if self.changed else 'No change: adapting did not help'}. {scores}"

    def save(self, path: FilePath) -> None:
        self.grammar.save(path)


def adapt_to(
    old: Grammar,
    division: Division,
    unlabelled: Sequence[Sequence[str]],
    settings: Settings,
    progress: Progress,
) -> Adaptation:
    """Parses join the trees as one sample. Each iteration replaces those of the one before."""
    heldout = events_of(division.heldout, old.head_final) if division.heldout else None
    labelled = [events_of(division.kept, old.head_final)] if division.kept else []
    iterations = range(0 if labelled else 1, settings.iterations + 1 if unlabelled else 1)
    first, *stages = progress.split(1, *(2 + len(unlabelled) / 100 * bool(i) for i in iterations))
    best, chosen, trials = old, None, []
    best_f1 = old_f1 = _f1(old, division.heldout, first)
    for iteration, stage in zip(iterations, stages, strict=True):
        parsing, tuning, scoring = stage.split(len(unlabelled) / 100 * bool(iteration), 1, 1)
        parsed = [expected_events(best, unlabelled, parsing)] if iteration else []
        model = _tuned(old.model, merge_events([*labelled, *parsed]), heldout, settings, tuning)
        grammar = replace(old, model=model)
        score = _f1(grammar, division.heldout, scoring)
        trials.append(Trial(iteration, model.priors[-1].weight, score))
        forced = settings.weight is not None and best is old
        if score is None or best_f1 is None or score > best_f1 or forced:
            best, best_f1, chosen = grammar, score, len(trials) - 1
        elif iteration:
            break
    if chosen is not None:
        trials[chosen] = trials[chosen]._replace(chosen=True)
        model = best.model
        if heldout and division.borrowed:
            samples = [*old.model.samples, merge_events([model.samples[-1], heldout])]
            model = Model.estimate(samples, model.priors, model.smoothing)
        seen = old.seen.union(fingerprints([*division.kept, *division.heldout]))
        best = Grammar(model, old.head_final, seen)
    return Adaptation(best, settings.method, trials, len(division.heldout), old_f1)


def expected_events(
    grammar: Grammar, sentences: Sequence[Sequence[str]], progress: Progress
) -> Events:
    """The events of each sentence's best parses, each weighted by its posterior."""

    def weighted(words: Sequence[str]) -> list[tuple[Tree, float]]:
        trees, scores = zip(*grammar.parse(words, N_BEST), strict=True)
        shares = np.exp(np.array(scores) - scores[0])
        shares = shares[shares >= MIN_POSTERIOR * shares.sum()]
        return list(zip(trees, (shares / shares.sum()).tolist(), strict=False))

    starts = range(0, len(sentences), BATCH)
    batches = (
        in_threads(weighted, sentences[at : at + BATCH], part, "Parsing the unlabelled text")
        for at, part in zip(starts, progress.split(*[1] * len(starts)), strict=True)
    )
    return count_events(chain.from_iterable(chain.from_iterable(batches)), grammar.head_final)


def _tuned(
    old: Model, domain: Events, heldout: Events | None, settings: Settings, progress: Progress
) -> Model:
    method, given = settings.method, settings.weight
    progress(0, "Counting rules")
    prior = Prior(method, PAPERS_WEIGHT[method] if given is None else given)
    model = Model.estimate([*old.samples, domain], [*old.priors, prior], old.smoothing)
    if heldout is None:
        return model
    weights = progress.over(GRIDS[method] if given is None else [given], "Tuning the weight")
    fitted = (model.with_priors([*old.priors, Prior(method, w)]).fitted(heldout) for w in weights)
    return min(fitted, key=lambda candidate: candidate.cost(heldout))


def _f1(grammar: Grammar, gold: Sequence[Tree], progress: Progress) -> float | None:
    return f1(tally(gold, best_parses(grammar, gold, progress))) if gold else None

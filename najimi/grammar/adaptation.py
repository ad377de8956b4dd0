"""MAP adaptation of a grammar, with trees and without (Bacchiani et al., sections 4.2 and 4.3).

The background's weight is the one under which the held-out trees are likeliest, since small
differences in F1 are noise. A weight with a clearly better F1 wins all the same, and F1 decides
whether to adapt at all.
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
from najimi.grammar.scoring import count_changes, f1, tally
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


class _Candidate(NamedTuple):
    grammar: Grammar
    parses: list[Tree]  # Of the held-out sentences.
    f1: float | None


def adapt_to(
    old: Grammar,
    division: Division,
    unlabelled: Sequence[Sequence[str]],
    settings: Settings,
    progress: Progress,
) -> Adaptation:
    """Parses join the trees as one sample. Each iteration replaces those of the one before."""
    labelled = [events_of(division.kept, old.head_final)] if division.kept else []
    iterations = range(0 if labelled else 1, settings.iterations + 1 if unlabelled else 1)
    work = [(len(unlabelled) * bool(i), 1 + 8 * len(division.heldout)) for i in iterations]
    first, *stages = progress.split(len(division.heldout), *map(sum, work))
    best = unadapted = _scored(old, division.heldout, first)
    trials: list[Trial] = []
    for iteration, stage, shares in zip(iterations, stages, work, strict=True):
        parsing, tuning = stage.split(*shares)
        parsed = [expected_events(best.grammar, unlabelled, parsing)] if iteration else []
        new = _tuned(old, merge_events([*labelled, *parsed]), division.heldout, settings, tuning)
        forced = settings.weight is not None and best is unadapted
        chosen = forced or new.f1 is None or best.f1 is None or new.f1 > best.f1
        if chosen:
            best, trials = new, [trial._replace(chosen=False) for trial in trials]
        trials.append(Trial(iteration, new.grammar.model.priors[-1].weight, new.f1, chosen))
        if iteration and not chosen:
            break
    grammar = old if best is unadapted else _finished(best.grammar, division)
    return Adaptation(grammar, settings.method, trials, len(division.heldout), unadapted.f1)


def expected_events(
    grammar: Grammar, sentences: Sequence[Sequence[str]], progress: Progress
) -> Events:
    """The events of each sentence's best parses, each weighted by its posterior."""

    def weighted(words: Sequence[str]) -> list[tuple[Tree, float]]:
        trees, scores = zip(*grammar.parser.parse(words, N_BEST), strict=True)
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
    old: Grammar, domain: Events, gold: Sequence[Tree], settings: Settings, progress: Progress
) -> _Candidate:
    method, given, priors = settings.method, settings.weight, old.model.priors
    progress(0, "Counting rules")
    prior = Prior(method, PAPERS_WEIGHT[method] if given is None else given)
    model = Model.estimate([*old.model.samples, domain], [*priors, prior], old.model.smoothing)
    if not gold:
        return _Candidate(replace(old, model=model), [], None)
    heldout, candidates = events_of(gold, old.head_final), []
    for weight in progress.over(GRIDS[method] if given is None else [given], "Tuning the weight"):
        fitted = model.with_priors([*priors, Prior(method, weight)]).fitted(heldout)
        candidates.append(_scored(replace(old, model=fitted), gold, Progress()))
    likeliest = min(candidates, key=lambda candidate: candidate.grammar.model.cost(heldout))
    most_accurate = max(candidates, key=lambda candidate: candidate.f1 or 0.0)
    verdict = count_changes(gold, likeliest.parses, most_accurate.parses).verdict
    return most_accurate if verdict == "better" else likeliest


def _scored(grammar: Grammar, gold: Sequence[Tree], progress: Progress) -> _Candidate:
    parses = best_parses(grammar, gold, progress)
    return _Candidate(grammar, parses, f1(tally(gold, parses)) if gold else None)


def _finished(grammar: Grammar, division: Division) -> Grammar:
    model = grammar.model
    if division.borrowed:
        *earlier, domain = model.samples
        domain = merge_events([domain, events_of(division.heldout, grammar.head_final)])
        model = Model.estimate([*earlier, domain], model.priors, model.smoothing)
    seen = grammar.seen.union(fingerprints([*division.kept, *division.heldout]))
    return replace(grammar, model=model, seen=seen)

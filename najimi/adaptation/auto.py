"""Tries the methods, stacks the perceptron on the best trigram, and keeps what wins."""

from dataclasses import replace
from typing import Any

from pydantic import Field

from najimi.adaptation.corpus import Corpus
from najimi.adaptation.data import fingerprint
from najimi.adaptation.discriminative import boosting, msr, perceptron
from najimi.adaptation.discriminative.learner import LayerFold, Learner
from najimi.adaptation.ngram import count_merge, interpolation, mdi, unsupervised
from najimi.adaptation.ngram.grid_search import Estimator
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import AnyMethod, Method, TrainingContext, TunedParams
from najimi.progress import Progress

MAP_METHODS: tuple[AnyMethod, ...] = (interpolation.METHOD, count_merge.METHOD, mdi.METHOD)
LIST_METHODS: tuple[AnyMethod, ...] = (perceptron.METHOD, boosting.METHOD, msr.METHOD)
ESTIMATORS: dict[str, Estimator] = {
    m.ESTIMATOR.method: m.ESTIMATOR for m in (interpolation, count_merge, mdi)
}
LEARNERS: dict[str, Learner[Any]] = {m.METHOD.name: m.LEARNER for m in (perceptron, boosting, msr)}
# Smaller steps than when it works alone: less is left to correct.
STACKED = perceptron.PerceptronParams(rounds=1, learning_rate=0.008, max_step=0.08)
# About how long each step takes: a MAP method, then each list method and the stacking.
MAP_WORK, LIST_WORK = 2, [8, 2, 3, 8]


class AutoParams(TunedParams):
    folds: int = Field(default=4, ge=2, le=20, description="Parts of the corpus for jackknifing.")
    mdi: bool = Field(
        default=False, description="Try MDI too. It rewrites the whole trigram, which is slow."
    )


def run(context: TrainingContext, params: AutoParams, progress: Progress) -> Trial | None:
    supervised, kana = progress.split(len(context.parts.train) + 1, len(context.parts.unlabelled))
    best = _supervised(context, params, supervised) if context.corpus.analyses else None
    from_kana = unsupervised.UnsupervisedParams(seed=params.seed)
    return unsupervised.adapt_to_kana(context, best, from_kana, kana)


def _supervised(context: TrainingContext, params: AutoParams, progress: Progress) -> Trial | None:
    selector = context.selector
    if not selector.sentences:  # Nothing to choose by, so take the method that needs least tuning.
        return interpolation.run(context, interpolation.InterpolationParams(), progress)
    map_methods = [method for method in MAP_METHODS if params.mdi or method is not mdi.METHOD]
    # On a few sentences, weights learn only those sentences.
    has_lists = selector.by_errors and context.examples and not selector.is_tiny
    shares = [MAP_WORK] * len(map_methods) + (LIST_WORK if has_lists else [])
    parts, best = iter(progress.split(*shares)), None
    for method in map_methods:
        best = selector.better(best, method.run(context, method.params(), next(parts)))
    if not has_lists:
        return best
    trigram = best
    for method in LIST_METHODS:
        # Alone these seldom win, so they share one round's lists, and skip early checkpoints.
        one_round = method.params(seed=params.seed, scope=context.scope, rounds=1)
        learner = replace(LEARNERS[method.name], last_checkpoints=2)
        best = selector.better(best, learner.run(context, one_round, next(parts)))
    under = _to_stack_on(context, trigram)
    return selector.better(best, _stack(context, under, params, next(parts)) if under else None)


def _to_stack_on(context: TrainingContext, trigram: Trial | None) -> Trial | None:
    if (incumbent := context.incumbent) and "+" in incumbent.method:
        method = incumbent.method.partition("+")[0]
        return ESTIMATORS[method].with_settings(context, incumbent.settings[method])
    # Weights do part of the trigram's work, and break less than its boldest settings do.
    return ESTIMATORS[trigram.method].milder(context, trigram) if trigram else None


def _stack(
    context: TrainingContext, under: Trial, params: AutoParams, progress: Progress
) -> Trial | None:
    folding, learning = progress.split(1, 10)
    context.clear()
    folds = jackknife(context, under, params.folds, folding)
    if not folds:
        return None
    settings = STACKED.model_copy(update={"seed": params.seed, "scope": context.scope})
    learner = replace(perceptron.LEARNER, method=f"{under.method}+perceptron")
    stacked = learner.stack(context, under.layer, folds, settings, learning)
    if stacked:
        stacked.params = {under.method: under.params, "perceptron": stacked.params}
        stacked.notes = under.notes
    return stacked


def jackknife(
    context: TrainingContext, under: Trial, count: int, progress: Progress
) -> list[LayerFold]:
    """Pair each part of the corpus with a layer made from the other parts.

    A trigram makes almost no errors on its own text, which would leave nothing to learn from.
    """
    places = [fingerprint(sentence) % count for sentence in context.parts.train]
    folds: list[LayerFold] = []
    for fold in progress.over(range(count), "Jackknifing"):
        pairs = zip(context.corpus.analyses, places, strict=True)
        others = [analysis for analysis, place in pairs if place != fold]
        own = [e for e in context.examples if fingerprint(e.sentence) % count == fold]
        if own and others:
            corpus = Corpus(context.parent.model, others)
            folds.append((ESTIMATORS[under.method].layer(corpus, under.params), own))
    return folds


METHOD = Method(
    "auto",
    "Tries the other methods, alone and stacked, and keeps what does best on held-out text.",
    "text",
    AutoParams,
    run,
)

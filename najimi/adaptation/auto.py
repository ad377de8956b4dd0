"""Tries the methods, stacks the perceptron on the best trigram, and keeps what wins."""

from dataclasses import replace

from pydantic import Field

from najimi.adaptation.data import fingerprint
from najimi.adaptation.discriminative import boosting, msr, perceptron
from najimi.adaptation.discriminative.nbest_lists import Fold
from najimi.adaptation.ngram import count_merge, interpolation, mdi, unsupervised
from najimi.adaptation.ngram.sample import Sample
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import AnyMethod, Method, TrainingContext, TunedParams
from najimi.progress import Progress

MAP_METHODS: tuple[AnyMethod, ...] = (interpolation.METHOD, count_merge.METHOD, mdi.METHOD)
LIST_METHODS: tuple[AnyMethod, ...] = (perceptron.METHOD, boosting.METHOD, msr.METHOD)
ESTIMATORS = {m.ESTIMATOR.method: m.ESTIMATOR for m in (interpolation, count_merge, mdi)}
# Smaller steps than when it works alone: less is left to correct.
STACKED = perceptron.PerceptronParams(rounds=1, learning_rate=0.008, max_step=0.08)


class AutoParams(TunedParams):
    folds: int = Field(default=4, ge=2, le=20, description="Parts of the corpus for jackknifing.")


def run(context: TrainingContext, params: AutoParams, progress: Progress) -> Trial | None:
    supervised, kana = progress.split(len(context.parts.train) + 1, len(context.parts.unlabelled))
    best = _supervised(context, params, supervised) if context.analyses else None
    from_kana = unsupervised.UnsupervisedParams(seed=params.seed)
    return unsupervised.adapt_to_kana(context, best, from_kana, kana)


def _supervised(context: TrainingContext, params: AutoParams, progress: Progress) -> Trial | None:
    selector = context.selector
    if not selector.sentences:  # Nothing to choose by, so take the method that needs least tuning.
        return interpolation.run(context, interpolation.InterpolationParams(), progress)
    *singly, stacking = progress.split(2, 2, 2, 2, 1, 1, 5)
    best = None
    for method, part in zip(MAP_METHODS, singly, strict=False):
        best = selector.better(best, method.run(context, method.params(), part))
    if not (selector.by_errors and context.examples):
        return best
    trigram = best
    for method, part in zip(LIST_METHODS, singly[len(MAP_METHODS) :], strict=True):
        one_round = method.params(seed=params.seed, rounds=1)  # All three share those lists.
        best = selector.better(best, method.run(context, one_round, part))
    return selector.better(best, _stack(context, trigram, params, stacking) if trigram else None)


def _stack(
    context: TrainingContext, under: Trial, params: AutoParams, progress: Progress
) -> Trial | None:
    folding, learning = progress.split(1, 2)
    # Weights do part of the trigram's work, and break less than its boldest settings do.
    under = ESTIMATORS[under.method].milder(context, under)
    context.clear()
    folds = jackknife(context, under, params.folds, folding)
    if not folds:
        return None
    settings = STACKED.model_copy(update={"seed": params.seed})
    start = context.parent.derive(under.model)
    learner = replace(perceptron.LEARNER, method=f"{under.method}+perceptron")
    stacked = learner.stack(context, start, folds, settings, learning)
    if stacked:
        stacked.params = {under.method: under.params, "perceptron": stacked.params}
        stacked.notes = under.notes
    return stacked


def jackknife(context: TrainingContext, under: Trial, count: int, progress: Progress) -> list[Fold]:
    """Pair each part of the corpus with a trigram made from the other parts.

    A trigram makes almost no errors on its own text, which would leave nothing to learn from.
    """
    places = [fingerprint(sentence) % count for sentence in context.parts.train]
    folds: list[Fold] = []
    parent = context.parent.model
    for fold in progress.over(range(count), "Jackknifing"):
        pairs = zip(context.analyses, places, strict=True)
        others = [analysis for analysis, place in pairs if place != fold]
        own = [e for e in context.examples if fingerprint(e.sentence) % count == fold]
        if own and others:
            sample = Sample(parent.trigram, [analysis.tokens for analysis in others])
            model = parent.with_words({word for analysis in others for word in analysis.new_words})
            trigram = ESTIMATORS[under.method].refit(sample, under)
            converter = context.parent.derive(model.with_trigram(trigram))
            converter.model = model  # Only the tables are used: let the trigram go.
            folds.append((converter, own))
    return folds


METHOD = Method(
    "auto",
    "Tries the other methods, alone and stacked, and keeps what does best on held-out text.",
    "text",
    AutoParams,
    run,
)

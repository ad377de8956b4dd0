"""Tries the methods, stacks the perceptron on the best trigram, and keeps what wins."""

from dataclasses import replace

from pydantic import Field

from app.adapt import boosting, count_merge, interpolation, mdi, msr, perceptron, unsupervised
from app.adapt.data import fingerprint
from app.adapt.judge import Trial
from app.adapt.lists import Fold
from app.adapt.sample import Sample
from app.adapt.workbench import AnyMethod, Method, TunedParams, Workbench
from app.progress import Progress

MAP_METHODS: tuple[AnyMethod, ...] = (interpolation.METHOD, count_merge.METHOD, mdi.METHOD)
LIST_METHODS: tuple[AnyMethod, ...] = (perceptron.METHOD, boosting.METHOD, msr.METHOD)
ESTIMATORS = {m.ESTIMATOR.method: m.ESTIMATOR for m in (interpolation, count_merge, mdi)}
# Smaller steps than when it works alone: less is left to correct.
STACKED = perceptron.PerceptronParams(rounds=1, learning_rate=0.008, max_step=0.08)


class AutoParams(TunedParams):
    folds: int = Field(default=4, ge=2, le=20, description="Parts of the corpus for jackknifing.")


def run(bench: Workbench, params: AutoParams, progress: Progress) -> Trial | None:
    supervised, kana = progress.split(len(bench.parts.train) + 1, len(bench.parts.unlabelled))
    best = _supervised(bench, params, supervised) if bench.analyses else None
    from_kana = unsupervised.UnsupervisedParams(seed=params.seed)
    return unsupervised.adapt_to_kana(bench, best, from_kana, kana)


def _supervised(bench: Workbench, params: AutoParams, progress: Progress) -> Trial | None:
    judge = bench.judge
    if not judge.sentences:  # Nothing to choose by, so take the method that needs least tuning.
        return interpolation.run(bench, interpolation.InterpolationParams(), progress)
    *singly, stacking = progress.split(2, 2, 2, 2, 1, 1, 5)
    best = None
    for method, part in zip(MAP_METHODS, singly, strict=False):
        best = judge.better(best, method.run(bench, method.params(), part))
    if not (judge.by_errors and bench.examples):
        return best
    trigram = best
    for method, part in zip(LIST_METHODS, singly[len(MAP_METHODS) :], strict=True):
        one_round = method.params(seed=params.seed, rounds=1)  # All three share those lists.
        best = judge.better(best, method.run(bench, one_round, part))
    return judge.better(best, _stack(bench, trigram, params, stacking) if trigram else None)


def _stack(bench: Workbench, under: Trial, params: AutoParams, progress: Progress) -> Trial | None:
    folding, learning = progress.split(1, 2)
    # Weights do part of the trigram's work, and break less than its boldest settings do.
    under = ESTIMATORS[under.method].milder(bench, under)
    bench.clear()
    folds = jackknife(bench, under, params.folds, folding)
    if not folds:
        return None
    settings = STACKED.model_copy(update={"seed": params.seed})
    start = bench.parent.derive(under.model)
    learner = replace(perceptron.LEARNER, method=f"{under.method}+perceptron")
    stacked = learner.stack(bench, start, folds, settings, learning)
    if stacked:
        stacked.params = {under.method: under.params, "perceptron": stacked.params}
        stacked.notes = under.notes
    return stacked


def jackknife(bench: Workbench, under: Trial, count: int, progress: Progress) -> list[Fold]:
    """Pair each part of the corpus with a trigram made from the other parts.

    A trigram makes almost no errors on its own text, which would leave nothing to learn from.
    """
    places = [fingerprint(sentence) % count for sentence in bench.parts.train]
    folds: list[Fold] = []
    parent = bench.parent.model
    for fold in progress.over(range(count), "Jackknifing"):
        pairs = zip(bench.analyses, places, strict=True)
        others = [analysis for analysis, place in pairs if place != fold]
        own = [e for e in bench.examples if fingerprint(e.sentence) % count == fold]
        if own and others:
            sample = Sample(parent.trigram, [analysis.tokens for analysis in others])
            model = parent.with_words({word for analysis in others for word in analysis.new_words})
            trigram = ESTIMATORS[under.method].refit(sample, under)
            converter = bench.parent.derive(model.with_trigram(trigram))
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

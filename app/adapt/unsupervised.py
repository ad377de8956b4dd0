"""Adaptation from kana alone (Bacchiani et al., sections 3.1 and 3.2).

The model converts the kana, and its own output is merged in as counts. Labelled text, if there is
any, is merged first, so that it improves those conversions too.
"""

from functools import reduce

import numpy as np
from pydantic import Field

from app.adapt import count_merge
from app.adapt.judge import Trial
from app.adapt.workbench import Method, TunedParams, Workbench
from app.convert.converter import Converter, make_query
from app.convert.decoder import best_paths, sampled_paths
from app.convert.naming import TokenNames
from app.lm.kneser_ney import estimate
from app.lm.mixing import aligned, merge_counts, scaled
from app.lm.trigram import Trigram
from app.progress import Progress

GRID = (1, 5, 20, 80)
UNTUNED = 5


class UnsupervisedParams(TunedParams):
    samples: int = Field(
        default=4,
        ge=0,
        le=32,
        description="Paths drawn from each lattice; 0 takes the best path instead.",
    )
    iterations: int = Field(
        default=2, ge=1, le=10, description="The most times that the kana is converted and counted."
    )
    weight: float | None = Field(
        default=None,
        gt=0,
        le=1e6,
        description="What one count from the kana is worth: the paper's β/α. "
        "Tuned on labelled held-out text if there is any, unless given.",
    )
    self_adapt: bool = Field(
        default=False, description="Also learn from the test corpus's kana (never from its text)."
    )


def run(bench: Workbench, params: UnsupervisedParams, progress: Progress) -> Trial | None:
    first, *rounds = progress.split(*[1] * (params.iterations + 1))
    best = count_merge.ESTIMATOR.tune(bench, {"weight": None}, first) if bench.analyses else None
    return adapt_to_kana(bench, best, params, rounds)


def adapt_to_kana(
    bench: Workbench, best: Trial | None, params: UnsupervisedParams, rounds: list[Progress]
) -> Trial | None:
    """Add the kana's counts to the model of `best`, or to the parent. Gives the better one."""
    judge, readings = bench.judge, _readings(bench, params.self_adapt)
    start = transcriber = best.model if best else bench.parent.model
    tuned = params.weight is None and bool(judge.sentences)
    weights: tuple[float, ...] = GRID if tuned else (params.weight or UNTUNED,)
    rng = np.random.default_rng(params.seed)
    for iteration, progress in enumerate(rounds if readings else [], 1):
        counting, tuning = progress.split(1, 1)
        converter = bench.parent.derive(transcriber)
        heard = _transcribe(converter, readings, params.samples, rng, counting)
        background, domain = aligned(start.trigram, heard)
        before = best
        for weight in tuning.over(weights, "Merging the kana's counts"):
            model = start.with_trigram(merge(background, domain, weight))
            chosen = params.model_dump() | {"weight": weight, "iterations": iteration}
            trial = judge.examine(Trial("unsupervised", "weight", weight, model, chosen))
            best = judge.better(best, trial) if tuned else trial
        if best is None or best is before:
            break
        transcriber, weights = best.model, (best.value,)
    return best


def merge(background: Trigram, domain: Trigram, weight: float) -> Trigram:
    """Equation 24: once the kana outweighs the background, its counts stop growing with it."""
    compensation = max(1.0, domain.size / background.size)
    return merge_counts(background, scaled(domain, weight / compensation))


def _readings(bench: Workbench, self_adapt: bool) -> list[str]:
    test = [sentence.reading for sentence in bench.parts.test if sentence.labelled]
    kana = [sentence.reading for sentence in bench.parts.unlabelled]
    if self_adapt:
        kana += [*{s.reading: None for s in bench.parts.test}.keys() - set(kana)]
    else:
        scored = set(test)
        kana = [reading for reading in kana if reading not in scored]
    return sorted(filter(None, kana))


def _transcribe(
    converter: Converter,
    readings: list[str],
    samples: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Trigram:
    """Equation 22: the mean of the expected counts of each sample of the whole corpus."""
    names, scorer = TokenNames(), converter.scorer
    transcripts: list[list[list[str]]] = [[] for _ in range(max(samples, 1))]
    for reading in progress.over(readings, "Converting the kana"):
        query = make_query(reading)
        paths = (
            sampled_paths(scorer, query, samples, rng) if samples else best_paths(scorer, query, 1)
        )
        names.note(scorer, query.reading, paths)
        for at, transcript in enumerate(transcripts):
            transcript.append([names[key] for key in paths.path(at)["key"].tolist()])
    vocabulary = converter.model.trigram.vocabulary.extended([list(names.values())])
    models = aligned(*(estimate(transcript, vocabulary) for transcript in transcripts))
    return scaled(reduce(merge_counts, models), 1 / len(models))


METHOD = Method(
    "unsupervised",
    "Learns from kana alone, by counting the model's own conversions of it.",
    "readings",
    UnsupervisedParams,
    run,
)

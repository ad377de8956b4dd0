"""Adaptation from kana alone (Bacchiani et al., sections 3.1 and 3.2).

The model converts the kana, and its own output is merged in as counts. Labelled text, if there is
any, is merged first, so that it improves those conversions too.

Counts alone mostly teach the model its own errors, each in its own context. So first its word
frequencies are moved towards those of its output, by MDI: a word that it gets right where the
context is clear then wins where it is not.
"""

from dataclasses import replace
from functools import reduce
from itertools import chain

import numpy as np
from pydantic import Field

from najimi.adaptation.ngram import count_merge, mdi
from najimi.adaptation.ngram.sample import Sample
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, TrainingContext, TunedParams
from najimi.conversion.converter import Converter
from najimi.conversion.model import Model
from najimi.conversion.options import Options
from najimi.conversion.search.decoder import sampled_paths
from najimi.conversion.token_names import TokenNames
from najimi.lm.kneser_ney import estimate
from najimi.lm.mixing import aligned, merge_counts, scaled
from najimi.lm.mixture import Component
from najimi.lm.trigram import Trigram
from najimi.progress import Progress

GRID = (0.3, 3, 30)
UNTUNED = 3

Transcript = list[list[str]]


class UnsupervisedParams(TunedParams):
    samples: int = Field(
        default=0,
        ge=0,
        le=32,
        description="Paths drawn from each lattice; 0 takes the best path instead.",
    )
    iterations: int = Field(
        default=3, ge=1, le=10, description="The times that the kana is converted and counted."
    )
    damping: float = Field(
        default=0.5,
        ge=0,
        le=1,
        description="How far word frequencies move towards the output's. 0 is the paper's method.",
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


def run(context: TrainingContext, params: UnsupervisedParams, progress: Progress) -> Trial | None:
    labelled, kana = progress.split(1, params.iterations)
    best = None
    if context.corpus.analyses:
        best = count_merge.run(context, count_merge.CountMergeParams(), labelled)
    return adapt_to_kana(context, best, params, kana)


def adapt_to_kana(
    context: TrainingContext, best: Trial | None, params: UnsupervisedParams, progress: Progress
) -> Trial | None:
    """Add the kana's counts to the model of `best`, or to the parent. Gives the better one."""
    selector, readings = context.selector, _readings(context, params.self_adapt)
    if not readings:
        return best
    layer = best.layer if best else context.corpus.layer
    start = context.model_with(layer).mixture.flattened()

    def with_trigram(trigram: Trigram) -> Model:
        return context.model_with(replace(layer, component=Component(trigram, 1.0)))

    *rounds, tuning = progress.split(*[1] * (params.iterations + 1))
    rng, transcriber = np.random.default_rng(params.seed), start
    for counting in rounds:
        converter = context.parent.derive(with_trigram(transcriber))
        transcripts = _transcribe(converter, readings, params.samples, rng, counting)
        moved, heard = _learn(start, transcripts, params.damping)
        transcriber = moved if params.damping else merge(moved, heard, params.weight or UNTUNED)
    tuned = params.weight is None and bool(selector.sentences)
    for weight in tuning.over(GRID if tuned else [params.weight or UNTUNED], "Merging the counts"):
        model = with_trigram(merge(moved, heard, weight))
        chosen = params.model_dump() | {"weight": weight}
        trial = selector.evaluate(Trial("unsupervised", "weight", weight, model, chosen))
        best = selector.better(best, trial) if tuned else trial
    return best


def _learn(start: Trigram, transcripts: list[Transcript], damping: float) -> list[Trigram]:
    """The start with its word frequencies moved, and the counts to merge into it."""
    sample = Sample(start, list(chain.from_iterable(transcripts)))
    settings = mdi.MdiParams()
    moved = mdi.combine(sample, 1, damping, settings.discount, settings.normalisation)
    # The kana adds to the corpus's size once, when its counts are merged.
    moved = replace(moved, frequency=sample.background.frequency, size=start.size)
    if len(transcripts) == 1:
        return [moved, sample.domain]
    # Equation 22: the mean of the expected counts of each sample of the whole corpus.
    each = aligned(*(estimate(transcript, moved.vocabulary) for transcript in transcripts))
    return aligned(moved, scaled(reduce(merge_counts, each), 1 / len(each)))


def merge(background: Trigram, domain: Trigram, weight: float) -> Trigram:
    """Equation 24: once the kana outweighs the background, its counts stop growing with it."""
    compensation = max(1.0, domain.size / background.size)
    return merge_counts(background, scaled(domain, weight / compensation))


def _readings(context: TrainingContext, self_adapt: bool) -> list[str]:
    """Kana that is scored later is left out, unless adapting to the test text is the point."""
    parts, kana = context.parts, [sentence.reading for sentence in context.parts.unlabelled]
    scored = {s.reading for s in [*parts.heldout, *parts.test] if s.labelled}
    kana = [reading for reading in kana if reading not in scored]
    if self_adapt:
        kana += {sentence.reading for sentence in parts.test} - set(kana)
    return sorted(filter(None, kana))


def _transcribe(
    converter: Converter,
    readings: list[str],
    samples: int,
    rng: np.random.Generator,
    progress: Progress,
) -> list[Transcript]:
    names = TokenNames()
    transcripts: list[Transcript] = [[] for _ in range(max(samples, 1))]
    for reading in progress.over(readings, "Converting the kana"):
        request = converter.request(reading, Options())
        query, ranker = request.query, request.ranker
        if samples:
            paths = sampled_paths(ranker.scorer, query, samples, rng)
        else:
            paths = ranker.best_paths(query, 1)
        names.note(ranker.scorer, query.reading, paths)
        for at, transcript in enumerate(transcripts):
            transcript.append([names[key] for key in paths.path(at)["key"].tolist()])
    return transcripts


METHOD = Method(
    "unsupervised",
    "Learns from kana alone, by counting the model's own conversions of it.",
    "readings",
    UnsupervisedParams,
    run,
)

"""Text in, packed base model out."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from pathlib import Path

from najimi.adaptation.base_model import (
    context_training,
    context_vectors,
    counting,
    dictionary_costs,
)
from najimi.adaptation.base_model.background import Background, Source, read_background
from najimi.adaptation.base_model.context_vectors import ContextSettings, quantised, train_vectors
from najimi.adaptation.base_model.stages import Stages, key_of
from najimi.conversion.base import write_base
from najimi.conversion.context_model import vectors
from najimi.conversion.context_model.model import ContextModel
from najimi.conversion.model import AddedWords, Model, Scoring
from najimi.conversion.numbers import costs
from najimi.conversion.search.beam import Beam
from najimi.conversion.weights import Weights
from najimi.lm import kneser_ney, pooling, pruning
from najimi.lm.arrayfile import Array
from najimi.progress import Listener, Progress
from najimi.text.numerals import read_numeral

# More would pack within the limit too, but every serving process and every job pays for them.
MAX_NGRAMS = 7_000_000
CONTEXT = ContextSettings()
LEVELS = 7
# Fitted on the dev sets by `benchmarks.base_weights`. Adjustments are learned under the defaults.
SCORING = Scoring(
    dictionary_weight=0.55, unknown_word_log_p=-1.7, katakana_cost=0, katakana_spelling_weight=2.2
)
CONTEXT_WEIGHTS = {
    "content_fit": 0.16,
    "content_misfit": 0.11,
    "content_bag": 0.2,
    "other_fit": 0.07,
    "other_misfit": 0.16,
    "words": -0.04,
    "content_words": 0.22,
    "unknown_words": -0.08,
    "log_frequency": 0.08,
}


def build_base(
    sources: Sequence[Path],
    output: Path,
    progress: Listener | None = None,
    *,
    weights: Mapping[str, float] | None = None,
    work: Path | None = None,
) -> dict[str, int | str]:
    """Build from corpus files, or folders of them. Gives the model's figures.

    `weights` make sources count for less, by their files' names up to the first dot. Finished
    stages are kept in the folder `work`, if there is one, and a later build goes on from them.
    """
    reading, training, adjusting, estimating, packing = Progress(progress).split(12, 8, 4, 1, 1)
    with tempfile.TemporaryDirectory() as scratch:
        stages = Stages(work or Path(scratch))
        background = read_background(sources, weights or {}, stages, reading)
        context_model = _context_model(background, stages, training)
        learned = _adjustments(background, stages, adjusting)
        model = _trigram(background, stages, "trigram", attrgetter("stream"), estimating)
        packing(0, "Packing")
        model = replace(model, weights=learned, scoring=SCORING, context=context_model)
        return write_base(model, output)


def _context_model(background: Background, stages: Stages, progress: Progress) -> ContextModel:
    key = key_of(background.key, CONTEXT, context_vectors, context_training, vectors)
    trained = stages.kept("context", key, lambda: train_vectors(background, CONTEXT, progress))
    return quantised(trained, LEVELS, CONTEXT_WEIGHTS)


def _trigram_key(background: Background) -> str:
    return key_of(background.key, MAX_NGRAMS, counting, kneser_ney, pooling, pruning)


def _trigram(
    background: Background,
    stages: Stages,
    name: str,
    part: Callable[[Source], Array],
    progress: Progress,
) -> Model:
    def estimate() -> Model:
        progress(0, f"Estimating the {name}")
        streams = [*map(part, background.sources)]
        return without_numerals(counting.estimate_model(background, streams, MAX_NGRAMS))

    return stages.kept_model(name, _trigram_key(background), estimate)


def _adjustments(background: Background, stages: Stages, progress: Progress) -> Weights:
    def learn() -> Model:
        estimating, listing = progress.split(1, 4)
        model = _trigram(background, stages, "trial trigram", Source.without_aside, estimating)
        return replace(
            model, weights=dictionary_costs.learn_adjustments(background, model, listing)
        )

    key = key_of(_trigram_key(background), Scoring(), Beam.for_lists(1), costs, dictionary_costs)
    return stages.kept_model("adjustments", key, learn).weights


def without_numerals(model: Model) -> Model:
    """Leave numbers to their rules: as one word, 三百二 swallows the particle に."""
    kept = (e for e in model.words.entries() if read_numeral(e.surface) != e.reading)
    return replace(model, words=AddedWords().plus(kept))

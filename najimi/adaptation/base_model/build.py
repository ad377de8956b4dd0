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
from najimi.adaptation.base_model.listed_words import with_listed_words
from najimi.adaptation.base_model.name_classes import Names, with_name_classes
from najimi.adaptation.base_model.stages import Stages, key_of
from najimi.adaptation.base_model.word_tables import read_word_tables
from najimi.conversion.base import write_base
from najimi.conversion.context_model import vectors
from najimi.conversion.context_model.model import ContextModel
from najimi.conversion.dictionary.lexicon import FAMILY_NAME, GIVEN_NAME, TITLE
from najimi.conversion.model import (
    DICTIONARY_CLASSES,
    DICTIONARY_WORD,
    MEMBERS,
    AddedWords,
    Model,
    Scoring,
)
from najimi.conversion.numbers import costs
from najimi.conversion.numbers.classes import NUMBER_TOKENS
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
    dictionary_weight=0.56, unknown_word_log_p=-1.45, katakana_cost=0, katakana_spelling_weight=2.2
)
# What the background cannot teach, as its digits are typed as digits and it addresses no one. The
# numbers' weights undo the lead that `numbers.costs` gives kanji, so that the trigram picks the
# spelling. They were chosen on the dev sets, and the names' on the tables' tuning part.
ADJUSTMENTS = {
    DICTIONARY_WORD: dict(zip(NUMBER_TOKENS, (1.0, 1.0, -1.0), strict=True)),
    DICTIONARY_CLASSES: {f"{FAMILY_NAME} {TITLE}": 1.0, f"{FAMILY_NAME} {GIVEN_NAME}": 1.0},
}
CONTEXT_WEIGHTS = {
    "content_fit": 0.19,
    "content_misfit": 0.03,
    "content_bag": 0.18,
    "other_fit": 0.1,
    "other_misfit": 0.11,
    "words": -0.08,
    "content_words": 0.17,
    "unknown_words": -0.09,
    "log_frequency": 0.04,
}


def build_base(
    sources: Sequence[Path],
    output: Path,
    progress: Listener | None = None,
    *,
    weights: Mapping[str, float] | None = None,
    work: Path | None = None,
    tables: Path | None = None,
) -> dict[str, int | str]:
    """Build from corpus files, or folders of them. Gives the model's figures.

    `weights` make sources count for less, by their files' names up to the first dot. Finished
    stages are kept in the folder `work`, if there is one, and a later build goes on from them.
    The folder `tables` has names, addresses and terms, as `word_tables` describes.
    """
    reading, training, adjusting, estimating, listing, packing = Progress(progress).split(
        12, 8, 4, 1, 1, 1
    )
    listed = read_word_tables(tables) if tables else None
    with tempfile.TemporaryDirectory() as scratch:
        stages = Stages(work or Path(scratch))
        background = read_background(sources, weights or {}, stages, reading)
        context_model = _context_model(background, stages, training)
        names = with_name_classes(background, listed) if listed else Names(background, {}, [])
        learned = _adjustments(names, stages, adjusting).plus(ADJUSTMENTS)
        model = _trigram(names, stages, "trigram", attrgetter("stream"), estimating)
        weights_with_members = Weights({**model.weights.by_kind, **learned.by_kind})
        model = replace(model, weights=weights_with_members, scoring=SCORING, context=context_model)
        model = with_listed_words(model, listed, listing) if listed else model
        packing(0, "Packing")
        return write_base(model, output)


def _context_model(background: Background, stages: Stages, progress: Progress) -> ContextModel:
    key = key_of(background.key, CONTEXT, context_vectors, context_training, vectors)
    trained = stages.kept("context", key, lambda: train_vectors(background, CONTEXT, progress))
    return quantised(trained, LEVELS, CONTEXT_WEIGHTS)


def _trigram_key(background: Background) -> str:
    return key_of(background.key, MAX_NGRAMS, counting, kneser_ney, pooling, pruning)


def _trigram(
    names: Names, stages: Stages, name: str, part: Callable[[Source], Array], progress: Progress
) -> Model:
    def estimate() -> Model:
        progress(0, f"Estimating the {name}")
        streams = [*map(part, names.background.sources)]
        return without_numerals(counting.estimate_model(names.background, streams, MAX_NGRAMS))

    model = stages.kept_model(name, _trigram_key(names.background), estimate)
    members = {MEMBERS[name]: words for name, words in names.members.items()}
    return replace(model.with_words(names.entries), weights=Weights().plus(members))


def _adjustments(names: Names, stages: Stages, progress: Progress) -> Weights:
    def learn() -> Model:
        estimating, listing = progress.split(1, 4)
        model = _trigram(names, stages, "trial trigram", Source.without_aside, estimating)
        learned = dictionary_costs.learn_adjustments(names.background, model, listing)
        return replace(model, weights=learned)

    trigram = _trigram_key(names.background)
    key = key_of(trigram, names.members, Scoring(), Beam.for_lists(1), costs, dictionary_costs)
    return stages.kept_model("adjustments", key, learn).weights


def without_numerals(model: Model) -> Model:
    """Leave numbers to their rules: as one word, 三百二 swallows the particle に."""
    kept = (e for e in model.words.entries() if read_numeral(e.surface) != e.reading)
    return replace(model, words=AddedWords().plus(kept))

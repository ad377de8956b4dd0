"""Text in, packed base model out."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from najimi.adaptation.base_model.background import read_background
from najimi.adaptation.base_model.corrections import learn_corrections
from najimi.adaptation.base_model.counting import estimate_model
from najimi.conversion.analysis.numerals import read_numeral
from najimi.conversion.base import write_base
from najimi.conversion.model import AddedWords, Model, Scoring
from najimi.progress import Listener, Progress

# More would pack within 40 MB too, but every serving process and every job pays for them.
MAX_NGRAMS = 6_000_000
# Tuned on the dev sets with the corrections in place; those are learned under the defaults.
SCORING = Scoring(unknown_word_log_p=-1.0, katakana_cost=0, katakana_spelling_weight=2.5)


def build_base(
    sources: Sequence[Path], output: Path, progress: Listener | None = None
) -> dict[str, int | str]:
    """Build from corpus files, or folders of them. Gives the model's figures."""
    reading, correcting, estimating, packing = Progress(progress).split(12, 6, 1, 1)
    background = read_background(sources, reading)
    corrections = learn_corrections(background, MAX_NGRAMS, correcting)
    estimating(0, "Estimating the trigram")
    stream = np.concatenate([source.stream for source in background.sources])
    model = estimate_model(background, stream, MAX_NGRAMS)
    packing(0, "Packing")
    model = replace(model, weights=corrections, scoring=SCORING)
    return write_base(without_numerals(model), output)


def without_numerals(model: Model) -> Model:
    """Leave numbers to be spelled digit by digit: as one word, 三百二 swallows the particle に."""
    kept = (e for e in model.words.entries() if read_numeral(e.surface) != e.reading)
    return replace(model, words=AddedWords().plus(kept))

"""Held-out text decides between trials, and between the best of them and no change at all."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from najimi.conversion.analysis.segmentation import analyse
from najimi.conversion.converter import Converter
from najimi.conversion.model import Model
from najimi.evaluation.schema import CurvePoint
from najimi.evaluation.scores import count_changes
from najimi.text.sentence import Sentence

MAX_CHARACTERS = 150_000  # More would slow every trial and hardly ever change the choice.
THREADS = 2


class HeldOutScore(NamedTuple):
    """`gain` is in character errors, or in log likelihood where the text has no readings."""

    gain: float
    standard_error: float
    rer: float | None = None
    error_ratio: float | None = None


@dataclass(eq=False)
class Trial:
    """One model that a method proposes. `params` says how it was made."""

    method: str
    parameter: str
    value: float
    model: Model
    params: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    score: HeldOutScore | None = None
    point: CurvePoint | None = None


class Selector:
    def __init__(
        self, parent: Converter, heldout: Sequence[Sentence], max_error_ratio: float | None = None
    ) -> None:
        labelled = [sentence for sentence in heldout if sentence.labelled]
        self.by_errors = bool(labelled)
        usable = labelled or list(heldout)
        lengths = np.cumsum([len(sentence.reading or sentence.text or "") for sentence in usable])
        self.sentences = usable[: np.searchsorted(lengths, MAX_CHARACTERS) + 1]
        self.parent, self.max_error_ratio = parent, max_error_ratio
        self.curve: list[CurvePoint] = []

    def evaluate(self, trial: Trial, converter: Converter | None = None) -> Trial:
        """Score the trial, if there is held-out text. Pass its converter if one is at hand."""
        if not self.sentences:
            return trial
        trial.score = score = self.score(trial.model, converter)
        if self.by_errors:
            trial.point = CurvePoint(
                method=trial.method,
                parameter=trial.parameter,
                value=trial.value,
                rer=score.rer,
                error_ratio=score.error_ratio,
            )
            self.curve.append(trial.point)
        return trial

    def score(self, model: Model, converter: Converter | None) -> HeldOutScore:
        if self.by_errors:
            return self._by_errors(converter or self.parent.derive(model))
        return self._by_likelihood(model)

    def better(self, best: Trial | None, trial: Trial | None) -> Trial | None:
        """The trial if it is acceptable and beats `best`. With nothing to go by, the later one."""
        if trial is None or trial.score is None:
            return trial or best
        if not self.accepts(trial.score):
            return best
        return (
            trial
            if best is None or best.score is None or trial.score.gain > best.score.gain
            else best
        )

    def accepts(self, score: HeldOutScore) -> bool:
        """A gain smaller than its own standard error is luck, and not worth a new version."""
        if score.gain <= 0 or score.gain < score.standard_error:
            return False
        if self.max_error_ratio is None or not self.by_errors:
            return True
        return score.error_ratio is not None and score.error_ratio <= self.max_error_ratio

    def _by_errors(self, converter: Converter) -> HeldOutScore:
        changes = count_changes(self._before, self._outputs(converter), self.sentences)
        gains = changes.old_errors - changes.new_errors
        return HeldOutScore(
            int(gains.sum()), math.sqrt(gains @ gains), changes.rer, changes.error_ratio
        )

    def _by_likelihood(self, model: Model) -> HeldOutScore:
        # Over one vocabulary, or the parent would be paid <unk>'s whole mass for each new word.
        parent = self.parent.model.trigram.with_vocabulary(model.trigram.vocabulary)
        stream = parent.vocabulary.encode(self._tokens)
        gains = model.trigram.word_scores(stream) - parent.word_scores(stream)
        return HeldOutScore(float(gains.sum()), float(np.linalg.norm(gains)))

    @cached_property
    def _before(self) -> list[str]:
        return self._outputs(self.parent)

    @cached_property
    def _tokens(self) -> list[list[str]]:
        return [analysis.tokens for analysis in analyse(self.sentences)]

    def _outputs(self, converter: Converter) -> list[str]:
        def convert(sentences: Sequence[Sentence]) -> list[str]:
            return [converter.texts(sentence.reading or "")[0] for sentence in sentences]

        size = -(-len(self.sentences) // THREADS)
        shares = [self.sentences[at : at + size] for at in range(0, len(self.sentences), size)]
        with ThreadPoolExecutor(THREADS) as pool:
            return list(chain.from_iterable(pool.map(convert, shares)))

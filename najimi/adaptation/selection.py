"""Held-out text decides between trials, and between the best of them and no change at all."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from najimi.adaptation.scoping import THRESHOLDS, Harm, ScopeTuner
from najimi.conversion.analysis.folded import analyses_of
from najimi.conversion.converter import Converter
from najimi.conversion.layer import Layer
from najimi.conversion.model import Model
from najimi.evaluation.schema import CurvePoint
from najimi.evaluation.scores import count_changes, count_errors
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Sentence
from najimi.threads import in_threads

MAX_CHARACTERS = 150_000  # More would slow every trial and hardly ever change the choice.
# What an error on generated text counts against one on held-out text, character for character.
# That text is aimed at what may break, so real everyday text suffers far less than it does.
HARM_WEIGHT = 0.25
# A new error annoys more than a fixed one pleases, so on held-out text it counts this much more.
NEW_ERROR_WEIGHT = 0.5
ENOUGH_HELD_OUT = 30  # With fewer sentences, a bold setting wins by luck too often.
CLEARLY = 3  # Standard errors. Each night's job tries dozens of settings, and some are lucky.

Outputs = list[str]


class HeldOutScore(NamedTuple):
    """`gain` is in character errors, or in log likelihood where the text has no readings.

    `harm` is what side effects count against it, in the same errors.
    """

    gain: float
    standard_error: float
    rer: float | None = None
    error_ratio: float | None = None
    harm: float = 0.0
    gains: Array | None = None  # Sentence by sentence.

    @property
    def net(self) -> float:
        return self.gain - self.harm


class Incumbent(NamedTuple):
    """How the version that is being replaced was made. A stack's `settings` are by method."""

    method: str
    settings: Mapping[str, Any]

    @classmethod
    def of(cls, method: str, params: Mapping[str, Any]) -> "Incumbent":
        return cls(params.get("chosen", method), params.get("settings", params))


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
    outputs: Outputs | None = None  # With its layer applied, wherever any threshold would apply it.

    @property
    def layer(self) -> Layer:
        return self.model.layers[-1]


class Selector:
    """With a `tuner`, each trial's last layer gets a scope, and is scored within it."""

    def __init__(
        self,
        parent: Converter,
        heldout: Sequence[Sentence],
        max_error_ratio: float | None = None,
        tuner: ScopeTuner | None = None,
        incumbent: Incumbent | None = None,
    ) -> None:
        self.incumbent = incumbent
        labelled = [sentence for sentence in heldout if sentence.labelled]
        self.by_errors = bool(labelled)
        usable = labelled or list(heldout)
        lengths = np.cumsum([len(sentence.reading or sentence.text or "") for sentence in usable])
        self.sentences = usable[: np.searchsorted(lengths, MAX_CHARACTERS) + 1]
        self._converted = self.sentences if labelled else []
        self.parent, self.max_error_ratio, self.tuner = parent, max_error_ratio, tuner
        self.is_tiny = len(self.sentences) < ENOUGH_HELD_OUT
        self.curve: list[CurvePoint] = []

    def evaluate(self, trial: Trial, between: Sequence[Trial | None] = ()) -> Trial:
        """Give the trial its scope and its score, as far as there is text to go by.

        `between` is a milder and a bolder trial of the same kind, where None is the parent. What
        those two convert alike, a setting between them is taken to convert so too.
        """
        outputs, harm = self._convert(trial, between)
        if self.by_errors:
            trial.score = score = self._by_errors(outputs, harm)
            trial.point = CurvePoint(
                method=trial.method,
                parameter=trial.parameter,
                value=trial.value,
                rer=score.rer,
                error_ratio=score.error_ratio,
                broken_share=harm.broken_share if harm else None,
            )
            self.curve.append(trial.point)
        elif self.sentences:
            trial.score = self._by_likelihood(trial.model)
        return trial

    def better(self, best: Trial | None, trial: Trial | None) -> Trial | None:
        """The trial if it is acceptable and beats `best`. With nothing to go by, the later one."""
        if trial is None or trial.score is None:
            return trial or best
        if not self.accepts(trial.score, self._likeness(trial) > 0):
            return best
        if best is None or best.score is None:
            return trial
        if (lead := self._likeness(trial) - self._likeness(best)) and self.by_errors:
            kept, challenger = (trial, best) if lead > 0 else (best, trial)
            return challenger if _is_clearly_better(challenger, kept) else kept
        # A few sentences cannot rank close settings, and the later one learns more of the corpus.
        doubt = best.score.standard_error if self.is_tiny else 0
        return trial if trial.score.net > best.score.net - doubt else best

    def accepts(self, score: HeldOutScore, is_incumbent: bool = False) -> bool:
        """A gain smaller than its own standard error is luck, and not worth a new version.

        A few sentences can show no more than that, so there any gain will do. The method that is
        being served has shown its worth before, and need only not be clearly worse than the parent.
        """
        is_clear = score.net > 0 and score.gain >= score.standard_error
        holds_up = is_incumbent and score.net > -CLEARLY * score.standard_error
        if not (holds_up or (score.gain > 0 if self.is_tiny else is_clear)):
            return False
        if self.max_error_ratio is None or not self.by_errors:
            return True
        return score.error_ratio is not None and score.error_ratio <= self.max_error_ratio

    def _likeness(self, trial: Trial) -> int:
        """To the incumbent: 1 for its method, and 2 for its setting too."""
        if not self.incumbent or trial.method != self.incumbent.method:
            return 0
        settings = self.incumbent.settings
        own = settings.get(trial.method.rpartition("+")[2], settings)
        value = own.get(trial.parameter, sum(own.get(f"{trial.parameter}_by_round", ())))
        return 2 if value == trial.value else 1

    def _convert(
        self, trial: Trial, between: Sequence[Trial | None]
    ) -> tuple[Outputs, Harm | None]:
        """The held-out outputs of the trial as it would be served, and its harm."""
        held, tuner = len(self._converted), self.tuner
        if tuner is None:
            return self._applied(trial, self._converted, np.ones(held, bool), between), None
        evidence = tuner.prepare(trial.layer, self._converted)
        sentences = [*self._converted, *tuner.general]
        outputs = self._applied(trial, sentences, evidence > THRESHOLDS[0], between)
        scope, harm = tuner.choose(evidence[held:], count_errors(outputs[held:], tuner.general))
        layers = *trial.model.layers[:-1], replace(trial.layer, scope=scope)
        trial.model = replace(trial.model, layers=layers)
        applies = evidence[:held] > scope.threshold
        return [outputs[at] if applies[at] else self._before[at] for at in range(held)], harm

    def _applied(
        self,
        trial: Trial,
        sentences: Sequence[Sentence],
        wanted: Array,
        between: Sequence[Trial | None],
    ) -> Outputs:
        """The trial's outputs for the wanted sentences, and the parent's for the rest."""
        outputs = list(self._before)
        if between:
            milder, bolder = ((t.outputs if t else None) or self._before for t in between)
            wanted, outputs = (
                wanted & (np.array(milder, object) != np.array(bolder, object)),
                list(milder),
            )
        if len(chosen := np.flatnonzero(wanted).tolist()):
            converter = self.parent.derive(trial.model)
            texts = in_threads(lambda at: converter.texts(sentences[at].reading or "")[0], chosen)
            for at, text in zip(chosen, texts, strict=True):
                outputs[at] = text
        trial.outputs = outputs
        return outputs

    def _by_errors(self, outputs: Outputs, harm: Harm | None) -> HeldOutScore:
        changes = count_changes(self._before[: len(outputs)], outputs, self.sentences)
        gains = changes.old_errors - changes.new_errors
        lost = HARM_WEIGHT * harm.errors_per_character * changes.characters if harm else 0.0
        lost += NEW_ERROR_WEIGHT * changes.introduced
        spread = math.sqrt(gains @ gains)
        return HeldOutScore(int(gains.sum()), spread, changes.rer, changes.error_ratio, lost, gains)

    def _by_likelihood(self, model: Model) -> HeldOutScore:
        # Or the parent would be paid <unk>'s whole mass for each new word.
        known = self.parent.model.trigram.vocabulary.ids
        new = sum(
            token not in known for token in model.layers[-1].component.trigram.vocabulary.tokens
        )
        after, before = (
            m.mixture.word_scores(self._tokens, new) for m in (model, self.parent.model)
        )
        return HeldOutScore(float((after - before).sum()), float(np.linalg.norm(after - before)))

    @cached_property
    def _before(self) -> Outputs:
        """The parent's outputs for the held-out text, and then for the general text."""
        if self.tuner:
            return self.tuner.parent_outputs([*self._converted, *self.tuner.general])
        return in_threads(lambda s: self.parent.texts(s.reading or "")[0], self._converted)

    @cached_property
    def _tokens(self) -> list[list[str]]:
        analyses = analyses_of(self.sentences, folded=self.parent.folds_numbers)
        return [analysis.tokens for analysis in analyses]


def _is_clearly_better(one: Trial, other: Trial) -> bool:
    if not (one.score and other.score) or one.score.gains is None or other.score.gains is None:
        return False
    differences = one.score.gains - other.score.gains
    lead = min(one.score.gain - other.score.gain, one.score.net - other.score.net)
    return lead > CLEARLY * math.sqrt(differences @ differences)

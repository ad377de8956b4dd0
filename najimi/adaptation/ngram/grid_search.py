"""What the MAP methods share: each replaces the trigram, and has one number to tune."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from najimi.adaptation.ngram.sample import Sample
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import TrainingContext
from najimi.lm.trigram import Trigram
from najimi.progress import Progress


@dataclass(frozen=True)
class Estimator:
    """`combine(sample, **settings)` makes the trigram. `grid` runs from cautious to bold."""

    method: str
    combine: Callable[..., Trigram]
    parameter: str
    grid: tuple[float, ...]
    untuned: float

    def tune(
        self, context: TrainingContext, settings: Mapping[str, Any], progress: Progress
    ) -> Trial | None:
        """A value that the user gave is kept, whatever held-out text says of it."""
        selector, given = context.selector, settings[self.parameter]
        if given is not None or not selector.sentences:
            progress(0, f"Adapting by {self.method}")
            return self._trial(context, settings, self.untuned if given is None else given)
        best, gains = None, []
        for value in progress.over(self.grid, f"Tuning {self.method} on held-out text"):
            trial = self._trial(context, settings, value)
            best = selector.better(best, trial)
            gains.append(trial.score.gain if trial.score else 0)
            if gains[-1] < max(gains):  # The gain rises to one peak, and falls from there.
                break
        return best

    def milder(self, context: TrainingContext, trial: Trial) -> Trial:
        """The trial a third of the way back down the grid."""
        value = self.grid[self.grid.index(trial.value) * 2 // 3]
        return self._trial(context, trial.params, value)

    def refit(self, sample: Sample, trial: Trial) -> Trigram:
        """The trial's settings, applied to other text."""
        return self.combine(sample, **trial.params)

    def _trial(self, context: TrainingContext, settings: Mapping[str, Any], value: float) -> Trial:
        settings = {**settings, self.parameter: value}
        model = context.model.with_trigram(self.combine(context.sample, **settings))
        notes = list(context.sample.domain.notes)
        return context.selector.evaluate(
            Trial(self.method, self.parameter, value, model, settings, notes)
        )

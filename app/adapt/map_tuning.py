"""What the MAP methods share: each replaces the trigram, and has one number to tune."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from app.adapt.judge import Trial
from app.adapt.sample import Sample
from app.adapt.workbench import Workbench
from app.lm.trigram import Trigram
from app.progress import Progress


@dataclass(frozen=True)
class Estimator:
    """`combine(sample, **settings)` makes the trigram. `grid` runs from cautious to bold."""

    method: str
    combine: Callable[..., Trigram]
    parameter: str
    grid: tuple[float, ...]
    untuned: float

    def tune(
        self, bench: Workbench, settings: Mapping[str, Any], progress: Progress
    ) -> Trial | None:
        """A value that the user gave is kept, whatever held-out text says of it."""
        judge, given = bench.judge, settings[self.parameter]
        if given is not None or not judge.sentences:
            progress(0, f"Adapting by {self.method}")
            return self._trial(bench, settings, self.untuned if given is None else given)
        best, gains = None, []
        for value in progress.over(self.grid, f"Tuning {self.method} on held-out text"):
            trial = self._trial(bench, settings, value)
            best = judge.better(best, trial)
            gains.append(trial.mark.gain if trial.mark else 0)
            if gains[-1] < max(gains):  # The gain rises to one peak, and falls from there.
                break
        return best

    def milder(self, bench: Workbench, trial: Trial) -> Trial:
        """The trial a third of the way back down the grid."""
        value = self.grid[self.grid.index(trial.value) * 2 // 3]
        return self._trial(bench, trial.params, value)

    def refit(self, sample: Sample, trial: Trial) -> Trigram:
        """The trial's settings, applied to other text."""
        return self.combine(sample, **trial.params)

    def _trial(self, bench: Workbench, settings: Mapping[str, Any], value: float) -> Trial:
        settings = {**settings, self.parameter: value}
        model = bench.model.with_trigram(self.combine(bench.sample, **settings))
        notes = list(bench.sample.domain.notes)
        return bench.judge.examine(
            Trial(self.method, self.parameter, value, model, settings, notes)
        )

"""What the MAP methods share: each makes a layer's trigram, and has one number to tune."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from najimi.adaptation.corpus import Corpus
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import TrainingContext
from najimi.conversion.layer import Layer
from najimi.lm.mixture import Component
from najimi.progress import Progress

SHARES = (0.02, 0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99)  # A grid for the corpus's share.


@dataclass(frozen=True)
class Estimator:
    """`combine(corpus, **settings)` makes the component. `grid` runs from mild to bold.

    `cautious` is the setting for a corpus too small to tune on.
    """

    method: str
    combine: Callable[..., Component]
    parameter: str
    grid: tuple[float, ...]
    cautious: float

    def tune(
        self, context: TrainingContext, settings: Mapping[str, Any], progress: Progress
    ) -> Trial | None:
        """A value that the user gave is kept, whatever held-out text says of it."""
        selector, given = context.selector, settings[self.parameter]
        if given is not None or not selector.sentences:
            progress(0, f"Adapting by {self.method}")
            value = self.cautious if given is None else given
            return selector.evaluate(self._trial(context, settings, value))
        best, first_point = None, len(selector.curve)
        grid = tuple(value for value in self.grid if value <= self.cautious or not selector.is_tiny)
        trials = self._search(context, settings, grid)
        for _ in progress.over(grid, f"Tuning {self.method} on held-out text"):
            best = selector.better(best, next(trials))
        selector.curve[first_point:] = sorted(selector.curve[first_point:], key=lambda p: p.value)
        return best

    def milder(self, context: TrainingContext, trial: Trial) -> Trial:
        """The trial a third of the way back down the grid, not yet evaluated."""
        value = self.grid[self.grid.index(trial.value) * 2 // 3]
        return self._trial(context, trial.params, value)

    def with_settings(self, context: TrainingContext, settings: Mapping[str, Any]) -> Trial:
        """Not yet evaluated."""
        return self._trial(context, settings, settings[self.parameter])

    def layer(self, corpus: Corpus, settings: Mapping[str, Any]) -> Layer:
        return replace(corpus.layer, component=self.combine(corpus, **settings))

    def _search(
        self, context: TrainingContext, settings: Mapping[str, Any], grid: tuple[float, ...]
    ) -> Iterator[Trial]:
        """Every setting, from mild to bold: on little text, the gain has more than one peak.

        The boldest goes first, and the rest by bisection, so that each converts only the sentences
        on which its two neighbours differ.
        """

        def below(
            milder: Trial | None, values: tuple[float, ...], bolder: Trial
        ) -> Iterator[Trial]:
            if values:
                half = len(values) // 2
                middle = self._trial(context, settings, values[half])
                context.selector.evaluate(middle, (milder, bolder))
                yield from below(milder, values[:half], middle)
                yield middle
                yield from below(middle, values[half + 1 :], bolder)

        boldest = context.selector.evaluate(self._trial(context, settings, grid[-1]))
        yield from below(None, grid[:-1], boldest)
        yield boldest

    def _trial(self, context: TrainingContext, settings: Mapping[str, Any], value: float) -> Trial:
        settings = {**settings, self.parameter: value}
        model = context.model_with(self.layer(context.corpus, settings))
        notes = list(context.corpus.trigram.notes)
        return Trial(self.method, self.parameter, value, model, settings, notes)

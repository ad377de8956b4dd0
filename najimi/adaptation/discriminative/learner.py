"""What the discriminative methods share: rounds of n-best lists, judged in the full lattice.

Weights fitted to fixed lists can promote paths that no list held. So held-out text is converted
for real at each checkpoint, and each round lists candidates again under the weights so far.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from pydantic import Field

from najimi.adaptation.discriminative.nbest_lists import Example, Listing, Lists, generate_lists
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import TrainingContext, TunedParams
from najimi.conversion.converter import MAX_N_BEST
from najimi.conversion.layer import Layer
from najimi.lm.arrayfile import Array
from najimi.progress import Progress

PATIENCE = 2  # Checkpoints without a new best before a round is given up.
LEAST_ROUND_GAIN = 0.02  # Of the gain so far. A round that adds less is the last.


class ListParams(TunedParams):
    n_best: int = Field(
        default=20, ge=2, le=MAX_N_BEST, description="Candidates listed for a sentence."
    )
    rounds: int = Field(
        default=2,
        ge=1,
        le=10,
        description="The most times that the lists are made, under new weights.",
    )
    add_reference: bool = Field(
        default=False,
        description="Put the right answer in any list that lacks it, to be its target. That helps "
        "on regular text such as statutes, and does harm where many answers are out of reach.",
    )

    @property
    def listing(self) -> Listing:
        return Listing(self.n_best, self.add_reference)


P = TypeVar("P", bound=ListParams)
LayerFold = tuple[Layer, Sequence[Example]]  # A layer, and sentences that it has not seen.
Checkpoints = Iterator[tuple[int, Array]]  # Iterations so far, and the weights after them.


@dataclass(frozen=True)
class Learner(Generic[P]):
    method: str
    unit: str
    learn: Callable[[Lists, P], Checkpoints]
    last_checkpoints: int | None = None  # Try only so many on held-out text. None tries all.

    def run(self, context: TrainingContext, params: P, progress: Progress) -> Trial | None:
        return self.stack(context, context.corpus.layer, [], params, progress)

    def stack(
        self,
        context: TrainingContext,
        start: Layer,
        folds: Sequence[LayerFold],
        params: P,
        progress: Progress,
    ) -> Trial | None:
        """Learn weights for `start`, from the lists of `folds` if any are given."""
        best, done = None, [0]
        for part in progress.split(*[1] * params.rounds):
            listing, learning = part.split(2, 1)
            if best is None and not folds:
                lists = context.first_lists(params.listing, listing)
            else:
                weighted = [
                    (context.converter_with(replace(layer, weights=start.weights)), examples)
                    for layer, examples in folds or [(start, context.examples)]
                ]
                lists = generate_lists(weighted, params.listing, listing)
            learning(0, f"Training by {self.method}")
            previous = best
            for trial in self._round(context, start, lists, params, done):
                best = context.selector.better(best, trial)
            if best is None or best is previous or not _worth_another_round(previous, best):
                break
            start, done = best.layer, [*best.params[self.unit + "_by_round"], 0]
        return best

    def _round(
        self, context: TrainingContext, start: Layer, lists: Lists, params: P, done: list[int]
    ) -> Iterator[Trial]:
        gains: list[float] = []
        checkpoints = self.learn(lists, params)
        if self.last_checkpoints:
            checkpoints = iter(
                deque(((n, w.copy()) for n, w in checkpoints), self.last_checkpoints)
            )
        for iterations, weights in checkpoints:
            layer = replace(start, weights=start.weights.plus(lists.named(weights)))
            by_round = [*done[:-1], iterations]
            chosen: dict[str, Any] = {**params.model_dump(), self.unit + "_by_round": by_round}
            trial = Trial(self.method, self.unit, sum(by_round), context.model_with(layer), chosen)
            yield context.selector.evaluate(trial)
            gains.append(trial.score.net if trial.score else 0)
            if max(gains[-PATIENCE:]) < max(gains):
                return


def doubling(first: int, last: int) -> list[int]:
    """Checkpoints that grow apart, as learning slows: first, twice that, and so on, then last."""
    return [*(first << k for k in range(last.bit_length()) if first << k < last), last]


def _worth_another_round(previous: Trial | None, best: Trial) -> bool:
    if best.score is None:
        return False
    before = previous.score.net if previous and previous.score else 0
    return best.score.net > before * (1 + LEAST_ROUND_GAIN)

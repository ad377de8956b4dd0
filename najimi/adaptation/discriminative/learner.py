"""What the discriminative methods share: rounds of n-best lists, judged in the full lattice.

Weights fitted to fixed lists can promote paths that no list held. So held-out text is converted
for real at each checkpoint, and each round lists candidates again under the weights so far.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import Field

from najimi.adaptation.discriminative.nbest_lists import Fold, Listing, Lists, generate_lists
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import TrainingContext, TunedParams
from najimi.conversion.converter import MAX_N_BEST, Converter
from najimi.conversion.weights import Weights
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
Checkpoints = Iterator[tuple[int, Array]]  # Iterations so far, and the weights after them.


@dataclass(frozen=True)
class Learner(Generic[P]):
    method: str
    unit: str
    learn: Callable[[Lists, P], Checkpoints]

    def run(self, context: TrainingContext, params: P, progress: Progress) -> Trial | None:
        return self.stack(context, context.converter, [], params, progress)

    def stack(
        self,
        context: TrainingContext,
        start: Converter,
        folds: Sequence[Fold],
        params: P,
        progress: Progress,
    ) -> Trial | None:
        """Learn weights on top of `start`, from the lists of `folds` if any are given."""
        best, weights, done = None, start.model.weights, [0]
        for part in progress.split(*[1] * params.rounds):
            listing, learning = part.split(1, 1)
            if best is None and not folds:
                lists = context.first_lists(params.listing, listing)
            else:
                lists = _lists(folds or [(start, context.examples)], weights, params, listing)
            learning(0, f"Training by {self.method}")
            previous = best
            for trial in self._round(context, start.with_weights(weights), lists, params, done):
                best = context.selector.better(best, trial)
            if best is None or best is previous or not _worth_another_round(previous, best):
                break
            weights, done = best.model.weights, [*best.params[self.unit + "_by_round"], 0]
        return best

    def _round(
        self, context: TrainingContext, start: Converter, lists: Lists, params: P, done: list[int]
    ) -> Iterator[Trial]:
        gains: list[float] = []
        for iterations, weights in self.learn(lists, params):
            converter = start.with_weights(start.model.weights.plus(lists.named(weights)))
            by_round = [*done[:-1], iterations]
            chosen: dict[str, Any] = {**params.model_dump(), self.unit + "_by_round": by_round}
            trial = Trial(self.method, self.unit, sum(by_round), converter.model, chosen)
            yield context.selector.evaluate(trial, converter)
            gains.append(trial.score.gain if trial.score else 0)
            if max(gains[-PATIENCE:]) < max(gains):
                return


def doubling(first: int, last: int) -> list[int]:
    """Checkpoints that grow apart, as learning slows: first, twice that, and so on, then last."""
    return [*(first << k for k in range(last.bit_length()) if first << k < last), last]


def _lists(
    folds: Sequence[Fold], weights: Weights, params: ListParams, progress: Progress
) -> Lists:
    weighted = [(converter.with_weights(weights), examples) for converter, examples in folds]
    return generate_lists(weighted, params.listing, progress)


def _worth_another_round(previous: Trial | None, best: Trial) -> bool:
    if best.score is None:
        return False
    before = previous.score.gain if previous and previous.score else 0
    return best.score.gain > before * (1 + LEAST_ROUND_GAIN)

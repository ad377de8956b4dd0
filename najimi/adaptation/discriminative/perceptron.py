"""The averaged perceptron (Gao, Suzuki and Yuan, section 4.2.3)."""

from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from najimi.adaptation.discriminative.learner import Checkpoints, Learner, ListParams, doubling
from najimi.adaptation.discriminative.nbest_lists import Lists, Rows
from najimi.adaptation.training_context import Method
from najimi.jit import inlined, kernel
from najimi.lm.arrayfile import Array


class PerceptronParams(ListParams):
    rule: Literal["delta", "collins"] = Field(
        default="delta",
        description="`delta` steps in proportion to the margin that is missing; `collins` always "
        "takes `max_step`.",
    )
    passes: int = Field(
        default=8, ge=1, le=100, description="The most passes over each round's lists."
    )
    margin: float = Field(
        default=10.0,
        ge=0,
        le=40,
        description="How far the target should outscore a worse candidate.",
    )
    learning_rate: float = Field(default=0.012, gt=0, le=10, description="The delta rule's η.")
    max_step: float = Field(
        default=0.15, gt=0, le=10, description="The most that one update moves a weight."
    )


class _Problem(NamedTuple):
    starts: Array
    scores: Array
    errors: Array
    targets: Array
    rows: Rows


class _Rule(NamedTuple):
    is_delta: bool
    margin: float
    learning_rate: float
    max_step: float


def learn(lists: Lists, params: PerceptronParams) -> Checkpoints:
    problem = _Problem(
        lists.starts, lists.scores, lists.errors, lists.targets, Rows.of(lists.matrix)
    )
    rule = _Rule(params.rule == "delta", params.margin, params.learning_rate, params.max_step)
    weights, missed = np.zeros((2, lists.matrix.shape[1]))
    rng, checkpoints = np.random.default_rng(params.seed), doubling(2, params.passes)
    for done in range(params.passes):
        _train(problem, rule, rng.permutation(len(lists)), (weights, missed), done * len(lists))
        if done + 1 in checkpoints:
            # Equation 19: an update made after t samples is missing from t of the averaged terms.
            yield done + 1, weights - missed / ((done + 1) * len(lists))


@kernel
def _train(
    problem: _Problem, rule: _Rule, order: Array, state: tuple[Array, Array], seen: int
) -> None:
    weights, missed = state
    for at in range(len(order)):
        target = problem.targets[order[at]]
        rival, rival_score = _strongest_rival(problem, order[at], weights)
        shortfall = rule.margin - (_score(problem, target, weights) - rival_score)
        if rival < 0 or shortfall < 0:
            continue
        # Equations 15 and 17, with the margin measured from its goal and not from zero.
        step = (
            min(rule.learning_rate * shortfall, rule.max_step) if rule.is_delta else rule.max_step
        )
        for candidate, change in ((target, step), (rival, -step)):
            for cell in range(problem.rows.starts[candidate], problem.rows.starts[candidate + 1]):
                feature, amount = problem.rows.indices[cell], change * problem.rows.values[cell]
                weights[feature] += amount
                missed[feature] += amount * (seen + at)


@inlined
def _strongest_rival(problem: _Problem, index: int, weights: Array) -> tuple[int, float]:
    rival, best = -1, -np.inf
    for candidate in range(problem.starts[index], problem.starts[index + 1]):
        if problem.errors[candidate] > problem.errors[problem.targets[index]]:
            score = _score(problem, candidate, weights)
            if score > best:
                rival, best = candidate, score
    return rival, best


@inlined
def _score(problem: _Problem, candidate: int, weights: Array) -> float:
    score: float = problem.scores[candidate]
    for cell in range(problem.rows.starts[candidate], problem.rows.starts[candidate + 1]):
        score += weights[problem.rows.indices[cell]] * problem.rows.values[cell]
    return score


LEARNER = Learner("perceptron", "passes", learn)
METHOD = Method(
    "perceptron",
    "Learns word and word-pair weights from each sentence that it gets wrong.",
    "labelled",
    PerceptronParams,
    LEARNER.run,
)

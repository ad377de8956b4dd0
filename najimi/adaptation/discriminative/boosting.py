"""Boosting (Gao, Suzuki and Yuan, section 4.2.2, after Collins).

Each pair of a target and a worse rival has the loss exp(-margin) (equation 12). C+ and C- sum the
losses of the pairs in which a feature favours the target, or the rival.
"""

import math
from typing import NamedTuple

import numpy as np
from pydantic import Field

from najimi.adaptation.discriminative.learner import Checkpoints, Learner, ListParams, doubling
from najimi.adaptation.discriminative.nbest_lists import Lists, Rows
from najimi.adaptation.training_context import Method
from najimi.jit import inlined, kernel
from najimi.lm.arrayfile import Array

BLOCK = 256  # Each block of features has a bound on its best, so most need not be looked at.
MAX_HALVINGS = 20
WORST_MARGIN = -4.0  # A hopeless pair counts as this bad, or a few would be the whole loss.
FIRST_CHECKPOINT = 8
FITTED = 0.01  # Below this loss for each list, more steps would only push weights without limit.


class BoostingParams(ListParams):
    iterations: int = Field(
        default=32_000, ge=1, le=1_000_000, description="The most weights updated in each round."
    )
    smoothing: float = Field(default=0.005, gt=0, le=1, description="The ε of equation 13.")
    sharpness: float = Field(
        default=0.3, ge=0.1, le=10, description="Margins are multiplied by this inside the loss."
    )


class Booster(NamedTuple):
    """`favour[f]` is (C+, C-). Weights are in units of the loss's margin."""

    by_pair: Rows
    by_feature: Rows
    losses: Array
    favour: Array
    stuck: Array  # Features whose counts cancel what their signs promise, until their pairs change.
    bounds: Array
    weights: Array

    @classmethod
    def of(cls, lists: Lists, sharpness: float) -> "Booster":
        rivals = np.flatnonzero(lists.is_worse)
        targets = lists.targets[lists.owner[rivals]]
        pairs = lists.matrix[targets] - lists.matrix[rivals]
        margins = sharpness * (lists.scores[targets] - lists.scores[rivals])
        losses, features = np.exp(-np.maximum(margins, WORST_MARGIN)), pairs.shape[1]
        favour = np.stack([(pairs > 0).T @ losses, (pairs < 0).T @ losses], axis=1)
        bounds = np.full(-(-features // BLOCK), np.inf)
        stuck, weights = np.zeros(features, bool), np.zeros(features)
        return cls(Rows.of(pairs), Rows.of(pairs.tocsc()), losses, favour, stuck, bounds, weights)


def learn(lists: Lists, params: BoostingParams) -> Checkpoints:
    booster, done = Booster.of(lists, params.sharpness), 0
    for checkpoint in doubling(max(FIRST_CHECKPOINT, len(lists) // 4), params.iterations):
        done += boost(booster, checkpoint - done, params.smoothing, FITTED * len(lists))
        yield done, booster.weights / params.sharpness
        if done < checkpoint:
            return


@kernel
def boost(booster: Booster, iterations: int, smoothing: float, enough: float) -> int:
    """Gives the iterations made: fewer than asked once the loss is low `enough`, or stuck."""
    loss = 0.0
    for pair_loss in booster.losses:
        loss += pair_loss
    for done in range(iterations):
        feature = _most_promising(booster)
        if feature < 0 or loss < enough:
            return done
        plus, minus = max(booster.favour[feature, 0], 0), max(booster.favour[feature, 1], 0)
        floor = smoothing * loss
        step = 0.5 * math.log((plus + floor) / (minus + floor))  # Equation 13.
        # That is exact for differences of 1. Counts can differ by more, and overshoot.
        halvings = 0
        while _loss_change(booster, feature, step) >= 0 and halvings < MAX_HALVINGS:
            step, halvings = step / 2, halvings + 1
        if halvings < MAX_HALVINGS:
            loss += _update(booster, feature, step)
        else:
            booster.stuck[feature] = True
    return iterations


@inlined
def _promise(booster: Booster, feature: int) -> float:
    plus, minus = max(booster.favour[feature, 0], 0), max(booster.favour[feature, 1], 0)
    return 0.0 if booster.stuck[feature] else abs(math.sqrt(plus) - math.sqrt(minus))


@inlined
def _leader(booster: Booster, block: int) -> tuple[int, float]:
    leader, best = -1, 0.0
    for feature in range(block * BLOCK, min((block + 1) * BLOCK, len(booster.weights))):
        promise = _promise(booster, feature)
        if promise > best:
            leader, best = feature, promise
    return leader, best


@inlined
def _most_promising(booster: Booster) -> int:
    chosen, best = -1, 0.0
    for block in range(len(booster.bounds)):
        if booster.bounds[block] > best:
            leader, booster.bounds[block] = _leader(booster, block)
            if booster.bounds[block] > best:
                chosen, best = leader, booster.bounds[block]
    return chosen


@inlined
def _loss_change(booster: Booster, feature: int, step: float) -> float:
    column, change = booster.by_feature, 0.0
    for cell in range(column.starts[feature], column.starts[feature + 1]):
        change += booster.losses[column.indices[cell]] * math.expm1(-step * column.values[cell])
    return change


@inlined
def _update(booster: Booster, feature: int, step: float) -> float:
    """Move one weight, and correct C+ and C- for the features that share a pair with it."""
    column, rows, total = booster.by_feature, booster.by_pair, 0.0
    booster.weights[feature] += step
    for cell in range(column.starts[feature], column.starts[feature + 1]):
        pair = column.indices[cell]
        change = booster.losses[pair] * math.expm1(-step * column.values[cell])
        booster.losses[pair] += change
        total += change
        for shared in range(rows.starts[pair], rows.starts[pair + 1]):
            other = rows.indices[shared]
            booster.favour[other, 0 if rows.values[shared] > 0 else 1] += change
            booster.stuck[other], block = False, other // BLOCK
            booster.bounds[block] = max(booster.bounds[block], _promise(booster, other))
    return total


LEARNER = Learner("boosting", "iterations", learn)
METHOD = Method(
    "boosting",
    "Picks one word or word pair at a time, and weights it to widen the right answers' margins.",
    "labelled",
    BoostingParams,
    LEARNER.run,
)

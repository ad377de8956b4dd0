"""Minimum sample risk (Gao, Suzuki and Yuan, section 4.2.4 and figure 3)."""

import math

import numpy as np
import scipy
from pydantic import Field

from najimi.adaptation.discriminative.learner import Checkpoints, Learner, ListParams, doubling
from najimi.adaptation.discriminative.line_search import (
    Landscape,
    descend,
    helped_lists,
    search_all,
)
from najimi.adaptation.discriminative.nbest_lists import Lists
from najimi.adaptation.training_context import Method
from najimi.lm.arrayfile import Array
from najimi.threads import in_threads

WINDOW = 1_000  # The paper's N: how many of the most effective features compete for each place.
FIRST_CHECKPOINT = 100
SUBSET = 0.6  # The share of the selected features that each of several runs gets.


class MsrParams(ListParams):
    features: int = Field(
        default=8_000, ge=1, le=200_000, description="The most features selected in each round: K."
    )
    passes: int = Field(default=2, ge=1, le=20, description="Passes over the selected features: T.")
    alpha: float = Field(
        default=0.8,
        ge=0,
        le=1,
        description="In selecting a feature, the weight of its effectiveness against its "
        "correlation with those already selected.",
    )
    runs: int = Field(
        default=8,
        ge=1,
        le=32,
        description="Runs to average, each over a random subset of the features. 1 is the paper's.",
    )
    margin: float = Field(
        default=1.5,
        ge=0,
        le=20,
        description="A worse candidate counts as chosen unless it trails by this much, so that "
        "near misses teach too. 0 is the paper's.",
    )
    max_step: float = Field(
        default=3.0, gt=0, le=20, description="How far one line search may look."
    )


def learn(lists: Lists, params: MsrParams) -> Checkpoints:
    """One run fits each weight to the few sentences that it fixes. A mean of runs breaks less."""
    land, rng = Landscape.of(lists), np.random.default_rng(params.seed)
    land = land._replace(scores=land.scores + params.margin * lists.is_worse)
    selected = select_features(land, params)
    size = len(selected) if params.runs == 1 else math.ceil(SUBSET * len(selected))
    subsets = (selected[np.sort(rng.permutation(len(selected))[:size])] for _ in range(params.runs))
    searches = [np.tile(subset, params.passes) for subset in subsets]
    lands = [land._replace(scores=land.scores.copy()) for _ in searches]
    weights, done = np.zeros((params.runs, lists.matrix.shape[1])), 0
    for checkpoint in doubling(max(FIRST_CHECKPOINT, size // 8), size * params.passes):
        runs = [*zip(lands, (search[done:checkpoint] for search in searches), weights, strict=True)]
        in_threads(lambda run: descend(*run, params.max_step), runs, at_once=1)
        done = checkpoint
        yield done, weights.mean(axis=0)


def select_features(land: Landscape, params: MsrParams) -> Array:
    """Features that lower the risk, best first, preferring those that help other sentences."""
    steps, gains = search_all(land, params.max_step)
    # Among equals, the feature in more candidates is the one more likely to be met again.
    ranked = np.lexsort([-np.diff(land.columns.starts), -gains])
    pool = ranked[: min(np.count_nonzero(gains), params.features + WINDOW)]
    if not len(pool):
        return pool
    effectiveness = gains[pool] / gains[pool[0]]  # Equation 20.
    helped = [helped_lists(land, feature, steps[feature]) for feature in pool]
    return pool[_least_correlated(effectiveness, helped, params)]


def _least_correlated(effectiveness: Array, helped: list[Array], params: MsrParams) -> list[int]:
    sizes = np.array([len(lists) for lists in helped])
    cells = np.repeat(sizes**-0.5, sizes), np.concatenate(helped), np.cumsum([0, *sizes])
    unit_rows = scipy.sparse.csr_array(cells)
    correlation = (unit_rows @ unit_rows.T).tocsr()  # Equation 21.
    merit, overlap = params.alpha * effectiveness, np.zeros(len(helped))
    chosen: list[int] = []
    for k in range(min(params.features, len(helped))):
        window = slice(k + WINDOW)
        penalty = (1 - params.alpha) / max(k, 1) * overlap[window]
        chosen.append(best := int(np.argmax(merit[window] - penalty)))  # Equation 22.
        merit[best] = -np.inf
        row = slice(*correlation.indptr[best : best + 2])
        overlap[correlation.indices[row]] += correlation.data[row]
    return chosen


LEARNER = Learner("msr", "line_searches", learn)
METHOD = Method(
    "msr",
    "Selects a few word and word-pair features, and sets each to make the fewest errors.",
    "labelled",
    MsrParams,
    LEARNER.run,
)

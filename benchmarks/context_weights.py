"""Fits the context model's feature weights on the dev sets, and cross-validates the fit.

    python -m benchmarks.context_weights DATA_FOLDER [--base FOLDER]

The weights that it prints are `CONTEXT_WEIGHTS` in najimi/adaptation/base_model/build.py.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax

from benchmarks.common import DEV_SETS, dev_set, parser, show
from najimi.conversion.base import PACKAGED, read_base
from najimi.conversion.context_model.costs import features_of
from najimi.conversion.context_model.scoring import FEATURE_NAMES
from najimi.conversion.converter import Converter, make_query
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.search.beam import Beam
from najimi.conversion.search.decoder import POOL, best_paths, words_around
from najimi.evaluation.scores import errors_of_each, fold
from najimi.text.sentence import Sentence

FOLDS = 10
SHARPNESS = 1.5  # Of the softmax that makes the error rate smooth enough to descend.
SHRINKAGE = 0.05
ABSENT = -1e6  # The score of the padding after a short list.


class Lists(NamedTuple):
    """By sentence and candidate. `errors` are in per cent of the characters of the whole set."""

    scores: np.ndarray
    features: np.ndarray
    errors: np.ndarray
    sets: np.ndarray

    def only(self, chosen: np.ndarray) -> "Lists":
        return Lists(*(part[chosen] for part in self))

    def rates(self, weights: np.ndarray) -> np.ndarray:
        best = (self.scores + self.features @ weights).argmax(axis=1)
        return np.bincount(self.sets, self.errors[np.arange(len(best)), best], len(DEV_SETS))


def lists_of(converter: Converter, sets: Sequence[list[Sentence]]) -> Lists:
    owners = np.repeat(np.arange(len(sets)), [*map(len, sets)])
    scores, errors = np.full((len(owners), POOL), ABSENT), np.zeros((len(owners), POOL))
    features = np.zeros((len(owners), POOL, len(FEATURE_NAMES)))
    for at, sentence in enumerate(sentence for sentences in sets for sentence in sentences):
        query = make_query(sentence.reading or "", fast=True)
        query = query._replace(beam=Beam.for_pool(len(query.reading)))
        found, steps, _ = paths = best_paths(converter.scorer, query, POOL)
        around, listed = words_around(query.edges), np.s_[at, : len(found)]
        scores[listed] = found["total"] / -COST_PER_NAT
        features[listed] = features_of(converter.scorer.context, around, steps, found)
        errors[listed] = errors_of_each(paths.texts(), sentence)
    sizes = np.array([sum(len(fold(s.text or "")) for s in sentences) for sentences in sets])
    return Lists(scores, features - features[:, :1], 100 * errors / sizes[owners, None], owners)


def fit(lists: Lists) -> np.ndarray:
    """The weights with the lowest expected error rate."""

    def risk(weights: np.ndarray) -> tuple[float, np.ndarray]:
        shares = softmax(SHARPNESS * (lists.scores + lists.features @ weights), axis=1)
        expected = (shares * lists.errors).sum(axis=1, keepdims=True)
        slope = np.tensordot(SHARPNESS * shares * (lists.errors - expected), lists.features)
        return expected.sum() + SHRINKAGE * weights @ weights, slope + 2 * SHRINKAGE * weights

    return minimize(risk, np.zeros(lists.features.shape[2]), jac=True, method="L-BFGS-B").x


def cross_validated(lists: Lists, folds: np.ndarray) -> np.ndarray:
    parts = (folds == part for part in np.unique(folds))
    return sum(lists.only(part).rates(fit(lists.only(~part))) for part in parts)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--base", type=Path, default=PACKAGED, help="an output of build-base")
    arguments = options.parse_args()
    sets = [dev_set(arguments.data, name) for name in DEV_SETS]
    lists = lists_of(Converter(read_base(arguments.base)), sets)
    weights = fit(lists)
    rows = {
        "No weights": lists.rates(0 * weights),
        "Fitted on all": lists.rates(weights),
        f"{FOLDS}-fold": cross_validated(lists, np.arange(len(lists.sets)) % FOLDS),
        "Fitted on the other three sets": cross_validated(lists, lists.sets),
    }
    cells = ([name, *(f"{r:.2f}" for r in (*rates, rates.mean()))] for name, rates in rows.items())
    show(["CER %", *DEV_SETS, "Mean"], cells)
    print(dict(zip(FEATURE_NAMES, weights.round(2).tolist(), strict=True)))


if __name__ == "__main__":
    main()

"""Fits the base's global weights on the dev sets, and cross-validates the fit.

    python -m benchmarks.base_weights DATA_FOLDER [--base FOLDER]

It prints `SCORING` and `CONTEXT_WEIGHTS` for najimi/adaptation/base_model/build.py. The first pass
is fitted alone, since `fast` has nothing else, and the context model's weights on top of it.
Numbers are scored by their value.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax

from benchmarks.by_value import by_value, in_kanji
from benchmarks.common import DEV_SETS, dev_set, parser, show
from najimi.conversion.base import PACKAGED, read_base
from najimi.conversion.characters import KATAKANA
from najimi.conversion.context_model.scoring import FEATURE_NAMES
from najimi.conversion.converter import Converter, make_query
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import string_keys
from najimi.conversion.model import MEMBERS
from najimi.conversion.reranking.context_stage import features_of, words_around
from najimi.conversion.reranking.ranker import POOL
from najimi.conversion.search.beam import Beam
from najimi.conversion.search.costs import ADDED, Edges
from najimi.conversion.search.decoder import Paths, best_paths, with_costs
from najimi.evaluation.scores import errors_of_each
from najimi.text.sentence import Sentence

FOLDS = 10
SHARPNESS = 1.5  # Of the softmax that makes the error rate smooth enough to descend.
SHRINKAGE = 0.05
ABSENT = -1e6  # The score of the padding after a short list.
# The settings of `Scoring` that are fitted, each with the change that counts as a step of one.
SETTINGS = {
    "dictionary_weight": 0.5,
    "unknown_word_log_p": 5,
    "katakana_cost": 5_000,
    "katakana_spelling_weight": 1,
}
FIRST_PASS = np.arange(len(SETTINGS) + len(FEATURE_NAMES)) < len(SETTINGS)


class Lists(NamedTuple):
    """By sentence and candidate. `errors` are in per cent of the characters of the whole set."""

    scores: np.ndarray
    features: np.ndarray
    errors: np.ndarray
    sets: np.ndarray

    def only(self, chosen: np.ndarray) -> "Lists":
        return Lists(*(part[chosen] for part in self))

    def rates(self, weights: np.ndarray, counted: np.ndarray | bool = True) -> np.ndarray:
        best = (self.scores + self.features @ weights).argmax(axis=1)
        return np.bincount(self.sets, counted * self.errors[np.arange(len(best)), best])


def lists_of(converter: Converter, sets: Sequence[list[Sentence]]) -> Lists:
    owners = np.repeat(np.arange(len(sets)), [*map(len, sets)])
    scores, errors = np.full((len(owners), POOL), ABSENT), np.zeros((len(owners), POOL))
    features = np.zeros((len(owners), POOL, len(FIRST_PASS)))
    model = converter.model
    members = (word for kind in MEMBERS.values() for word in model.weights.named(kind))
    known = set(string_keys([*model.trigram.vocabulary.tokens, *members]).tolist())
    for at, sentence in enumerate(sentence for sentences in sets for sentence in sentences):
        query = make_query(sentence.reading or "")
        query = query._replace(beam=Beam.for_pool(len(query.reading), model.has_name_classes))
        found, steps, _ = paths = best_paths(converter.scorer, query, POOL)
        around, listed = words_around(query.edges), np.s_[at, : len(found)]
        scores[listed] = found["total"] / -COST_PER_NAT
        slopes = slopes_of(converter, known, query.edges, paths)
        fits = features_of(converter.model.context.tables, around, steps, found)
        features[listed] = np.hstack([slopes, fits])
        errors[listed] = errors_of_each(list(map(in_kanji, paths.texts())), by_value(sentence))
    sizes = np.array([sum(len(in_kanji(s.text or "")) for s in sentences) for sentences in sets])
    return Lists(scores, features - features[:, :1], 100 * errors / sizes[owners, None], owners)


def slopes_of(converter: Converter, known: set[int], edges: Edges, paths: Paths) -> np.ndarray:
    """What a step in each of SETTINGS adds to each path's score."""
    scoring, scorer, steps = converter.model.scoring, converter.scorer, paths.steps
    unscaled = scorer._replace(tables=scorer.tables._replace(scale=0))
    dictionary = paths.found["total"] - with_costs(unscaled, edges, paths).found["total"]
    is_unknown = np.array([key not in known for key in steps["key"].tolist()])
    is_katakana = (steps["source"] == ADDED) & (steps["word"] == KATAKANA)
    spelling = (steps["cost"] - scoring.katakana_cost) / scoring.katakana_spelling_weight
    per_cost = -scoring.dictionary_weight / COST_PER_NAT * is_katakana
    by_step = scoring.trigram_weight * is_unknown, per_cost, per_cost * spelling
    by_path = np.add.reduceat(by_step, [0, *paths.found["end"][:-1]], axis=1)
    slopes = np.vstack([dictionary / -COST_PER_NAT / scoring.dictionary_weight, by_path])
    return slopes.T * list(SETTINGS.values())


def fit(lists: Lists) -> np.ndarray:
    first = lowest_risk(lists.scores, lists.features[..., FIRST_PASS], lists.errors)
    scores = lists.scores + lists.features[..., FIRST_PASS] @ first
    return np.append(first, lowest_risk(scores, lists.features[..., ~FIRST_PASS], lists.errors))


def lowest_risk(scores: np.ndarray, features: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """The weights with the lowest expected error rate.

    Larger scores alone would lower it, so their scale is fitted too, and then divided out.
    """
    own = np.where(scores == ABSENT, 0, scores - scores[:, :1])
    features = np.dstack([features, own])

    def risk(weights: np.ndarray) -> tuple[float, np.ndarray]:
        shares = softmax(SHARPNESS * (scores + features @ weights), axis=1)
        expected = (shares * errors).sum(axis=1, keepdims=True)
        slope = np.tensordot(SHARPNESS * shares * (errors - expected), features)
        return expected.sum() + SHRINKAGE * weights @ weights, slope + 2 * SHRINKAGE * weights

    *weights, scale = minimize(risk, np.zeros(features.shape[2]), jac=True, method="L-BFGS-B").x
    return np.array(weights) / (1 + scale)


def cross_validated(lists: Lists, folds: np.ndarray) -> np.ndarray:
    parts = (folds == part for part in np.unique(folds))
    return sum(lists.rates(fit(lists.only(~part)), part) for part in parts)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--base", type=Path, default=PACKAGED, help="an output of build-base")
    arguments = options.parse_args()
    sets = [dev_set(arguments.data, name) for name in DEV_SETS]
    model = read_base(arguments.base)
    lists = lists_of(Converter(model), sets)
    weights = fit(lists)
    rows = {
        "The first pass": lists.rates(weights * FIRST_PASS),
        "Fitted on all": lists.rates(weights),
        f"{FOLDS}-fold": cross_validated(lists, np.arange(len(lists.sets)) % FOLDS),
        "Fitted on the other three sets": cross_validated(lists, lists.sets),
    }
    cells = ([name, *(f"{r:.2f}" for r in (*rates, rates.mean()))] for name, rates in rows.items())
    show(["CER %", *DEV_SETS, "Mean"], cells)
    changes = zip(SETTINGS.items(), weights[FIRST_PASS].tolist(), strict=True)
    print({name: round(getattr(model.scoring, name) + by * n, 2) for (name, by), n in changes})
    print(dict(zip(FEATURE_NAMES, weights[~FIRST_PASS].round(2).tolist(), strict=True)))


if __name__ == "__main__":
    main()

import math
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse

from najimi.adaptation.discriminative import boosting, msr, perceptron
from najimi.adaptation.discriminative.line_search import Landscape, line_search
from najimi.adaptation.discriminative.nbest_lists import Example, Listing, Lists, generate_lists
from najimi.conversion.tokens import spell
from najimi.progress import Progress
from najimi.text.sentence import Sentence
from tests.conversion.toy import Toy


def lists_of(*lists):
    """Each candidate is (score, errors, feature counts)."""
    scores, errors, rows = zip(*(c for candidates in lists for c in candidates), strict=True)
    starts = np.cumsum([0, *map(len, lists)])
    matrix = sparse.csr_array(np.array(rows, np.int16))
    return Lists(starts, np.array(scores, float), np.array(errors), matrix)


def random_lists(seed, features=12):
    rng = np.random.default_rng(seed)

    def candidate():
        counts = rng.choice([-1, 0, 0, 0, 0, 0, 1, 2], features)
        return rng.normal(), rng.integers(0, 4), counts

    return lists_of(*([candidate() for _ in range(rng.integers(1, 7))] for _ in range(25)))


ONE_MISTAKE = lists_of([(0, 2, [0, 0]), (-1, 0, [1, -1])])


def test_rows_count_features_against_the_first_candidate():
    toy, reading = Toy(2), "あいうあうい"
    examples = [Example(Sentence(reading, "亜井宇"))]
    lists = generate_lists([(toy.converter, examples)], Listing(12), Progress())
    candidates = toy.converter.convert(reading, 12).candidates

    def features(candidate):
        words = ["<kana>" if w.reading == w.surface else spell(w) for w in candidate.words]
        return Counter([*words, *map(" ".join, pairwise(["<s>", *words, "</s>"]))])

    assert lists.scores.tolist() == [candidate.score for candidate in candidates]
    for row, candidate in zip(lists.matrix.toarray(), candidates, strict=True):
        expected = features(candidate)
        expected.subtract(features(candidates[0]))
        named = {k: v for kind in lists.named(row).values() for k, v in kind.items()}
        assert named == {name: count for name, count in expected.items() if count}


def test_the_target_has_the_fewest_errors_and_then_the_best_score():
    lists = lists_of([(0, 2, [0]), (-3, 1, [0]), (-2, 1, [0])], [(0, 0, [0])])
    assert lists.targets.tolist() == [2, 3]


def test_the_delta_rule_by_hand():
    params = perceptron.PerceptronParams(passes=1, margin=1, learning_rate=0.1, max_step=1)
    ((_, first),) = perceptron.learn(ONE_MISTAKE, params)
    ((_, second),) = perceptron.learn(ONE_MISTAKE, params.model_copy(update={"passes": 2}))
    # The margin is -1, so the step is 0.1 * 2. Then it is -0.6, and the step is 0.16.
    assert first == pytest.approx([0.2, -0.2])
    assert second == pytest.approx([(0.2 + 0.36) / 2, -(0.2 + 0.36) / 2])


def test_collins_rule_by_hand():
    params = perceptron.PerceptronParams(rule="collins", passes=4, margin=0, max_step=0.3)
    *_, (_, weights) = perceptron.learn(ONE_MISTAKE, params)
    # Two steps put the target ahead, and it stays there.
    assert weights[0] == pytest.approx((0.3 + 0.6 + 0.6 + 0.6) / 4)


def test_the_perceptron_depends_only_on_its_seed():
    def weights(seed):
        *_, (_, last) = perceptron.learn(random_lists(0), perceptron.PerceptronParams(seed=seed))
        return last.tolist()

    assert weights(1) == weights(1) != weights(2)


def test_one_boosting_step_by_hand():
    lists = lists_of([(0, 1, [0, 0]), (-1, 0, [1, 0])], [(0, 0, [0, 0]), (-2, 1, [1, 1])])
    params = boosting.BoostingParams(iterations=1, smoothing=0.1, sharpness=1)
    ((_, weights),) = boosting.learn(lists, params)
    plus, minus = math.exp(1), math.exp(-2)
    smoothing = 0.1 * (plus + minus)
    assert weights == pytest.approx([math.log((plus + smoothing) / (minus + smoothing)) / 2, 0])


@pytest.mark.parametrize("seed", range(8))
def test_boosting_picks_the_best_feature_and_its_loss_never_rises(seed):
    lists = random_lists(seed)
    rivals = np.flatnonzero(lists.errors > lists.errors[lists.targets][lists.owner])
    targets = lists.targets[lists.owner[rivals]]
    pairs = (lists.matrix[targets] - lists.matrix[rivals]).toarray()
    booster = boosting.Booster.of(lists, 0.5)

    def losses():
        margins = 0.5 * (lists.scores[targets] - lists.scores[rivals]) + pairs @ booster.weights
        return np.exp(-margins)

    for _ in range(30):
        before, weights = losses(), booster.weights.copy()
        promise = np.abs(np.sqrt(before @ (pairs > 0)) - np.sqrt(before @ (pairs < 0)))
        best = np.where(booster.stuck, 0, promise)
        boosting.boost(booster, 1, 1e-3, 0.0)
        assert losses().sum() <= before.sum()
        assert booster.losses == pytest.approx(losses())
        moved = np.flatnonzero(booster.weights != weights)
        assert booster.stuck[best.argmax()] or best[moved] == pytest.approx([best.max()])


def test_the_line_search_by_hand():
    # The second candidate leads from 1 until the third, twice as steep, passes it at 2.
    lists = lists_of([(0, 3, [0]), (-1, 0, [1]), (-3, 1, [2])])
    assert line_search(Landscape.of(lists), 0, 5.0) == (1.5, 3)
    # The last interval has no end but the cap.
    assert line_search(Landscape.of(ONE_MISTAKE), 0, 5.0) == (3.0, 2)
    assert line_search(Landscape.of(ONE_MISTAKE), 0, 0.5) == (0.0, 0)


@pytest.mark.parametrize("seed", range(8))
def test_the_line_search_equals_brute_force(seed):
    lists, cap = random_lists(seed), 2.0
    land, start = Landscape.of(lists), lists.risk(np.zeros(12))
    for feature, direction in enumerate(np.eye(12)[:4]):
        slopes = lists.matrix @ direction
        a, b = np.nonzero((lists.owner[:, None] == lists.owner) & (slopes[:, None] > slopes))
        crossings = (lists.scores[b] - lists.scores[a]) / (slopes[a] - slopes[b])
        points = np.unique([-cap, cap, *crossings[np.abs(crossings) < cap]])
        least = min(lists.risk(direction * (x + y) / 2) for x, y in pairwise(points))
        step, gain = line_search(land, feature, cap)
        assert lists.risk(direction * step) == start - gain == least


@pytest.mark.parametrize("seed", range(8))
def test_sample_risk_never_rises(seed, monkeypatch):
    monkeypatch.setattr(msr, "doubling", lambda _, last: range(1, last + 1))
    lists = random_lists(seed)
    papers = msr.MsrParams(passes=3, runs=1, margin=0)
    steps = [np.zeros(12), *(w for _, w in msr.learn(lists, papers))]
    risks = [lists.risk(weights) for weights in steps]
    assert risks == sorted(risks, reverse=True)
    assert risks[-1] < risks[0]


@pytest.mark.parametrize(("lead", "learns"), [(1, True), (2, False)])
def test_sample_risk_counts_a_near_miss(lead, learns):
    lists = lists_of([(0, 0, [1]), (-lead, 1, [0])])
    *_, (_, weights) = msr.learn(lists, msr.MsrParams(margin=1.5))
    assert (weights[0] > 0.5) == learns


def test_feature_selection_passes_over_a_feature_that_helps_the_same_sentences():
    twins, lone = [(0, 1, [0, 0, 0]), (-1, 0, [1, 1, 0])], [(0, 1, [0, 0, 0]), (-1, 0, [0, 0, 1])]
    land = Landscape.of(lists_of(*[twins] * 5, *[lone] * 4))
    assert msr.select_features(land, msr.MsrParams(alpha=1)).tolist() == [0, 1, 2]
    assert msr.select_features(land, msr.MsrParams(alpha=0.8)).tolist() == [0, 2, 1]

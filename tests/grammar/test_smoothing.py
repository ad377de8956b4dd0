import numpy as np
import pytest

from najimi.grammar.priors import Prior
from najimi.grammar.smoothing import BUCKETS, Counts, Distribution, Observations


def observations(*rows):
    table = np.array(rows)
    return Observations(table[:, :-2].astype(int), table[:, -2].astype(int), table[:, -1] * 1.0)


def probabilities(distribution, context, outcomes=3):
    features = np.tile(context, (outcomes, 1))
    return distribution.probabilities(features, np.arange(outcomes), 1 / outcomes)


def test_deleted_interpolation_by_hand():
    counts = Counts([observations((7, 1, 0, 3), (7, 2, 1, 1))])
    distribution = Distribution.estimate(counts, [], np.full((2, BUCKETS), 0.25))
    coarse = 0.75 * np.array([3 / 4, 1 / 4, 0]) + 0.25 / 3
    assert probabilities(distribution, [7, 2]) == pytest.approx([0, 0.75, 0] + 0.25 * coarse)
    assert probabilities(distribution, [7, 9]) == pytest.approx(coarse)
    assert probabilities(distribution, [8, 1]) == pytest.approx([1 / 3] * 3)


@pytest.mark.parametrize(
    ("prior", "expected"),
    [
        (Prior("count_merge", 0.2), [(0.2 * 30 + 1) / 12, 0.2 * 10 / 12, 3 / 12]),
        (Prior("interpolation", 0.25), [0.25 * 0.75 + 0.75 * 0.25, 0.25 * 0.25, 0.75 * 0.75]),
    ],
)
def test_the_priors_are_equations_5_and_7(prior, expected):
    background = observations((1, 0, 30), (1, 1, 10), (2, 1, 5))
    domain = observations((1, 0, 1), (1, 2, 3), (3, 2, 2))
    unsmoothed = np.full((1, BUCKETS), 1e-12)
    distribution = Distribution.estimate(Counts([background, domain]), [prior], unsmoothed)
    assert probabilities(distribution, [1]) == pytest.approx(expected)
    assert probabilities(distribution, [2]) == pytest.approx([0, 1, 0], abs=1e-9)
    assert probabilities(distribution, [3]) == pytest.approx([0, 0, 1], abs=1e-9)


def test_em_finds_the_mixture_that_made_the_heldout_events():
    distribution = Distribution.estimate(Counts([observations((1, 0, 2))]), [], None)
    heldout = observations((1, 0, 80_000), (1, 1, 10_000), (1, 2, 10_000))
    fitted = distribution.fitted(heldout, 1 / 3)
    assert probabilities(fitted, [1]) == pytest.approx([0.8, 0.1, 0.1], abs=0.002)


@pytest.mark.parametrize("method", ["count_merge", "interpolation"])
def test_every_context_sums_to_one(method):
    rng = np.random.default_rng(1)
    first, second, heldout = (
        Observations(rng.integers(4, size=(50, 3)), rng.integers(5, size=50), rng.gamma(0.5, 4, 50))
        for _ in range(3)
    )
    distribution = Distribution.estimate(Counts([first, second]), [Prior(method, 0.3)], None)
    fitted = distribution.fitted(heldout, 1 / 5)
    for context in rng.integers(5, size=(50, 3)):
        assert probabilities(fitted, context, 5).sum() == pytest.approx(1)

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.adaptation.ngram import mdi, unsupervised
from najimi.adaptation.ngram.sample import Sample
from najimi.lm.kneser_ney import estimate, estimate_stream
from najimi.lm.mixing import interpolate, merge_counts, scaled
from najimi.lm.mixture import Component, Mixture, by_counts
from najimi.lm.pruning import Pruner
from najimi.lm.vocabulary import numbered
from tests.lm.checks import assert_normalised, corpora, probability

seeded = settings(derandomize=True, deadline=None, max_examples=40)
BACKGROUND = [["a", "b"], ["a", "b"], ["b", "a"]]
DOMAIN = [["a", "a"]]


@pytest.fixture
def sample():
    return Sample(estimate(BACKGROUND), DOMAIN)


def test_interpolation_by_hand(sample):
    # P(a | <s> a) is 7/96 in the background. In the domain, P(a) = (2 - 1) / 3 + 1/8 = 11/24,
    # P(a | a) = 1/4 + 11/48 = 23/48, and P(a | <s> a) = 1/2 + 23/96 = 71/96.
    mixed = interpolate(sample.background, sample.domain, 0.25)
    assert probability(mixed, "<s>", "a", "a") == pytest.approx(0.75 * 7 / 96 + 0.25 * 71 / 96)


def test_count_merging_by_hand(sample):
    # The history "<s> a" occurs twice in the background and once, weighted 6, in the domain.
    merged = merge_counts(sample.background, scaled(sample.domain, 6))
    assert probability(merged, "<s>", "a", "a") == pytest.approx((2 * 7 / 96 + 6 * 71 / 96) / 8)
    assert merged.size == 9 + 6 * 3
    # "<s> b" is not in the domain, so it keeps the background's probability.
    before = probability(sample.parent, "<s>", "b", "a")
    assert probability(merged, "<s>", "b", "a") == pytest.approx(before)


def test_mdi_expectations_are_sums_over_all_histories(sample):
    model, tokens = sample.background, sample.background.vocabulary.tokens
    histories = [h for s in BACKGROUND for h in [("<s>",), *itertools.pairwise(["<s>", *s])]]
    for word in ("a", "b", "</s>"):
        expected = np.mean([probability(model, *history, word) for history in histories])
        assert mdi.expectations(model, 0)[tokens.index(word)] == pytest.approx(expected)


def test_one_mdi_pass_is_equation_2(sample):
    model, words = sample.background, ["<unk>", "</s>", "a", "b"]
    expectation = dict(zip(model.vocabulary.tokens, mdi.expectations(model, 0), strict=True))
    targets = {"a": (2 - 0.5) / 3, "</s>": (1 - 0.5) / 3}
    factor = {w: (targets[w] / expectation[w]) ** 0.5 if w in targets else 1 for w in words}
    adapted = mdi.combine(sample, order=1, damping=0.5, discount=0.5, normalisation="full")
    for history in [("<s>", "a"), ("b", "b"), ("a",)]:
        weights = {word: probability(model, *history, word) * factor[word] for word in words}
        for word in words:
            expected = weights[word] / sum(weights.values())
            assert probability(adapted, *history, word) == pytest.approx(expected, rel=1e-5)


def test_mdi_lowers_a_word_that_the_corpus_lacks_by_how_often_it_was_expected():
    background = [["a", "b"], ["a", "b"], ["b", "a"], ["a", "c"]] + [["a", "b"]] * 20
    sample = Sample(estimate(background), [["a", "a", "a", "a", "a"]])

    def odds(word, **options):
        model = mdi.combine(sample, 1, damping=1, discount=0.5, normalisation="full", **options)
        return probability(model, "a", word) / probability(model, "a", "c")

    tokens = sample.background.vocabulary.tokens
    expected = dict(zip(tokens, 6 * mdi.expectations(sample.background, 0), strict=True))
    assert expected["b"] > 0.5 > expected["c"]
    assert odds("b", absences=True) == pytest.approx(odds("b") * 0.5 / expected["b"], rel=1e-5)
    assert odds("a", absences=True) == pytest.approx(odds("a"), rel=1e-5)


def test_mdi_leaves_absent_words_no_more_than_was_discounted():
    background = [[word] for word in "abcdefghijklmnopqrst"]
    sample = Sample(estimate(background), [["a"]] * 10)
    model = mdi.combine(sample, 2, damping=1, discount=0.5, normalisation="full", absences=True)
    assert probability(model, "<s>", "a") == pytest.approx(9.5 / 10, abs=0.001)


def test_mdi_can_keep_the_listed_mass_of_known_histories(sample):
    adapted = mdi.combine(sample, order=3, damping=1, discount=0.5, normalisation="listed_mass")
    listed = probability(adapted, "<s>", "a", "a") + probability(adapted, "<s>", "a", "b")
    assert listed == pytest.approx(probability(sample.parent, "<s>", "a", "b"))


def test_unlabelled_counts_never_swamp_the_background(sample):
    def merged(size):
        domain = scaled(sample.domain, size / sample.domain.size)
        return probability(unsupervised.merge(sample.background, domain, 1), "<s>", "a", "a")

    assert merged(3) < merged(9) == pytest.approx(merged(9_000))


@seeded
@given(corpora, corpora, st.floats(0, 1), st.integers(1, 3), st.booleans(), st.integers(0, 60))
def test_every_method_stays_normalised_on_any_parent(background, domain, value, order, full, kept):
    pruner = Pruner(estimate(background))
    sample = Sample(pruner.prune(pruner.threshold_for_ngrams(kept)), domain)
    parent = sample.parent
    own = estimate_stream(*numbered(domain), others=len(parent.vocabulary))
    for component in (Component(own, 0.999 * value), by_counts(own, parent, 1000**value)):
        assert_normalised(Mixture(parent, [component]).flattened())
    for discount, absences in ((0.7, False), (0.7, True), (0, True)):
        normalisation = "full" if full else "listed_mass"
        assert_normalised(mdi.combine(sample, order, value, discount, normalisation, absences))

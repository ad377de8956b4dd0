import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.errors import DamagedFileError, InputError
from najimi.lm.arrayfile import ArrayFile
from najimi.lm.kneser_ney import discounts, estimate
from najimi.lm.mixing import aligned, interpolate, merge_counts, scaled
from najimi.lm.ngrams import pack
from najimi.lm.pruning import Pruner
from najimi.lm.storage import FORMAT, compact, expand, find_fault, open_trigram, save_trigram
from tests.lm.checks import assert_normalised, corpora, probability

seeded = settings(derandomize=True, deadline=None, max_examples=60)
TINY = [["a", "b"], ["a", "b"], ["b", "a"]]


def zipf_corpus(seed, sentences=400):
    rng = random.Random(seed)
    words = [f"w{k}" for k in range(60)]
    weights = [1 / (k + 1) ** 1.5 for k in range(60)]
    return [rng.choices(words, weights, k=rng.randint(1, 9)) for _ in range(sentences)]


def test_a_model_worked_out_on_paper():
    model = estimate(TINY)
    # a, b and </s> each follow two distinct words: (2 - 1) / 6, plus a quarter of the freed 3 / 6.
    unigram = 1 / 6 + 1 / 8
    assert probability(model, "a") == pytest.approx(unigram)
    assert probability(model, "<unk>") == pytest.approx(1 / 8)
    # "a b" and "a </s>" each follow one word: (1 - 0.5) / 2, and half of the mass is freed.
    bigram = 1 / 4 + unigram / 2
    assert probability(model, "a", "b") == pytest.approx(bigram)
    # "<s> a b" occurs twice and alone: (2 - 1) / 2.
    assert probability(model, "<s>", "a", "b") == pytest.approx(1 / 2 + bigram / 2)
    assert probability(model, "<s>", "a", "a") == pytest.approx(unigram / 4)


def test_the_model_keeps_true_frequencies():
    model = estimate(TINY)
    a, b = model.vocabulary.ids["a"], model.vocabulary.ids["b"]
    row = np.searchsorted(model.ngrams.keys[1], pack(np.array([a]), np.array([b])))
    assert (model.size, model.frequency[0][a], model.frequency[1][row]) == (9, 3, 2)


def test_discounts_follow_the_counts_of_counts():
    adjusted = np.repeat([1, 2, 3, 4], [8, 4, 2, 1])
    assert discounts(adjusted) == pytest.approx((0.5, 1.25, 2.0))


@pytest.mark.parametrize("sentences", [TINY, [["one", "sentence"]] * 1000, [[]]])
def test_small_or_repeated_text_falls_back_and_says_so(sentences):
    model = estimate(sentences)
    assert "fallback discounts" in model.notes[0]
    assert_normalised(model)


def test_no_text_is_an_error():
    with pytest.raises(InputError, match="no sentence"):
        estimate([])


def test_a_literal_sentence_edge_is_an_unknown_word():
    assert estimate([["a", "</s>", "<s>", "b"]]).size == 5


@seeded
@given(corpora)
def test_every_history_sums_to_one(sentences):
    assert_normalised(estimate(sentences))


@seeded
@given(corpora, corpora, st.floats(0, 1), st.floats(0.01, 1000))
def test_mixtures_sum_to_one_at_any_weight(background, domain, share, factor):
    parent = estimate(background)
    first, second = aligned(parent, estimate(domain, parent.vocabulary.extended(domain)))
    assert_normalised(first)
    assert_normalised(interpolate(first, second, share))
    assert_normalised(merge_counts(first, scaled(second, factor)))


@seeded
@given(corpora, st.integers(0, 30))
def test_pruning_meets_its_size_and_stays_normalised(sentences, most):
    pruner = Pruner(estimate(sentences))
    pruned = pruner.prune(pruner.threshold_for_ngrams(most))
    assert sum(pruned.counts[1:]) <= most
    assert find_fault(pruned) is None
    assert_normalised(pruned)


def test_pruning_ranks_by_relative_entropy():
    model = estimate(TINY)
    ids = [np.array([model.vocabulary.ids[token]]) for token in ("<s>", "a", "b")]
    row = np.searchsorted(model.ngrams.keys[2], pack(*ids))
    p, backed_off = probability(model, "<s>", "a", "b"), probability(model, "a", "b") / 2
    expected = 2 / 9 * p * math.log(p / backed_off)
    assert Pruner(model).trigram_worth[row] == pytest.approx(expected)


def test_listing_more_ngrams_changes_no_probability():
    first = estimate(zipf_corpus(1))
    listed, _ = aligned(first, estimate(zipf_corpus(2), first.vocabulary))
    assert listed.counts > first.counts
    keys = pack(*np.array(list(itertools.product(range(12), repeat=3))).T)
    assert listed.lookup(keys, 2) == pytest.approx(first.lookup(keys, 2), abs=1e-4)


def test_a_saved_model_scores_the_same_and_is_named_by_its_content(tmp_path):
    model = estimate(zipf_corpus(3))
    path = save_trigram(model, tmp_path)
    assert path == save_trigram(estimate(zipf_corpus(3)), tmp_path)
    opened = open_trigram(path)
    assert opened.score(["w1", "w0", "new"]) == model.score(["w1", "w0", "new"])
    assert (opened.size, opened.notes) == (model.size, model.notes)
    assert scaled(opened, 2).path is None


@seeded
@given(corpora)
def test_the_compact_form_keeps_every_ngram_and_nearly_every_value(sentences):
    model = estimate(sentences)
    restored = expand(compact(model))
    for level in range(3):
        assert np.array_equal(restored.ngrams.keys[level], model.ngrams.keys[level])
        assert restored.log_p[level] == pytest.approx(model.log_p[level], abs=0.15)
    assert np.array_equal(restored.frequency[1], model.frequency[1])
    assert_normalised(restored)


def test_a_later_format_version_is_refused_by_number(tmp_path):
    path = ArrayFile(FORMAT._replace(version=99), {}, {}).save(tmp_path)
    with pytest.raises(DamagedFileError, match="format version 99"):
        open_trigram(path)


def test_a_truncated_file_is_reported(tmp_path):
    path = save_trigram(estimate(TINY), tmp_path)
    content = path.read_bytes()
    for length in range(0, len(content), 37):
        (tmp_path / "cut").write_bytes(content[:length])
        with pytest.raises(DamagedFileError, match="Restore it"):
            open_trigram(tmp_path / "cut")

import math
from collections import Counter

import pytest

from najimi.evaluation.entropy import cross_entropy, perplexities
from najimi.evaluation.sampling import sample_corpus, sample_model
from najimi.lm.generation import MAX_SENTENCE_WORDS
from najimi.lm.kneser_ney import estimate
from najimi.lm.mixture import Component, Mixture
from najimi.text.sentence import Sentence

TEXT = [line.split() for line in ("a b c", "a b", "b c a", "c", "a b c", "b b")]


def test_sentences_are_drawn_as_often_as_the_model_says():
    model = estimate(TEXT)
    drawn = Counter(map(tuple, sample_model(model, 150_000)))
    for sentence in [(), ("c",), ("a", "b"), ("a", "b", "c"), ("c", "a"), ("a", "c"), ("<unk>",)]:
        expected = drawn.total() * math.exp(model.score(sentence))
        assert abs(drawn[sentence] - expected) < 4 * math.sqrt(expected), sentence


def test_a_model_that_never_ends_a_sentence_is_cut_off():
    sentences = sample_model(estimate([["a"] * 50_000]), 1000)
    assert max(map(len, sentences)) == MAX_SENTENCE_WORDS


def test_a_corpus_sample_ignores_order_repeats_and_kana_only_rows():
    sentences = [Sentence(None, f"文{n}") for n in range(100)]
    sample = sample_corpus(sentences, 10)
    assert len(set(sample)) == 10
    assert sample_corpus([Sentence("かな", None), *sentences[::-1] * 3], 10) == sample


def test_cross_entropy_is_bits_a_word_with_the_end():
    model = estimate(TEXT)
    bits = -model.score(["a", "new"]) / math.log(2)
    assert cross_entropy(model, [["a", "new"]]) == pytest.approx(bits / 3)
    assert cross_entropy(model, [["a", "new"]], missing=7) == pytest.approx((bits + 3) / 3)


def test_knowing_fewer_words_does_not_lower_perplexity():
    text = [[f"w{n}", f"w{n + 1}"] for n in range(200)]
    test = [[f"w{n + 7}", f"w{n}"] for n in range(100)]
    ignorant, informed = estimate(TEXT), estimate(text)
    assert ignorant.perplexity(test) < informed.perplexity(test)
    fair_ignorant, fair_informed = perplexities([ignorant, informed], test)
    assert fair_ignorant > fair_informed


def test_a_mixture_is_sampled_by_its_shares_without_being_flattened():
    static, own = estimate([["a", "b"]] * 200), estimate([["a", "c"]] * 200)
    drawn = sample_model(Mixture(static, [Component(own, 0.3)]), 9_000)
    seconds = Counter(sentence[1] for sentence in drawn if sentence[:1] == ["a"] and sentence[1:])
    assert seconds["c"] / seconds.total() == pytest.approx(0.3, abs=0.04)

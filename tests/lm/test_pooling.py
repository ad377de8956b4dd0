import numpy as np
import pytest

from najimi.lm.kneser_ney import estimate, estimate_counts
from najimi.lm.pooling import pooled
from najimi.lm.vocabulary import Vocabulary

VOCABULARY = Vocabulary.of("abcxy")


def model_of(texts, damping=1.0):
    streams = [(VOCABULARY.encode(sentences), weight) for sentences, weight in texts]
    return estimate_counts(pooled(streams, len(VOCABULARY), damping), VOCABULARY)


def test_texts_of_full_weight_count_as_one_text():
    first, second = ["abc", "abx", "ca"], ["abc", "yy", "a"]
    model, expected = model_of([(first, 1), (second, 1)]), estimate(first + second, VOCABULARY)
    assert model.size == expected.size
    for own, plain in zip(model.log_p, expected.log_p, strict=True):
        assert own == pytest.approx(plain, abs=1e-5)


def test_a_lighter_text_loses_though_it_is_longer_and_histories_still_sum_to_one():
    for weight, winner, loser in ((1, "abx", "abc"), (0.1, "abc", "abx")):
        model = model_of([(["abc"] * 4, 1), (["abx"] * 8, weight)])
        assert model.score(winner) > model.score(loser)
        assert np.allclose(np.concatenate(model.log_p), np.concatenate(model.renormalised().log_p))


def test_damping_prefers_what_texts_share_to_what_one_repeats():
    texts = [(["abx"] * 16, 1), *[(["abc"] * 4, 1)] * 3]
    plain, damped = model_of(texts), model_of(texts, 0.5)
    assert plain.score("abx") > plain.score("abc")
    assert damped.score("abx") < damped.score("abc")

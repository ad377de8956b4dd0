from collections import Counter

import numpy as np
import pytest

from najimi.lm.generation import Sampler
from najimi.lm.kneser_ney import estimate
from najimi.lm.vocabulary import START
from tests.lm.checks import probability

DRAWS = 20_000
TEXT = [[f"w{(line * step) % 11}" for step in range(1, 6)] for line in range(30)]


@pytest.mark.parametrize("history", [("<s>", "w1"), ("w2", "w4"), ("w4", "w4")])
def test_following_words_come_as_often_as_the_model_says(history):
    model = estimate(TEXT)
    tokens = model.vocabulary.tokens
    drawn = Sampler(model, 0).following(*(np.full(DRAWS, tokens.index(word)) for word in history))
    for index, count in enumerate(np.bincount(drawn, minlength=len(tokens))):
        expected = 0 if index == START else probability(model, *history, tokens[index])
        assert count / DRAWS == pytest.approx(expected, abs=0.012)


def test_preceding_words_come_as_often_as_they_stood_there():
    model = estimate([["a", "x"]] * 3 + [["b", "x"], ["c", "y"]])
    tokens = model.vocabulary.tokens
    words = model.vocabulary.ids_of(["x", "y", "<unk>"] * DRAWS)
    pairs = Counter(zip(Sampler(model, 0).preceding(words), words, strict=True))
    shares = {(tokens[a], tokens[b]): count / DRAWS for (a, b), count in pairs.items()}
    expected = {("a", "x"): 0.75, ("b", "x"): 0.25, ("c", "y"): 1, ("<s>", "<unk>"): 1}
    assert shares == pytest.approx(expected, abs=0.012)


def test_a_word_before_a_pair_heeds_both_of_its_words():
    model = estimate([["a", "x", "y"]] * 30 + [["b", "x", "y"]] * 10 + [["c", "x", "z"]] * 40)
    tokens = model.vocabulary.tokens
    drawn = Sampler(model, 0).preceding_pairs(*(np.full(DRAWS, tokens.index(w)) for w in "xy"))
    shares = [np.mean(drawn == tokens.index(word)) for word in "abc"]
    assert shares == pytest.approx([0.75, 0.25, 0], abs=0.04)

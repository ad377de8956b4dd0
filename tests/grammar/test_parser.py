import math
import random
from functools import cache
from itertools import product

import nltk
import numpy as np
import pytest

from najimi import InputError, grammar
from najimi.grammar import MAX_WORDS, Tree, parser
from najimi.grammar.earley import Beam
from najimi.grammar.parser import Parser
from tests.grammar.toy import random_tree, treebank, trees

NO_BEAM = Beam(threshold=200.0, width=10**9)


def every_tree(words, phrases, tags, most_phrases):
    @cache
    def nodes(start, end, size):
        """Those with exactly `size` phrases."""
        if not size:
            return [Tree(tag, word=words[start]) for tag in tags if end == start + 1]
        return [Tree(label, row) for row in rows(start, end, size - 1) for label in phrases]

    @cache
    def rows(start, end, size):
        if start == end:
            return [] if size else [()]
        return [
            (first, *rest)
            for middle, used in product(range(start + 1, end + 1), range(size + 1))
            for rest in rows(middle, end, size - used)
            for first in nodes(start, middle, used)
        ]

    return [tree for size in range(1, most_phrases + 1) for tree in nodes(0, len(words), size)]


@pytest.mark.parametrize(
    ("seed", "phrases", "tags", "sentence", "most_phrases"),
    [
        (1, "AB", "xy", "a", 5),
        (2, "AB", "x", "b a", 3),
        (3, "A", "xy", "a new", 4),
        (4, "A", "x", "c a b a", 3),
        (5, "AB", "xy", "b b c", 2),
    ],
)
@pytest.mark.parametrize("head_final", [True, False])
def test_the_n_best_are_those_of_brute_force(
    seed, phrases, tags, sentence, most_phrases, head_final, monkeypatch
):
    """Unary cycles make the trees endless, so the two lists are compared on the smaller trees."""
    monkeypatch.setattr("najimi.grammar.training.is_head_final", lambda _: head_final)
    rng, words = random.Random(seed), sentence.split()
    trained = grammar.train([random_tree(rng, phrases, tags, "abc") for _ in range(60)])
    scores = {t: trained.log_probability(t) for t in every_tree(words, phrases, tags, most_phrases)}
    parses = Parser(trained.model, head_final, NO_BEAM).parse(words, 60)

    found = dict(parses)
    assert len(found) == 60
    assert list(found.values()) == pytest.approx(sorted(found.values(), reverse=True))
    for tree, score in parses:
        assert score == pytest.approx(scores.get(tree) or trained.log_probability(tree))
    better = {tree for tree, score in scores.items() if score > parses[-1].log_probability + 1e-9}
    assert len(better) >= 5 and better <= found.keys()
    assert trained.parse(words)[0].log_probability == pytest.approx(parses[0].log_probability)


def test_all_trees_together_have_a_probability_of_one():
    """But for what smoothing keeps for larger trees and other words."""
    trained = grammar.train(["(A (x a))", "(A (x a) (y b))", "(A (A (y b)) (x a))"] * 100)
    sentences = [words for length in (1, 2) for words in product("ab", repeat=length)]
    small = [tree for words in sentences for tree in every_tree(words, "A", "xy", 2)]
    assert 0.9 < sum(math.exp(trained.log_probability(tree)) for tree in small) < 1


def test_unseen_sentences_get_their_trees_and_unknown_words_their_tags(background):
    for gold in trees(treebank(30, seed=4)):
        assert background.parse(gold.words)[0].tree == gold
    assert str(background.parse("課長 の 鞄 を 捨てる 。")[0].tree) == (
        "(IP (PP (NP (PP (NP (N 課長)) (P の)) (N 鞄)) (P を)) (VB 捨てる) (PU 。))"
    )


def test_spelling_alone_tags_a_new_word_in_a_head_initial_language():
    verbs, nouns = ["walking", "eating", "reading"], ["nation", "station", "motion"]
    english = [f"(S (V like) (XP (V {word})))" for word in verbs]
    english += [f"(S (V like) (XP (N {word})))" for word in nouns]
    trained = grammar.train(english)
    assert not trained.head_final
    assert "(V singing)" in str(trained.parse("like singing")[0].tree)
    assert "(N fiction)" in str(trained.parse("like fiction")[0].tree)


def test_the_head_word_decides_an_attachment():
    """Both have the same tags in the same order."""
    low = "(IP (NP (PP (N 猫) (P の)) (N 写真)) (VB 見る))"
    high = "(IP (PP (N 猫) (P が)) (NP (N 写真)) (VB 見る))"
    trained = grammar.train([low, high] * 24)
    assert [str(trained.parse(f"猫 {p} 写真 見る")[0].tree) for p in "のが"] == [low, high]


@pytest.mark.parametrize(
    "sentence", ["。", "を を を を", "f(x) ( ) :-) \\ a\\", "* 𠮷 😀 ID", "長" * 5000 + " 。"]
)
def test_any_words_get_trees_that_nltk_reads(background, sentence):
    words = sentence.replace("(", "-LRB-").replace(")", "-RRB-").split()
    parses = background.parse(sentence, 3)
    assert len({tree for tree, _ in parses}) == 3
    assert parses[0].log_probability >= background.parse(sentence)[0].log_probability - 1e-9
    for tree, score in parses:
        assert nltk.Tree.fromstring(str(tree)).leaves() == words
        assert -np.inf < score < 0


@pytest.mark.parametrize("length", [MAX_WORDS, MAX_WORDS + 1, 3 * MAX_WORDS + 7])
def test_a_sentence_of_any_length_gets_a_tree(background, length):
    words = (["猫", "の", "写真", "を"] * length)[:length]
    tree, score = background.parse(words)[0]
    assert nltk.Tree.fromstring(str(tree)).leaves() == words
    assert score == pytest.approx(background.log_probability(tree))


def test_a_full_chart_and_the_narrowest_beam_lose_no_sentence(background, monkeypatch):
    words = ["猫", "の", "の", "見る", "を"]
    expected = background.parse(words, 5)
    monkeypatch.setattr(parser, "EDGES_PER_WORD", 1)
    assert background.parse(words, 5) == expected
    assert Parser(background.model, True, Beam(0.0, 1)).parse(words)[0].tree.words == words


@pytest.mark.parametrize(("words", "n_best"), [("", 1), (["a b"], 1), (["a", ""], 1), ("a", 0)])
def test_bad_requests_are_refused(background, words, n_best):
    with pytest.raises(InputError):
        grammar.parse(background, words, n_best)

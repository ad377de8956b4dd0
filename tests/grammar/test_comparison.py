import random

import pytest
from PYEVALB import parser, scorer

from najimi import InputError, grammar
from najimi.grammar import Tree
from najimi.grammar.comparison import compare_parses
from tests.grammar.toy import treebank, trees


def random_bracketing(rng, words):
    """No bracket comes twice: PYEVALB would match it once, where evalb matches both."""
    if len(words) == 1:
        tag = Tree(rng.choice(["N", "PU"]), word=words[0])
        return Tree(rng.choice("AB"), (tag,)) if rng.random() < 0.5 else tag
    cuts = sorted(rng.sample(range(1, len(words)), rng.randint(1, min(2, len(words) - 1))))
    parts = (words[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True))
    return Tree(rng.choice("AB"), tuple(random_bracketing(rng, part) for part in parts))


def test_the_figures_are_those_of_pyevalb():
    rng = random.Random(1)
    sentences = [list("あいうえおかきく。"[: rng.randint(2, 9)]) for _ in range(150)]
    gold, old, new = ([random_bracketing(rng, words) for words in sentences] for _ in range(3))
    comparison = compare_parses(gold, old, new)
    for side, parses in ((comparison.old, old), (comparison.new, new)):
        results = [
            scorer.Scorer().score_trees(*(parser.create_from_bracket_string(str(t)) for t in pair))
            for pair in zip(gold, parses, strict=True)
        ]
        matched = sum(result.matched_brackets for result in results)
        precision = matched / sum(result.test_brackets for result in results)
        recall = matched / sum(result.gold_brackets for result in results)
        assert 0.1 < precision < 0.9
        assert (side.precision, side.recall) == pytest.approx((precision, recall))
        assert side.f1 == pytest.approx(2 * precision * recall / (precision + recall))
        assert side.f1_interval[0] < side.f1 < side.f1_interval[1]
    assert comparison.verdict == "no_clear_difference"


def test_fixed_and_introduced_brackets_by_hand():
    gold, old, new = trees(
        [
            "(S (NP (NP (N a))) (VP (V b) (NP (N c))))",
            "(S (NP (NP (N a))) (V b) (PP (N c)))",
            "(S (NP (N a)) (VP (V b) (NP (N c))))",
        ]
    )
    comparison = compare_parses([gold], [old], [new])
    assert (comparison.old.matched, comparison.old.brackets, comparison.gold_brackets) == (3, 4, 5)
    assert (comparison.fixed, comparison.introduced, comparison.error_ratio) == (3, 1, 1 / 3)
    (example,) = comparison.examples
    assert example.kind == "improved"
    assert [(e.label, e.text, e.missing) for e in example.introduced] == [("NP", "a", True)]
    assert {(e.label, e.text, e.missing) for e in example.fixed} == {
        ("VP", "b c", True),
        ("NP", "c", True),
        ("PP", "c", False),
    }
    assert comparison.verdict == "no_clear_difference"


def test_verdicts_and_warnings(background, adapted):
    test = sorted(treebank(40, seed=8, flat=True) * 2)
    better = grammar.compare(background, adapted.grammar, test)
    assert (better.verdict, better.new.f1, better.introduced) == ("better", 1, 0)
    assert 0 < better.f1_gain_interval[0] < better.f1_gain < better.f1_gain_interval[1]
    assert len({example.text for example in better.examples}) == len(better.examples) == 10
    worse = grammar.compare(adapted.grammar, background, test)
    assert (worse.verdict, worse.introduced, worse.error_ratio) == ("worse", better.fixed, None)
    same = grammar.compare(background, background, treebank(10, seed=1))
    assert same.verdict == "unchanged"
    assert "trained or tuned on 10 of the 10" in same.warnings[-1]


def test_long_sentences_can_be_left_out(background):
    test = trees(treebank(20, seed=8))
    short = sum(len(tree.words) <= 6 for tree in test)
    assert 0 < short == grammar.compare(background, background, test, max_words=6).sentences < 20
    with pytest.raises(InputError, match="more than 1 words"):
        grammar.compare(background, background, test, max_words=1)

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein
from scipy.stats import binomtest

from najimi.evaluation.alignment import differences, errors_by_place
from najimi.evaluation.scores import count_changes, count_errors, error_rate
from najimi.evaluation.significance import mcnemar, reduction_interval
from najimi.text.sentence import Sentence

quick = settings(derandomize=True, max_examples=300, deadline=None, database=None)
texts = st.text("あい機械A Ａ㍿𠮟", max_size=7)


def labelled(*answers):
    return Sentence("よみ", answers[0], answers[1:])


@pytest.mark.parametrize(
    ("answers", "old", "new", "introduced", "fixed"),
    [
        (["機械学習"], "機会学修", "器械学終", 1, 1),
        (["機械学習"], "機会学習", "機械学習", 0, 1),
        (["機械学習"], "機械学習", "きかい学習", 3, 0),
        (["機械学習"], "きかい学習", "機かい学習", 0, 1),
        (["機械学習"], "機学習", "機会学習", 0, 0),
        (["機械学習"], "機械の学習", "機械学習の", 1, 1),
        (["機械学習"], "機械の学習", "機械ののの学習", 2, 0),
        (["ABC"], "ＡＢＣ", "ABC", 0, 0),
        (["子供が来る", "こどもが来る"], "子供が来る", "こどもが来る", 0, 0),
        (["子供が来る", "こどもが来る"], "子供が繰る", "こどもがくれ", 1, 0),
    ],
)
def test_errors_are_charged_to_places(answers, old, new, introduced, fixed):
    changes = count_changes([old], [new], [labelled(*answers)])
    assert (changes.introduced, changes.fixed) == (introduced, fixed)


@quick
@given(st.lists(st.tuples(texts, texts, st.lists(texts, min_size=1, max_size=3)), max_size=4))
def test_the_net_change_is_introduced_minus_fixed(rows):
    old, new = [row[0] for row in rows], [row[1] for row in rows]
    sentences = [labelled(*row[2]) for row in rows]
    changes, reverse = count_changes(old, new, sentences), count_changes(new, old, sentences)
    net = count_errors(new, sentences).sum() - count_errors(old, sentences).sum()
    assert changes.introduced - changes.fixed == net
    assert (changes.introduced, changes.fixed) == (reverse.fixed, reverse.introduced)
    assert (changes.fixed_errors >= 0).all() and (changes.fixed_errors <= changes.old_errors).all()


@quick
@given(texts, texts)
def test_differences_rebuild_the_output_at_the_least_cost(reference, output):
    rebuilt = reference
    for run in reversed(differences(reference, output)):
        part = output[run.target_start : run.target_end]
        rebuilt = rebuilt[: run.start] + part + rebuilt[run.end :]
    assert rebuilt == output
    assert errors_by_place(reference, output).total() == Levenshtein.distance(reference, output)


@quick
@given(st.text("あい", max_size=5), st.text("あい", max_size=5))
def test_an_untouched_error_is_neither_fixed_nor_introduced(expected, got):
    def framed(edge, middle):
        return f"{edge}春夏秋冬東西{middle}南北上下左右{edge}"

    reference = labelled(framed("橋", expected))
    changes = count_changes([framed("箸", got)], [framed("橋", got)], [reference])
    assert (changes.introduced, changes.fixed) == (0, 2)


@pytest.mark.parametrize(
    ("old", "new", "rer", "error_ratio"),
    [
        ("春夏秋冬", "春夏秋冬", None, 0),
        ("春夏秋冬", "春夏秋不", None, None),
        ("張夏秋冬", "張夏秋不", -1, None),
        ("張夏秋冬", "春夏秋冬", 1, 0),
        ("張奈秋冬", "春夏秋不", 0.5, 0.5),
    ],
)
def test_ratios_at_their_edges(old, new, rer, error_ratio):
    changes = count_changes([old], [new], [labelled("春夏秋冬")])
    assert (changes.rer, changes.error_ratio) == (rer, error_ratio)


def test_the_rate_is_over_the_corpus_and_its_first_answers():
    sentences = [labelled("橋"), labelled("子供が来る", "こどもが来る")]
    assert error_rate(["箸", "こどもが来る"], sentences) == 1 / 6


@pytest.mark.parametrize(
    ("fixed", "broken", "verdict"),
    [
        (0, 0, "unchanged"),
        (5, 0, "no_clear_difference"),
        (6, 0, "better"),
        (0, 6, "worse"),
        (22, 18, "no_clear_difference"),
        (30, 10, "better"),
    ],
)
def test_a_verdict_needs_evidence(fixed, broken, verdict):
    old = ["箸"] * fixed + ["橋"] * broken + ["橋"] * 50
    new = ["橋"] * fixed + ["箸"] * broken + ["橋"] * 50
    assert count_changes(old, new, [labelled("橋")] * len(old)).verdict == verdict


@pytest.mark.parametrize(("fixed", "broken"), [(1, 0), (3, 9), (7, 7), (8, 7), (5200, 5000)])
def test_mcnemar_is_the_exact_binomial_test(fixed, broken):
    assert mcnemar(fixed, broken) == pytest.approx(binomtest(fixed, fixed + broken).pvalue)


def test_the_interval_matches_a_plain_bootstrap_in_any_order():
    random = np.random.default_rng(1)
    old = random.poisson(2, 400)
    new = random.binomial(old, 0.7) + random.poisson(0.2, 400)
    picks = random.integers(400, size=(4000, 400))
    plain = np.quantile(1 - new[picks].sum(1) / old[picks].sum(1), [0.025, 0.975])
    assert reduction_interval(old, new) == pytest.approx(plain, abs=0.005)
    assert reduction_interval(old, new) == reduction_interval(old[::-1], new[::-1])

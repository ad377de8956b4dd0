import pytest

from najimi.evaluation.general_text import general_text
from najimi.evaluation.report import Outputs, build_comparison, with_everyday, with_guards
from najimi.evaluation.schema import Everyday
from najimi.lm.kneser_ney import estimate
from najimi.text.sentence import Sentence, Word


@pytest.fixture(scope="module")
def generated(base):
    corpus = estimate([["再校/さいこう", "です"], ["季刊/きかん", "です"]])
    purposes = "tuning", "report"
    return [
        general_text(base.model.trigram, [corpus], base.dictionary.lexicon, p) for p in purposes
    ]


def test_generated_text_is_aimed_at_the_displaced_homophones(generated):
    for text in generated:
        assert {Word("さいこう", "最高"), Word("きかん", "期間")} <= set(text.words)
        assert sum("最高" in sentence.text for sentence in text.sentences) > 20
        assert not any("<" in sentence.text and ">" in sentence.text for sentence in text.sentences)


def test_no_sentence_is_for_both_tuning_and_reports(generated):
    tuning, report = ({sentence.text for sentence in text.sentences} for text in generated)
    assert min(len(tuning), len(report)) > 500
    assert not tuning & report


def compared(old_wrong, new_wrong):
    sentences = [Sentence(f"{n}あめ", f"{n}雨") for n in range(200)]
    old, new = (
        Outputs("v", [[s.text if at >= wrong else s.reading] for at, s in enumerate(sentences)])
        for wrong in (old_wrong, new_wrong)
    )
    return build_comparison(old, new, sentences)


@pytest.mark.parametrize(
    ("probe_errors", "broken", "same_base", "verdict", "mixed"),
    [
        ((5, 5), 10, True, "better", False),
        ((5, 6), 10, True, "better", True),
        ((5, 40), 10, True, "no_clear_difference", True),
        ((5, 0), 30, True, "no_clear_difference", True),
        ((5, 0), 30, False, "better", False),
    ],
)
def test_a_version_that_harms_everyday_text_is_not_plainly_better(
    probe_errors, broken, same_base, verdict, mixed
):
    report = with_guards(compared(100, 10).report, [compared(*probe_errors).as_guard("general")])
    counts = {"right_sentences": 1000, "broken_sentences": broken, "broken_share": broken / 1000}
    report = with_everyday(report, Everyday(**counts, same_base=same_base), [])
    assert (report.verdict, report.mixed) == (verdict, mixed)
    assert report.summary.startswith("Better:") != mixed

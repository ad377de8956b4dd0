from dataclasses import replace

import pytest

from najimi.adaptation.data import Data
from najimi.adaptation.registry import adapt
from najimi.conversion.base import base_converter
from najimi.conversion.corrections import Correction, Rule
from najimi.conversion.tokens import word_of
from najimi.evaluation.at_risk import at_risk, outranked
from najimi.evaluation.comparison import Evaluation, System
from najimi.evaluation.everyday import drift, unintended
from najimi.evaluation.general_text import GeneralText
from najimi.evaluation.report import Outputs, build_comparison, with_everyday, with_guards
from najimi.evaluation.schema import MAX_BROKEN, Everyday, Report
from najimi.lm.kneser_ney import estimate
from najimi.text.sentence import Sentence, Word
from tests.evaluation.weighted import APPROVAL, PROVISIONAL, corrected_by_weights


@pytest.fixture(scope="module")
def base(pruned):
    return pruned


def text_for(base, purpose):
    return GeneralText(base.model.trigram, base.dictionary.lexicon, purpose)


def report_on(old, new):
    return Evaluation(System("old", old), System("new", new)).run([]).report


@pytest.fixture(scope="module")
def generated(base):
    corpus = estimate([["再校/さいこう", "です"], ["季刊/きかん", "です"]])
    words = outranked(base.model.trigram, corpus, base.dictionary.lexicon)
    texts = (text_for(base, purpose) for purpose in ("tuning", "report"))
    return [(text.sentences(), text.phrases(words), text.endings(words)) for text in texts]


def test_generated_text_is_aimed_at_the_displaced_homophones(generated):
    for _, phrases, endings in generated:
        assert sum("最高" in phrase.text for phrase in phrases) > 20
        assert sum(phrase.text.endswith("期間") for phrase in endings) > 20
        assert all(phrase.reading.endswith(("さいこう", "きかん")) for phrase in endings)
        assert not any("<" in each.text and ">" in each.text for each in (*phrases, *endings))


def test_no_text_is_for_both_tuning_and_reports(generated):
    tuning, report = ({each.text for kind in kinds for each in kind} for kinds in generated)
    assert min(len(tuning), len(report)) > 1_000
    assert not tuning & report


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("最高/さいこう", True),
        ("保証/ほしょう 期間/きかん", True),
        ("経済/けいざい の/の 発展/はってん", True),
        ("文/ぶん で/で 安政/あんせい", False),
        ("連携/れんけい を/を 容易/ようい", False),
        ("冷蔵庫/れいぞうこ の/の 判決/はんけつ", False),
    ],
)
def test_only_a_phrase_that_people_write_reads_well(words, expected):
    cut = tuple(Word(*word.split("/")[::-1]) for word in words.split())
    assert (
        bool(text_for(base_converter(), None).times_seen(Sentence("", "", words=cut))) == expected
    )


@pytest.mark.parametrize(("given", "loser"), [(APPROVAL, "決済"), (PROVISIONAL, "家庭")])
def test_a_weight_on_the_end_of_the_input_is_found_out(base, given, loser):
    report = report_on(base, corrected_by_weights(base, *given))
    everyday = report.everyday
    assert (everyday.kind, everyday.broken_share > 0.2) == ("endings", True)
    assert everyday.broken_share == everyday.broken_sentences / everyday.right_sentences
    assert [part.broken_share < MAX_BROKEN for part in everyday.parts] == [True, True, False]
    assert (report.verdict, report.test_verdict) == ("worse", "unknown")
    assert report.summary.startswith("Worse on everyday text: it breaks")
    assert loser in [word.old for word in report.displaced]


def corrected(parent, reading, text):
    params = {"corrections": [{"reading": reading, "text": text}]}
    return parent.derive(adapt("correct", parent, Data([]), params).model)


@pytest.mark.parametrize(("given", "loser"), [(APPROVAL, "決済"), (PROVISIONAL, "家庭")])
def test_a_correction_is_searched_for_harm_at_its_words(base, given, loser):
    version, tokens = corrected(base, *given[:2]), base.model.trigram.vocabulary.tokens
    risky = {word_of(tokens[index]) for index in at_risk(base, version)}
    assert loser in {word.surface for word in risky}
    assert not risky & set(version.model.corrected_words)
    everyday = report_on(base, version).everyday
    assert everyday.parts[-1].right_sentences > 100
    assert everyday.broken_share < 0.005


@pytest.mark.parametrize(("reading", "text"), [("けっさい", "決裁"), ("てんき", "転記")])
def test_a_lone_word_that_changes_only_as_asked_breaks_nothing(base, reading, text):
    only_alone = Rule(Correction(reading, text), promoted=(Word(reading, text),))
    version = base.derive(replace(base.model, rules=(only_alone,)))
    report = report_on(base, version)
    assert report.everyday.broken_sentences == drift(version).broken_sentences == 0
    assert [(word.old, word.new) for word in report.displaced] == [(base.texts(reading)[0], text)]


@pytest.mark.parametrize(("reading", "text"), [("けっさい", "決裁"), ("せきりょう", "責了")])
def test_what_a_lone_word_rewrites_is_counted_but_not_held_against_it(base, reading, text):
    report = report_on(base, corrected(base, reading, text))
    assert report.everyday.broken_share > 0.2
    assert unintended(report.everyday).broken_share < MAX_BROKEN
    assert "applies everywhere" in report.warnings[0]


def test_the_corrected_pair_in_other_forms_is_no_harm(base):
    version = corrected(base, "はしをわたる", "端を渡る")
    assert version.texts("はしをわたった") == ["端を渡った"]
    assert report_on(base, version).everyday.broken_share < MAX_BROKEN


def test_a_lone_word_does_not_excuse_other_harm(base):
    version = corrected_by_weights(corrected(base, "せきりょう", "責了"), *APPROVAL)
    assert unintended(report_on(base, version).everyday).broken_share > 0.2


def test_what_the_parent_promotes_too_is_not_at_risk(base):
    parent = corrected_by_weights(base, *PROVISIONAL)
    child, tokens = corrected_by_weights(parent, *APPROVAL), base.model.trigram.vocabulary.tokens
    since_parent, since_base = ({tokens[i] for i in at_risk(old, child)} for old in (parent, base))
    assert {token.split("/")[1] for token in since_parent} == {"けっさい"}
    assert {"決済/けっさい", "家庭/かてい"} <= since_base


def test_drift_is_measured_on_one_text_so_that_steps_add_up(base):
    versions = [base]
    for reading, text in (
        ("じかん", "次官"),
        ("ばあい", "バアイ"),
        ("ひつよう", "必用"),
        ("りよう", "理容"),
    ):
        versions.append(corrected_by_weights(versions[-1], reading, text, f"{text}/{reading}", 30))
    endings = [drift(version).parts[-1] for version in versions]
    assert len({part.right_sentences for part in endings}) == 1
    counts = [part.broken_sentences for part in endings]
    assert counts == sorted(counts)
    assert counts[0] == 0 < counts[-1]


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
    assert report.test_verdict == "better"
    assert report.summary.startswith("Better:") != mixed
    assert ("it is a trade" in report.summary) == mixed

    stored = report.model_dump(exclude={"test_verdict": True, "everyday": {"kind", "parts"}})
    assert Report.model_validate(stored).test_verdict == "better"


@pytest.mark.parametrize(("broken", "verdict"), [(10, "unchanged"), (30, "worse")])
def test_clear_harm_is_not_called_unchanged(broken, verdict):
    report = with_guards(compared(5, 5).report, [compared(5, 5).as_guard("general")])
    counts = {"right_sentences": 1000, "broken_sentences": broken, "broken_share": broken / 1000}
    report = with_everyday(report, Everyday(**counts, same_base=True), [])
    assert (report.verdict, report.test_verdict) == (verdict, "unchanged")
    assert report.summary.startswith(verdict.title())
    assert Report.model_validate_json(report.model_dump_json()) == report

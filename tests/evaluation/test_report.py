import json

import pytest

from najimi.evaluation.report import Outputs, build_comparison, build_report, with_guards
from najimi.evaluation.schema import Report
from najimi.text.sentence import Sentence, Word

# Each row: the sentence, the old candidates, the new candidates.
FIXED = Sentence("はしをわたる", "橋を渡る"), ["箸を渡る", "橋を渡る"], ["橋を渡る"]
BROKEN = Sentence("あめがふる", "雨が降る"), ["雨が降る"], ["飴が振る", "飴が降る"]
TRADED = Sentence("きかいがくしゅう", "機械学習"), ["機会学修"], ["器械学終"]
SAME = Sentence("ねこがいる", "猫がいる"), ["猫がいる"], ["猫がいる"]
KANA_ONLY = Sentence("🐈のえさ", None), ["🐈のえさ"], ["🐈の餌"]
NO_READING = Sentence(None, "a cat", words=(Word("", "a"), Word("", "cat"))), [], []


def compared(*rows, perplexities=(None, None)):
    old = Outputs("base", [row[1] for row in rows], perplexities[0])
    new = Outputs("v2", [row[2] for row in rows], perplexities[1])
    return build_comparison(old, new, [row[0] for row in rows])


def test_figures_worked_out_by_hand():
    report = compared(FIXED, BROKEN, TRADED, SAME).report
    assert (report.sentences, report.characters, report.changed) == (4, 16, 3)
    assert (report.old.model, report.old.cer, report.old.oracle_cer) == ("base", 3 / 16, 2 / 16)
    assert (report.new.model, report.new.cer, report.new.oracle_cer) == ("v2", 4 / 16, 3 / 16)
    assert (report.old.sentence_accuracy, report.new.sentence_accuracy) == (0.5, 0.5)
    assert (report.introduced, report.fixed, report.error_ratio) == (3, 2, 1.5)
    assert (report.broken_sentences, report.fixed_sentences, report.p_value) == (1, 1, 1)
    assert report.rer == pytest.approx(-1 / 3)
    assert report.rer_interval[0] < report.rer < report.rer_interval[1]
    assert report.summary == (
        "No clear difference: on 4 sentences, the character error rate went from 18.75% to "
        "25.00%, with 2 errors fixed and 3 introduced."
    )
    assert "only 4 sentences" in report.warnings[0]


def test_examples_lead_with_what_broke_and_mark_the_spans():
    report, differences = compared(FIXED, KANA_ONLY, SAME, BROKEN)
    assert [example.kind for example in differences] == ["fixed", "changed", "broken"]
    assert [example.kind for example in report.examples] == ["broken", "fixed", "changed"]
    broken, _, changed = report.examples
    assert broken.old_spans == broken.new_spans == [(0, 1), (2, 3)]
    assert (broken.reference, broken.introduced, broken.fixed) == ("雨が降る", 2, 0)
    assert (changed.old_spans, changed.new_spans, changed.reference) == ([(2, 4)], [(2, 3)], None)


def test_confusions_count_only_new_mistakes():
    report = compared(TRADED, BROKEN, BROKEN, FIXED).report
    found = [(each.expected, each.got, each.count) for each in report.confusions]
    assert found == [("雨", "飴", 2), ("降", "振", 2), ("機", "器", 1)]


def test_the_oracle_stops_at_ten_candidates():
    wrong = [f"{n}を渡る" for n in range(10)]
    report = compared((FIXED[0], [*wrong[:9], "橋を渡る"], [*wrong, "橋を渡る"])).report
    assert (report.old.oracle_cer, report.new.oracle_cer) == (0, 0.25)


def test_kana_only_text_gives_only_the_number_changed():
    report = compared(KANA_ONLY).report
    assert (report.verdict, report.changed, report.labelled_sentences) == ("unknown", 1, 0)
    assert report.new.cer is report.rer is report.introduced is report.p_value is None
    assert "unknown" in report.summary and "1 of 1 sentence" in report.summary


def test_text_without_readings_gives_perplexity():
    report = compared(NO_READING, perplexities=(120.0, 80.0)).report
    assert (report.old.perplexity, report.new.perplexity, report.new.cer) == (120, 80, None)
    assert "from 120.0 to 80.0" in report.summary


def test_a_mixed_corpus_scores_only_its_labelled_sentences():
    report = compared(KANA_ONLY, NO_READING, SAME).report
    assert (report.sentences, report.labelled_sentences, report.new.cer) == (3, 1, 0)
    assert (report.verdict, len(report.notes)) == ("no_clear_difference", 2)


def test_no_sentences_give_null_figures_and_the_reason():
    report = build_report(Outputs("base", []), Outputs("v2", []), [])
    assert (report.verdict, report.rer, report.error_ratio) == ("unknown", None, None)
    assert "no sentences" in report.summary


def test_a_guard_that_got_worse_raises_a_warning():
    guards = [compared(*[BROKEN] * 8).as_guard("mail", "c1"), compared(SAME).as_guard("general")]
    report = with_guards(compared(*[FIXED] * 100).report, guards)
    assert (report.verdict, len(report.examples)) == ("better", 1)
    assert [guard.verdict for guard in report.guards] == ["worse", "unchanged"]
    assert report.guards[0].examples[0].new == "飴が振る"
    assert len(report.warnings) == 1 and "'mail'" in report.warnings[0]


def test_a_report_survives_being_stored_as_json():
    report = with_guards(compared(BROKEN, KANA_ONLY).report, [compared(FIXED).as_guard("general")])
    stored = json.dumps(report.model_dump(), allow_nan=False)
    assert Report.model_validate_json(stored) == report
    assert report.format_version == 1 and "mode:lattice" in report.signature

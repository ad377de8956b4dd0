"""The publisher's example on the packaged base: its words win in its own kind of text only."""

import pytest

import najimi
from najimi.adaptation.online import Choice, Profile, make_update
from najimi.conversion.input_method.lookup import words_for
from najimi.evaluation.probe import probe
from tests.service.harness import ADAPTED, EXAMPLE, READING

EVERYDAY = {
    "さいこうさいばんしょのはんけつ": "最高裁判所の判決",
    "このえいがはさいこうです": "この映画は最高です",
    "さいこうのいちにちでした": "最高の一日でした",
    "かぞくこうせいをおしえてください": "家族構成を教えてください",
}
PROOFS, WEATHER = "著者から初校が戻りました。ゲラの赤字を確認します。", "週末は天気がよかった。"


@pytest.fixture(scope="module")
def scoped():
    return najimi.adapt(EXAMPLE)


@pytest.fixture(scope="module")
def everywhere():
    return najimi.adapt(EXAMPLE, "interpolation", params={"weight": 0.95, "scope": "everywhere"})


def test_the_publishers_word_wins_and_everyday_ones_hold(scoped):
    assert scoped.converter.texts(READING) == [ADAPTED]
    assert {reading: scoped.converter.texts(reading)[0] for reading in EVERYDAY} == EVERYDAY


def test_input_out_of_scope_gets_the_bases_own_scores(scoped):
    base, readings = najimi.load(), [sentence.reading for sentence in probe()]
    firsts = ([c.convert(r, 1).candidates[0] for c in (base, scoped.converter)] for r in readings)
    assert sum(old.score == new.score for old, new in firsts) > 0.95 * len(readings)


def test_the_left_context_is_evidence(scoped):
    def first(context):
        return scoped.converter.texts("さいこうはあしたです", context=context)[0]

    assert (first(PROOFS), first(WEATHER)) == ("再校は明日です", "最高は明日です")


@pytest.mark.parametrize("reading", [READING, *EVERYDAY])
def test_one_decision_governs_lists_and_segments(scoped, reading):
    (best,) = scoped.converter.texts(reading)
    typed = scoped.converter.convert(reading, 20, segments=True)
    assert typed.candidates[0].text == best
    assert "".join(segment.candidates[0] for segment in typed.segments) == best
    scores = [candidate.score for candidate in typed.candidates]
    assert scores == sorted(scores, reverse=True)


def test_the_other_sides_words_stay_among_the_candidates(scoped):
    assert "最高を確認してください" in scoped.converter.texts(READING, 3)
    assert "再校は明日です" in scoped.converter.texts("さいこうはあしたです", 3, context=WEATHER)


def test_a_term_looked_up_alone_offers_the_domains_word(scoped):
    assert {"最高", "再校"} <= set(words_for(scoped.converter._converter, "さいこう")[:5])


def test_a_users_choice_holds_on_either_side(scoped):
    shared, profile = scoped.converter._converter, Profile()
    picks = {
        READING: "再考を確認してください",
        "このえいがはさいこうです": "この映画はサイコーです",
    }
    for pick in picks.items():
        profile.learn(make_update(shared, Choice(*pick)))
    assert {reading: profile.converter(shared).texts(reading)[0] for reading in picks} == picks


def test_the_report_names_what_an_unscoped_version_displaces(scoped, everywhere):
    report = everywhere.report
    (word,) = (word for word in report.displaced if (word.old, word.new) == ("構成", "校正"))
    assert word.reading == "こうせい"
    for example in word.examples:
        assert najimi.convert(example.reading) == example.old
        assert everywhere.converter.texts(example.reading) == [example.new]
    assert report.everyday.worse
    assert report.everyday.broken_share > 0.02 > scoped.report.everyday.broken_share
    assert report.verdict != "better"

import random

import pytest

import najimi
from najimi.adaptation.data import Data
from najimi.adaptation.registry import adapt
from najimi.evaluation.probe import probe
from tests.service.harness import EXAMPLE, READING

WEIGHING = ("にもつのおもさをはかりました", "荷物の重さを測りました")
NAME = ("かみしろざわさんがきました", "神代澤さんが来ました")


def corrected(corrections, parent=None):
    """Without a report, which takes longer than the corrections."""
    parent = parent or najimi.load()._converter
    given = [dict(zip(("reading", "text", "context"), c, strict=False)) for c in corrections]
    return parent.derive(adapt("correct", parent, Data([]), {"corrections": given}).model)


def first(converter, reading, context=""):
    return converter.texts(reading, context=context)[0]


@pytest.fixture(scope="module")
def result():
    return najimi.adapt([WEIGHING, NAME], "correct")


def test_a_correction_holds_and_spreads_only_to_like_sentences(result):
    assert first(result.converter, WEIGHING[0]) == WEIGHING[1]
    assert first(result.converter, "しょるいのおもさをはかりました") == "書類の重さを測りました"
    assert first(result.converter, "もんだいのかいけつをはかりました") == "問題の解決を図りました"
    assert result.report.everyday.broken_share < 0.005


def test_a_word_that_no_dictionary_has_is_added(result):
    assert first(result.converter, NAME[0]) == NAME[1]
    assert first(result.converter, "かみしろざわさんにきく") == "神代澤さんに聞く"


def test_corrections_travel_in_an_export(result, tmp_path):
    loaded = najimi.load(result.save(tmp_path / "corrected.najimi"))
    assert first(loaded, NAME[0]) == NAME[1]
    assert [c[:2] for c in loaded._converter.model.corrections] == [WEIGHING, NAME]


@pytest.mark.parametrize("seed", range(3))
def test_any_twenty_candidates_can_be_put_first(base, seed):
    rng = random.Random(seed)
    readings = [sentence.reading for sentence in rng.sample(list(probe()), 20)]
    wanted = [(reading, rng.choice(base.texts(reading, 40))) for reading in readings]
    child = corrected(wanted)
    assert [(reading, first(child, reading)) for reading in readings] == wanted


@pytest.mark.parametrize(
    "correction",
    [
        ("さいこう", "再校"),
        ("えーびーしーしゃにおくる", "ＡＢＣ社に送る"),
        ("さんびゃくえんです", "参百円です"),
        ("おせわ", "いつもお世話になっております。"),
        ("よしだやへいく", "𠮷田屋へ行く"),
        ("ABCのけん", "ABCの剣"),
        ("ありがとう ございます", "有難う ございます"),
        ("かく", "描く", "手紙を"),
    ],
)
def test_unusual_texts_hold(correction):
    reading, text, *context = correction
    assert first(corrected([correction]), reading, *context) == text


def test_a_lone_reading_does_not_fire_inside_sentences():
    child = corrected([("おせわ", "いつもお世話になっております。")])
    assert first(child, "いぬのおせわをする") == "犬のお世話をする"


def test_the_same_neighbours_can_go_either_way():
    both = [
        ("きのうのけっさいをみる", "昨日の決裁を見る"),
        ("あすのけっさいをみる", "明日の潔斎を見る"),
    ]
    child = corrected(both)
    assert [first(child, reading) for reading, _ in both] == [text for _, text in both]


def test_later_corrections_keep_or_replace_earlier_ones_in_one_layer():
    child = corrected([WEIGHING, ("はしをわたる", "端を渡る")])
    for other in ("箸を渡る", "橋を渡る", "嘴を渡る", "端を渡る"):
        child = corrected([("はしをわたる", other)], child)
        assert (first(child, "はしをわたる"), first(child, WEIGHING[0])) == (other, WEIGHING[1])
    assert (len(child.model.layers), len(child.model.corrections)) == (1, 2)
    child.model.verify()


def test_it_applies_on_both_sides_of_a_parents_scope_and_is_tested_on_its_sentences():
    parent = najimi.adapt(EXAMPLE, "interpolation")
    wanted = [(READING, "再考を確認してください"), WEIGHING]
    child = najimi.adapt(wanted, "correct", parent=parent.converter)
    assert [(reading, first(child.converter, reading)) for reading, _ in wanted] == wanted
    assert child.report.sentences == parent.report.sentences > 0


@pytest.mark.parametrize(
    ("corrections", "named"),
    [
        ([("はし", "橋"), NAME, ("ハシ", "箸")], r"1 \(はし → 橋\) and 3 \(ハシ → 箸\) contradict"),
        (
            [("はし", "橋", "甲の"), ("はし", "箸", "乙の"), ("はし", "端", "丙の"), NAME],
            r"contradict each other: はし → .*; はし → [^;]*\. Drop",
        ),
        ([("はし", " ")], "give both the reading and its right text"),
        ([], "corrections: List should have at least 1 item"),
    ],
)
def test_what_cannot_be_done_is_named(corrections, named):
    with pytest.raises(najimi.InputError, match=named):
        corrected(corrections)

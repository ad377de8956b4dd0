import json
import random
from dataclasses import replace

import numpy as np
import pytest

import najimi
from najimi.adaptation.data import Data
from najimi.adaptation.registry import adapt
from najimi.conversion.corrections import pack, rules_among
from najimi.conversion.input_method.choices import Choice
from najimi.conversion.input_method.composition import Options, compose
from najimi.evaluation.probe import probe
from tests.service.harness import EXAMPLE, READING

WEIGHING = ("にもつのおもさをはかりました", "荷物の重さを測りました")
APPROVAL = ("りんぎしょのけっさい", "稟議書の決裁")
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


def test_later_corrections_keep_or_replace_earlier_ones():
    child = corrected([WEIGHING, ("はしをわたる", "端を渡る")])
    for other in ("箸を渡る", "橋を渡る", "嘴を渡る", "端を渡る"):
        child = corrected([("はしをわたる", other)], child)
        assert (first(child, "はしをわたる"), first(child, WEIGHING[0])) == (other, WEIGHING[1])
    assert (len(child.model.layers), len(child.model.corrections)) == (0, 2)


def test_the_context_tells_corrections_of_one_reading_apart():
    wanted = [("はし", "橋", "甲の"), ("はし", "箸", "乙の"), ("はし", "端", "丙の")]
    child = corrected(wanted)
    assert [(r, first(child, r, "あの" + left), left) for r, _, left in wanted] == wanted


@pytest.fixture(scope="module")
def team():
    return corrected([APPROVAL, ("ふくさようのちょうこう", "副作用の徴候"), WEIGHING])


@pytest.mark.parametrize(
    ("reading", "context", "text"),
    [
        ("りんぎしょのけっさい。", "", "稟議書の決裁。"),
        ("りんぎしょのけっさいです", "", "稟議書の決裁です"),
        ("りんぎしょのけっさいをおねがいします", "本日の", "稟議書の決裁をお願いします"),
        ("りんぎしょをけっさいする", "", "稟議書を決裁する"),
        ("けっさい", "この稟議書の", "決裁"),
        ("をけっさいした", "稟議書", "を決裁した"),
        ("ふくさようがでるちょうこう", "", "副作用が出る兆候"),
        ("ふくさようのちょうこうについて", "", "副作用の徴候について"),
        ("おもさもはかった", "", "重さも測った"),
        ("おもさははからない", "", "重さは測らない"),
        ("てがたのけっさい", "", "手形の決済"),
        ("おんらいんでけっさい", "", "オンラインで決済"),
        ("けっさい", "", "決済"),
        ("けっさい", "稟議書を出した。", "決済"),
        ("けっさい", "稟議書と手形の", "決済"),
        ("ちょうこう", "", "兆候"),
    ],
)
def test_a_correction_follows_its_content_words_and_nothing_else(team, reading, context, text):
    assert first(team, reading, context) == text
    assert team.texts(reading, context=context, fast=True) == [text]
    listed = team.convert(reading, 10, context=context).candidates
    assert listed[0].text == text
    assert sorted(listed, key=lambda candidate: -candidate.score) == listed


def test_what_it_displaced_comes_second_and_a_choice_is_its_context(team):
    assert team.texts(APPROVAL[0], 2) == [APPROVAL[1], "稟議書の決済"]
    chosen = compose(team, APPROVAL[0], Options(fixed=[Choice(0, 6, "稟議書の")], segments=3))
    assert [segment.candidates[0] for segment in chosen.segments] == ["稟議書の", "決裁"]
    cut = team.convert(APPROVAL[0], 1, boundaries=[8], second_pass=False)
    assert "決裁" not in cut.candidates[0].text


def test_it_does_not_cut_a_longer_word_in_two():
    child = corrected([("ほかのぶん", "他の文")])
    assert [first(child, r) for r in ("ほかのぶんを", "ほかのぶんや")] == ["他の文を", "他の分野"]


def test_a_lone_word_applies_everywhere_and_its_report_says_so(result):
    lone = najimi.adapt([("けっさい", "決裁")], "correct")
    assert first(lone.converter, "けっさいをおねがいします") == "決裁をお願いします"
    [warning] = lone.report.warnings
    assert "applies everywhere: 決裁 displaces 決済" in warning
    assert not result.report.warnings


@pytest.mark.parametrize(
    ("reading", "given", "text"),
    [
        ("しんせいしょのけっさいをまつ", "決裁", "申請書の決裁を待つ"),
        ("しんせいしょのけっさいをまつ。", "決裁を待つ", "申請書の決裁を待つ。"),
        ("かみしろざわさんにあいました", "神代澤", "神代澤さんに会いました"),
        ("にもつのおもさをはかりました", "測り", "荷物の重さを測りました"),
        ("りんぎしょのけっさい", " 稟議書の決裁\u3000", "稟議書の決裁"),
        ("りんぎしょのけっさい", "稟議書の決裁。", "稟議書の決裁"),
        ("たかなし", "小鳥遊", "小鳥遊"),
    ],
)
def test_the_text_may_cover_a_part_and_is_trimmed(reading, given, text):
    child = corrected([(reading, given)])
    assert (first(child, reading), child.model.corrections[0].text) == (text, text)
    assert najimi.load().explain(reading, given).expected.text == text


def test_any_method_can_keep_another_versions_corrections(result):
    retrained = najimi.adapt(["再校が届きました。"], "interpolation", rules_of=result.converter)
    assert first(retrained.converter, "おもさをはかる") == "重さを測る"
    assert first(retrained.converter, NAME[0]) == NAME[1]


@pytest.mark.parametrize("seed", range(20))
def test_damaged_rules_are_refused_or_harmless(team, seed):
    rng, packed = random.Random(seed), json.loads(pack(team.model.rules).tobytes())
    holder = packed
    while isinstance(inner := holder[at := rng.randrange(len(holder))], list) and inner:
        holder = inner
    holder[at] = rng.choice([None, "", 1e999, [], -1, "\ud800"])
    try:
        rules = rules_among({"rules": np.frombuffer(json.dumps(packed).encode(), np.uint8)}, "x")
    except najimi.DamagedFileError as error:
        assert "a correction is malformed" in str(error)
    else:
        assert first(team.derive(replace(team.model, rules=rules)), APPROVAL[0]).startswith("稟議")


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
        ([("しんせいしょのけっさいをまつ", "承認")], "spells neither the reading nor a part"),
        ([("けっさいのけっさい", "決裁")], "could stand in 2 places"),
        ([("はし", " ")], "give both the reading and its right text"),
        ([], "corrections should have at least 1 item"),
    ],
)
def test_what_cannot_be_done_is_named(corrections, named):
    with pytest.raises(najimi.InputError, match=named):
        corrected(corrections)


@pytest.mark.parametrize(
    ("given", "reading", "text"),
    [
        (("ぎょうむをおこなう", "業務を行なう"), "ぎょうむもおこないます", "業務も行ないます"),
        (("さいかいのとし", "最下位の都市"), "ほかのとしとさいかいのとし", "最下位の都市"),
    ],
)
def test_it_applies_where_the_text_has_its_kanji_in_another_word(given, reading, text):
    assert text in first(corrected([given]), reading)


def test_a_word_among_kana_is_tied_to_the_phrase_beside_it(base):
    child = corrected([("そんなことはない", "そんなことは無い")])
    assert all(each.first for rule in child.model.rules for each in rule.collocations)
    assert first(child, "じかんがない") == first(base, "じかんがない")

"""The invented names here are ones that no base can know."""

from dataclasses import replace

import pytest

from najimi.adaptation.own_terms import own_terms
from najimi.adaptation.own_terms.counting import own_nouns
from najimi.adaptation.own_terms.displacement import displaces
from najimi.adaptation.own_terms.nouns import part_of_speech
from najimi.conversion.layer import Layer, Public
from najimi.conversion.model import Model
from najimi.conversion.weights import PAIR, WORD, Weights
from najimi.lm.kneser_ney import estimate
from najimi.lm.mixture import Component
from najimi.text.sentence import Word


def tokens(text):
    return [token if "/" in token else f"{token}/{token}" for token in text.split()]


def trigram(*texts):
    return estimate(list(map(tokens, texts)))


CORPUS = [
    *["緋蜜/ひみつ 検査/けんさ を 行う/おこなう"] * 4,
    *["再校/さいこう が 届い/とどい た"] * 3,
    *["当該/とうがい 瑠/る 璃紋/りもん 装置/そうち 等/とう の 写真/しゃしん"] * 2,
    "念/ねん 稿/こう 出/で た",
    "三/さん 号/ごう 炉/ろ は 朱鷺羽/ときわね に ある",
]
GENERAL = ["写真/しゃしん と 書簡/しょかん を 見る/みる", "検査/けんさ を 行う/おこなう"] * 50
LAYER = Layer(Component(trigram(*CORPUS), 0.5))


def surfaces(model, base):
    return [word.surface for word in own_nouns(model, base)]


def test_nouns_and_whole_compounds_come_commonest_first():
    base = Model(trigram(*GENERAL), "")
    found = surfaces(base.with_layer(LAYER), base)
    assert [set(found[:3]), found[3], set(found[4:8]), found[8:]] == [
        {"緋蜜", "検査", "緋蜜検査"},
        "再校",
        {"璃紋", "装置", "写真", "瑠璃紋装置"},
        ["朱鷺羽"],
    ]


def test_a_corpus_that_was_mixed_into_its_base_is_told_from_it():
    base = Model(trigram(*GENERAL), "")
    layered = base.with_layer(LAYER)
    expected = [word for word in surfaces(layered, base) if word not in ("写真", "検査")]
    found = surfaces(layered.flattened(), base)
    assert sorted(found) == sorted(expected)
    assert (found[0], found[-1]) == ("緋蜜", "朱鷺羽")


def test_the_rare_words_of_a_missing_base_are_not_taken_for_terms():
    old = Model(trigram(*GENERAL * 200, "古文書/こもんじょ を 見る/みる"), "")
    found = surfaces(old.with_layer(LAYER).flattened(), Model(trigram("雨/あめ", *GENERAL), ""))
    assert "緋蜜検査" in found
    assert "古文書" not in found


def test_weights_alone_give_the_words_that_they_favour():
    base = Model(trigram(*GENERAL), "")
    words, pairs = {"緋蜜/ひみつ": 1, "秘密/ひみつ": -1, "を/を": 3}, {"責/せき 了/りょう": 2}
    learned = replace(base, weights=Weights().plus({WORD: words, PAIR: pairs}))
    assert surfaces(learned, base) == ["責了", "緋蜜"]


def test_terms_are_what_the_base_misses_and_can_spare(base):
    model = base.model.with_layer(LAYER)
    assert [term.surface for term in own_terms(base.derive(model))] == ["緋蜜検査"]
    terms = own_terms(base.derive(replace(model, public=Public((LAYER,), "off"))))
    assert [term.surface for term in terms] == ["緋蜜検査", "璃紋", "瑠璃紋装置", "朱鷺羽"]
    assert own_terms(base) == []


@pytest.mark.parametrize(
    ("reading", "surface", "share", "expected"),
    [
        ("さいこう", "再校", 0.1, True),
        ("はぶらし", "羽振師", 0.1, True),
        ("きょうは", "教派", 0.1, True),
        ("ひつようか", "必要化", 0.1, True),
        ("ろぬ", "炉奴", 0.1, True),
        ("かいしん", "回診", 0.1, True),
        ("しんかぶ", "心窩部", 0.1, True),
        ("ちょうしん", "聴診", 0.1, True),
        ("せきりょう", "責了", 0.01, False),
        ("かはん", "下版", 0.01, False),
        ("かはん", "下版", 1e-7, True),
    ],
)
def test_what_displaces_an_everyday_word(base, reading, surface, share, expected):
    assert displaces(Word(reading, surface), share, base) == expected


@pytest.mark.parametrize(
    ("reading", "surface", "expected"),
    [
        ("こうじそうたつ", "公示送達", "名詞サ変"),
        ("てきほうてき", "適法的", "名詞形動"),
        ("わたなべ", "渡邊", "姓"),
        ("わたなべたろう", "渡邊太郎", "人名"),
        ("はちおうじ", "八王子", "地名"),
        ("ぴぴぽ", "八王子", "名詞"),
    ],
)
def test_parts_of_speech(reading, surface, expected):
    assert part_of_speech(Word(reading, surface)) == expected

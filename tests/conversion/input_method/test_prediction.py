import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.conversion.dictionary.lexicon import NOUN, Entry, build_lexicon
from najimi.conversion.input_method import set_phrases
from najimi.conversion.input_method.completions import completion_index, readings_after
from najimi.conversion.input_method.prediction import predict
from najimi.errors import InputError
from najimi.lm.kneser_ney import estimate


def texts(converter, typed, n_best=10, context=""):
    return [word.surface for word in predict(converter, typed, n_best, context=context)]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("とうき", "東京"),
        ("おつか", "お疲れ様です"),
        ("アリガト", "ありがとうございます"),
        ("きょうはいいてん", "今日はいい天気"),
        ("とうky", "東京"),
        ("しんかんs", "新幹線"),
        ("あめがやんだので、こどもたちといっしょにちかくのこうえ", "公園"),
    ],
)
def test_a_partial_reading_is_completed(base, typed, expected):
    assert any(text.endswith(expected) for text in texts(base, typed))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("おせわ", "お世話になっております"),
        ("おせわn", "お世話になっております"),
        ("ごさしゅ", "ご査収ください"),
        ("では、なにとぞ", "、何卒よろしくお願いいたします"),
    ],
)
def test_a_set_phrase_opens_a_clause(base, typed, expected):
    assert texts(base, typed, 5)[0].endswith(expected)


def test_a_set_phrase_gives_way_to_everyday_words(base, personal):
    assert "承知いたしました" not in texts(base, "しょう", 5)
    assert "お世話になっております" not in texts(base, "おせわs")
    assert not any("ご査収のほど" in text for text in texts(base, "このごさしゅ"))
    assert texts(base, "しょうち", 5, context="芋").index("承知いたしました") == 1
    user = personal(words=[("さしゅう", "査収", "抑制単語")])
    assert not any("査収" in text for text in texts(user, "ごさしゅ"))


def test_every_set_phrase_has_its_own_reading():
    for enough, phrase in set_phrases._phrases():
        pattern = re.sub("[一-鿿々]+", ".+", phrase.surface)
        assert re.fullmatch(pattern, phrase.reading) and 3 <= enough < len(phrase.reading), phrase


def test_the_context_decides(base):
    assert texts(base, "の", 1, "コーヒーを")[0].startswith("飲")
    assert texts(base, "の", 1, "電車に")[0].startswith("乗")


def test_an_empty_reading_continues_the_context(base):
    assert any(text.startswith("飲") for text in texts(base, "", context="コーヒーを"))


def test_no_prediction_stops_in_the_middle_of_an_ending(base):
    offered = texts(base, "たべま", 30)
    assert "食べました" in offered and "食べまし" not in offered


def test_a_version_predicts_its_own_words_and_phrases(base):
    sentence = ["甲/こう", "は/は", "遅滞/ちたい", "なく/なく", "通知/つうち", "する/する"]
    added = Entry("ちたんこうぶ", "鈦鋼部", NOUN, NOUN, 5_000)
    model = base.model.with_trigram(estimate([sentence] * 20 + [["雨/あめ"]] * 3))
    version = base.derive(model.with_words([added]))
    assert "遅滞なく通知する" in texts(version, "ちた", context="甲は")
    assert "遅滞なく通知する" not in texts(base, "ちた", context="甲は")
    assert "鈦鋼部" in texts(version, "ちたんこ")


def test_a_users_history_and_words_come_first(base, personal):
    user = personal(
        picks=[("さいこうのしめきり", "再校の締め切り")], words=[("ぽちぶくろう", "歩知梟")]
    )
    assert texts(user, "さいこ")[0] in ("再校の締め切り", "再校")
    assert "再校の締め切り" in texts(user, "さいk")
    assert "再校の締め切り" not in texts(user, "さいt") + texts(base, "さいこ")
    assert texts(user, "ぽち")[0] == "歩知梟"
    assert "私の歩知梟" in texts(user, "わたしのぽちぶ")


def test_a_suppressed_word_is_not_predicted(personal):
    user = personal(picks=[("とうきょうへ", "東京へ")], words=[("とうきょう", "東京", "抑制単語")])
    offered = texts(user, "とうき", 20)
    assert offered and not {"東京", "東京へ", "東京に"} & set(offered)


def test_n_best_is_checked(base):
    with pytest.raises(InputError, match="1 to 100"):
        predict(base, "あ", 0)


@pytest.mark.parametrize("prefix", ["き", "きょう", "とうきょうだい", "ゑゑ"])
def test_the_index_finds_what_a_scan_finds(base, prefix):
    index = completion_index(base.model.trigram)
    packed = base.model.trigram.vocabulary.packed.tobytes().decode()
    scanned = [at for at, token in enumerate(packed.split("\n")) if f"/{prefix}" in token]
    assert np.sort(index.beginning_with(prefix)).tolist() == scanned


def test_a_lexicon_is_walked_to_every_longer_reading(base):
    readings = ["ねこ", "ねこじた", "ねこぜ", "ねずみ"]
    lexicon = build_lexicon(Entry(reading, "字", NOUN, NOUN, 100) for reading in readings)
    found = dict(readings_after(base.scorer.tables, lexicon, "ねこ"))
    assert set(found) == {"ねこじた", "ねこぜ"}


@settings(max_examples=80, derandomize=True, deadline=None)
@given(st.text("あいかしんっーを、3🐈漢 ", max_size=40), st.text("雨が。a", max_size=3))
def test_predictions_are_distinct_and_longer_than_what_was_typed(base, typed, context):
    words = predict(base, typed, 5, context=context)
    assert len({word.surface for word in words}) == len(words) <= 5
    assert all(word.reading.startswith(typed) and word.reading != typed for word in words)

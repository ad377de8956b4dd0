"""The packaged base, on the kinds of input that 0.1.0 got wrong. All are model-written."""

import pytest

from benchmarks.number_cases import SOUND_ALIKES, cases
from najimi.conversion.base import PACKAGED
from najimi.conversion.input_method.composition import Options, compose

MEGABYTE = 10**6


@pytest.mark.parametrize(
    ("reading", "in_digits", "in_kanji"),
    [
        ("さんぜんごひゃくえん", "3500円", "三千五百円"),
        ("はちまんえん", "8万円", "八万円"),
        ("せんごひゃくまんえん", "1500万円", "千五百万円"),
        ("ろくせんはっぴゃくえんです", "6800円です", "六千八百円です"),
        ("しがつついたちから", "4月1日から", "四月一日から"),
        ("ごがつなのか", "5月7日", "五月七日"),
        ("いちがつじゅうくにち", "1月19日", "一月十九日"),
        ("しがつにじゅうしちにち", "4月27日", "四月二十七日"),
        ("くがつようかまで", "9月8日まで", "九月八日まで"),
        ("さんじゅっぱーせんと", "30%", "三十パーセント"),
        ("ろっぴゃくぐらむのにく", "600グラムの肉", "六百グラムの肉"),
    ],
)
def test_a_number_comes_first_and_has_both_spellings(base, reading, in_digits, in_kanji):
    texts = base.texts(reading, 10)
    assert texts[0] in (in_digits, in_kanji)
    assert {in_digits, in_kanji} <= set(texts)


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("3がいのかいぎしつ", "3階の会議室"),
        ("6ぽんのえんぴつ", "6本の鉛筆"),
        ("にせんにじゅうよねんしがつついたち", "2024年4月1日"),
        ("せんきゅうひゃくはちじゅうねんだい", "1980年代"),
        ("おんしゃのごつごう", "御社のご都合"),
        ("へいしゃのたんとうしゃ", "弊社の担当者"),
        ("あしたはんきゅうとります", "明日半休取ります"),
        ("みにおぼえのないせいきゅう", "身に覚えのない請求"),
        ("みにあまるこうえいです", "身に余る光栄です"),
    ],
)
def test_the_right_text_comes_first(base, reading, text):
    assert base.texts(reading) == [text]


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("りんぎしょのけっさい", "稟議書の決裁"),
        ("えいぎょうぶにいどうになりました", "営業部に異動になりました"),
    ],
)
def test_a_homophone_that_the_base_misses_comes_second(base, reading, text):
    assert text in base.texts(reading, 2)


@pytest.mark.parametrize(
    ("reading", "word"),
    [("せんぱく", "船舶"), ("せんちょう", "船長"), ("うんそう", "運送"), ("いしょ", "遺書")],
)
def test_a_word_typed_alone_is_not_judged_as_a_sentence(base, reading, word):
    first, fast = (base.convert(reading, fast=fast).candidates for fast in (False, True))
    assert first[0].text == word
    assert first[0].score == next(other.score for other in fast if other.text == word)


def test_a_counter_that_the_base_misses_is_offered(base):
    segments = compose(base, "しょくごにいちじょうふくよう", Options(segments=30)).segments
    assert {"1錠", "一錠"} <= {text for segment in segments for text in segment.candidates}


@pytest.mark.parametrize(
    ("reading", "context", "text"),
    [
        ("そうさ", "警察は事件の直後から慎重に", "捜査"),
        ("そうさ", "画面のボタンは指で慎重に", "操作"),
    ],
)
def test_a_distant_word_settles_a_homophone(base, reading, context, text):
    assert base.texts(reading, context=context) == [text]


def test_generated_numbers_get_their_values(base):
    right = [case.is_in(base.texts(case.reading)[0]) for case in cases(700, seed=2)]
    assert sum(right) >= 0.99 * len(right)


def test_words_that_sound_like_numbers_stay_words(base):
    pairs = (case.split(":") for case in SOUND_ALIKES)
    assert [word for reading, word in pairs if word not in base.texts(reading)[0]] == []


def test_the_packaged_files_stay_small():
    sizes = [path.stat().st_size for path in PACKAGED.iterdir()]
    assert sum(sizes) < 60 * MEGABYTE and max(sizes) < 45 * MEGABYTE

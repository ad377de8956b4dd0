from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.conversion.base import base_converter
from najimi.conversion.converter import make_query
from najimi.conversion.rescoring import rescore
from najimi.conversion.search.beam import Beam
from najimi.conversion.weights import PAIR, WORD
from najimi.errors import InputError
from najimi.evaluation.probe import probe
from najimi.evaluation.scores import error_rate
from najimi.lm.kneser_ney import estimate
from najimi.text.kana import normalise_reading
from tests.conversion.toy import searched

seeded = settings(derandomize=True, deadline=None, max_examples=150)
typed = st.text(
    st.sampled_from("あいうかきしたなのんっょーアｶﾞ゛1２aＢ、。 　/%\n🐈\u200d漢\0"), max_size=30
)


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("きょうはいいてんきですね", "今日はいい天気ですね"),
        ("キョウハイイテンキデスネ", "今日はいい天気ですね"),
        ("ｷｮｳﾊｲｲﾃﾝｷﾃﾞｽﾈ", "今日はいい天気ですね"),
        ("よろしくおねがいします", "よろしくお願いします"),
        ("Python3.11を２かいつかう！", "Python3.11を２回使う！"),
        ("（しりょう）　をよむ👩‍👩‍👧", "（資料）　を読む👩‍👩‍👧"),
        ("①とぽりゅにふぃぎゃすをみる", "①とポリュニフィギャスを見る"),
        ("", ""),
    ],
)
def test_conversions(base, reading, text):
    assert base.convert(reading).candidates[0].text == text


def test_the_base_converts_everyday_text_well(base):
    sentences = probe()
    assert error_rate([base.texts(s.reading)[0] for s in sentences], sentences) < 0.02


@seeded
@given(typed, st.integers(2, 100))
def test_candidates_are_distinct_ordered_and_lose_nothing(text, n_best):
    base, reading = base_converter(), normalise_reading(text)
    candidates = base.convert(text, n_best).candidates
    assert len({c.text for c in candidates}) == len(candidates) <= n_best
    assert [c.score for c in candidates] == sorted((c.score for c in candidates), reverse=True)
    assert candidates[0].text == base.texts(text)[0]
    for candidate in candidates:
        assert "".join(word.reading for word in candidate.words) == reading
        assert "".join(word.surface for word in candidate.words) == candidate.text
        kept = iter(candidate.text)
        assert all(character in kept for character in reading if character in "1２aＢ🐈漢/%\n　")


def test_a_sentence_has_a_hundred_candidates(base):
    assert len(base.texts("かいぎのしりょうをあしたまでにおくります", 100)) == 100


@pytest.mark.parametrize(
    ("context", "reading", "text"),
    [
        ("金融", "きかん", "機関"),
        ("契約", "きかん", "期間"),
        ("髪を", "きる", "切る"),
        ("服を", "きる", "着る"),
    ],
)
def test_the_context_chooses_among_homophones(base, context, reading, text):
    assert base.texts(reading, context=context) == [text]


def test_no_word_crosses_a_boundary(base):
    words = base.convert("きょうと", 1, boundaries=[3]).candidates[0].words
    assert words[-1].reading == "と"


@pytest.mark.parametrize("reading", ["ー" * 2000, "し" * 2000, "こう" * 1000, "a" * 20_000])
def test_long_and_repetitive_readings_convert(base, reading):
    assert "".join(w.reading for w in base.convert(reading, 100).candidates[-1].words) == reading


def test_rescoring_only_reorders_what_the_base_proposes(base):
    reading = "かいぎのしりょうをあしたまでにおくります"
    forced = base.with_weights(base.model.weights.plus({WORD: {"魔/ま": 40}}))
    assert "魔" in forced.texts(reading)[0]
    assert set(forced.texts(reading, 100, mode="rescore")) == set(base.texts(reading, 100))
    assert "魔" not in forced.texts(reading, mode="rescore")[0]


def test_weights_reorder_in_both_modes_and_leave_the_base_score(base):
    adapted = base.with_weights(base.model.weights.plus({PAIR: {"<s> 器官/きかん": 8}}))
    before = {c.text: c.score for c in base.convert("きかん", second_pass=False).candidates}
    for mode in ("lattice", "rescore"):
        assert adapted.texts("きかん", mode=mode) == ["器官"]
        first = adapted.convert("きかん", mode=mode, second_pass=False).candidates[0]
        assert (first.text, first.base_score) == ("器官", before["器官"])
        assert first.score == pytest.approx(first.base_score + 8)


def test_threads_do_not_disturb_each_other(base):
    readings = [sentence.reading for sentence in probe()]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda reading: base.texts(reading, 5), readings))
    assert together == [base.texts(reading, 5) for reading in readings]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"text": "あ\ud83d"}, "Character 2 is half of a surrogate pair"),
        ({"text": "あ", "context": "\udc00"}, "surrogate"),
        ({"text": "あ" * 20_001}, "the most is 20,000"),
        ({"text": "あ", "n_best": 0}, "Ask for 1 to 100"),
        ({"text": "あ", "boundaries": [2]}, "from 0 to 1"),
        ({"text": "あ", "mode": "fast"}, "Use 'lattice' or 'rescore'"),
    ],
)
def test_bad_arguments_name_their_remedy(base, arguments, message):
    with pytest.raises(InputError, match=message):
        base.convert(**arguments)


def test_hypotheses_are_rescored_by_surface_or_token(base):
    hypotheses = [(["橋", "を", "食べる"], 0.0), (["パン", "を", "食べる"], -1.0)]
    assert [index for index, _ in rescore(base.model, hypotheses)] == [1, 0]
    assert [index for index, _ in rescore(base.model, hypotheses, weight=0)] == [0, 1]
    tokens = [(["パン/ぱん", "を/を", "食べる/たべる"], -1.0)]
    assert rescore(base.model, tokens)[0][1] == rescore(base.model, hypotheses)[0][1]


def test_an_unknown_english_word_is_not_taken_for_the_common_latin_class(base):
    corpus = [["the", "<latin>", "runs"]] * 9 + [["the", "cat", "runs"]] * 2
    hypotheses = [(["the", "xqzzy", "runs"], 0.0), (["the", "cat", "runs"], 0.0)]
    assert rescore(base.model.with_trigram(estimate(corpus)), hypotheses)[0][0] == 1


@pytest.mark.parametrize("narrow", ["for_best", "for_pool"])
def test_a_list_starts_from_the_narrow_beams_best_even_where_a_wide_one_differs(
    base, monkeypatch, narrow
):
    monkeypatch.setattr(Beam, narrow, lambda *_: Beam(1, 0.1))
    fast = narrow == "for_best"
    readings, differing = [sentence.reading for sentence in probe()[:60]], 0
    for reading in readings:
        (best,), listed = (
            base.texts(reading, fast=fast),
            base.convert(reading, 30, fast=fast).candidates,
        )
        wide = searched(base, make_query(reading)._replace(beam=Beam(16, 20)), 1, fast=fast)
        differing += wide[0].text != best
        assert listed[0].text == best
        assert len({c.text for c in listed}) == len(listed) > 1
        assert [c.score for c in listed] == sorted((c.score for c in listed), reverse=True)
        assert all("".join(word.surface for word in c.words) == c.text for c in listed)
    assert differing


def test_the_usual_beam_nearly_always_agrees_with_a_very_wide_one(base):
    queries = [make_query(sentence.reading) for sentence in probe()]
    usual = [searched(base, query, 1)[0].text for query in queries]
    wide = [searched(base, query._replace(beam=Beam(64, 25)), 1)[0].text for query in queries]
    assert sum(a != b for a, b in zip(usual, wide, strict=True)) <= len(queries) // 100


def test_the_heaviest_weights_do_not_overflow_the_longest_reading(base):
    worst = {WORD: {"、/、": -1e9}, PAIR: {"、/、 、/、": -1e9}}
    heavy = base.with_weights(base.model.weights.plus(worst))
    heavy.model.verify()
    assert heavy.texts("、" * 20_000) == ["、" * 20_000]

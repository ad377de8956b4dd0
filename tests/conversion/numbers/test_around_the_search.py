"""Everything else that takes a converter, given one with the grammar."""

import pytest

import najimi
from benchmarks.number_cases import cases
from najimi.adaptation.online import Choice, Profile, make_update
from najimi.conversion.input_method import choices
from najimi.conversion.input_method.composition import Options, compose
from najimi.conversion.input_method.prediction import predict
from najimi.conversion.input_method.reconversion import reconvert
from najimi.conversion.rescoring import rescore


def after_picks(converter, picks, learned_on=None):
    profile = Profile()
    for pick in picks:
        profile.learn(make_update(learned_on or converter, Choice(*pick)))
    return profile.converter(converter)


@pytest.mark.parametrize(
    ("picks", "text"),
    [
        (["3枚", "5冊"], "1万8500円"),
        (["三枚", "五冊"], "一万八千五百円"),
        (["3枚", "5冊"], "6本"),
    ],
)
def test_a_user_s_spelling_carries_to_other_numbers(folded, picks, text):
    user = after_picks(folded, zip(["さんまい", "ごさつ"], picks, strict=True))
    assert user.texts("ろっぽん" if "本" in text else "いちまんはっせんごひゃくえん") == [text]


def test_a_user_s_commas_carry_to_other_amounts(folded):
    picks = [("せんにひゃくえん", "1,200円"), ("ごせんえん", "5,000円"), ("にまんえん", "20,000円")]
    assert after_picks(folded, 2 * picks).texts("はっせんえん") == ["8,000円"]


def test_a_choice_after_digits_is_recalled_on_a_base_with_the_grammar(folded, unfolded):
    user = after_picks(folded, [("きかん", "季刊", "3つの")], learned_on=unfolded)
    assert user.texts("きかん", context="3つの") == ["季刊"]
    user = after_picks(folded, [("きかん", "季刊", "月3回")], learned_on=unfolded)
    assert user.texts("きかん", context="月3回") == ["季刊"]


@pytest.mark.parametrize("spelling", ["digits", "kanji"])
def test_a_version_writes_numbers_as_its_corpus_does(folded, spelling):
    def texts(seed):
        dates = [case for case in cases(420, seed) if case.kind in ("Dates", "Amounts")]
        return [(c.reading, c.text.replace("_", getattr(c.phrase, spelling))) for c in dates]

    params = {"weight": 0.9, "scope": "everywhere"}
    parent = najimi.Converter("small", folded, None)
    adapted = najimi.adapt(texts(3), method="interpolation", parent=parent, params=params).converter
    right = [adapted.texts(reading) == [text] for reading, text in texts(4)]
    assert sum(right) > 0.9 * len(right)


def test_a_number_in_the_context_is_a_number(folded):
    def score(context):
        return folded.convert("まい", 1, context=context).candidates[0].score

    assert folded.texts("まい", context="紙を三十八") == ["枚"]
    assert score("紙を三十八") == score("紙を六百")


def test_a_number_and_its_counter_are_one_segment(folded):
    typed = compose(folded, "しがつついたちにろっぴき", Options(segments=10))
    assert [s.reading for s in typed.segments] == ["しがつ", "ついたちに", "ろっぴき"]
    assert {"1日に", "一日に", "１日に"} <= set(typed.segments[1].candidates)


def test_a_fixed_number_is_kept(folded):
    fixed = [choices.Choice(0, 3, "４月")]
    assert compose(folded, "しがつなのか", Options(fixed=fixed)).candidates[0].text == "４月7日"


@pytest.mark.parametrize(
    ("typed", "reading"),
    [("さんぜんえ", "さんぜんえん"), ("しがつついた", "しがつついたち"), ("ろっぴ", "ろっぴき")],
)
def test_prediction_completes_a_counter(folded, typed, reading):
    assert reading in [word.reading for word in predict(folded, typed, 5)]


@pytest.mark.parametrize("text", ["猫が六匹いる", "4月1日から始まります", "合計は1,200円です"])
def test_reconverted_text_converts_back(folded, text):
    assert text in folded.texts(reconvert(text).reading, 3)


def test_rescoring_knows_a_number_by_its_class(folded):
    hypotheses = [(["猫", "が", number, "匹", "いる"], 0.0) for number in ("七", "三百五", "卵")]
    scores = dict(rescore(folded.model, hypotheses))
    assert scores[0] == scores[1] > scores[2]

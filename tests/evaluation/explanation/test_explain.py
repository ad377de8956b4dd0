import random

import pytest

import najimi
from najimi.conversion.input_method.composition import Options
from najimi.evaluation.explanation.explain import explain
from najimi.evaluation.probe import probe
from tests.service.harness import ADAPTED, EXAMPLE, READING

WORDS_PARTS = ("dictionary", "trigram", "context_model", "version", "user")


@pytest.fixture(scope="module")
def adapted():
    return najimi.adapt(EXAMPLE, "interpolation").converter


def test_parts_add_up_to_the_scores_that_converting_gives(adapted):
    rng = random.Random(0)
    readings = [sentence.reading for sentence in rng.sample(list(probe()), 12)]
    for reading in (*readings, READING, "さんぜんごひゃくえんです", "ABCのプリンタ", "きょう"):
        context = rng.choice(["", "著者から初校が戻りました。ゲラの"])
        converted = adapted.convert(reading, 5, context=context).candidates
        why = adapted.explain(reading, converted[-1].text, n_best=5, context=context)
        assert [(c.text, c.score) for c in why.candidates] == [(c.text, c.score) for c in converted]
        assert why.expected.rank == len(converted)
        assert "placement" not in why.candidates[0].parts
        for candidate in (*why.candidates, why.expected):
            assert sum(candidate.parts.values()) == pytest.approx(candidate.score)
            for name in WORDS_PARTS:
                by_word = sum(word.parts[name] for word in candidate.words)
                assert by_word == pytest.approx(candidate.parts[name])


def test_each_part_goes_to_the_model_that_gave_it(adapted):
    plain = najimi.load().explain(READING, ADAPTED).expected
    learned = adapted.explain(READING, ADAPTED).expected
    assert (plain.parts["version"], plain.parts["user"]) == (0, 0)
    assert max(plain.parts["dictionary"], plain.parts["trigram"]) < 0
    assert (learned.rank, learned.cause) == (1, "none")
    assert learned.words[0].parts["version"] > 3


def test_it_shows_where_the_text_lost():
    why = najimi.load().explain("あたらしいほんをかいました", "新しい本を飼いました")
    (loss,) = why.expected.losses
    assert (loss.reading, loss.got, loss.expected) == ("かい", "買い", "飼い")
    assert loss.behind == pytest.approx(why.candidates[0].score - why.expected.score, abs=0.5)
    assert "買い" in why.summary
    assert "飼い" in why.summary


def test_a_word_that_no_lexicon_has_is_named(base, personal):
    reading, text = "かみしろざわさんにきく", "神代澤さんに聞く"
    why = explain(base, "", reading, text, Options())
    assert (why.expected.rank, why.expected.cause) == (None, "missing_word")
    assert "神代澤 (かみしろざわ)" in why.summary
    known = explain(personal(words=[("かみしろざわ", "神代澤")]), "", reading, text, Options())
    assert (known.expected.missing_words, known.expected.words[0].source) == ([], "user")


def test_a_users_own_choice_is_named_as_the_cause(personal):
    user = personal(picks=[("いいてんきです", "いい転機です")])
    why = explain(user, "", "いいてんきです", "いい天気です", Options())
    assert (why.candidates[0].text, why.expected.cause) == ("いい転機です", "user")
    assert why.candidates[0].parts["user"] > why.expected.parts["user"]


def test_a_version_is_named_as_the_cause(adapted):
    assert adapted.explain(READING, "最高を確認してください").expected.cause == "version"


def test_a_text_that_is_not_read_so_is_told_apart():
    assert najimi.load().explain("あすははれ", "昨日まで雨でした").expected.cause == "reading"


@pytest.mark.parametrize(("reading", "expected"), [("", None), ("あ", ""), ("あ" * 501, None)])
def test_bad_input_is_refused(reading, expected):
    with pytest.raises(najimi.InputError, match="explain"):
        najimi.load().explain(reading, expected)

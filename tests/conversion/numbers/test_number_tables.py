import random
import re
from itertools import groupby

import numpy as np
import pytest

from benchmarks.number_cases import aloud, cases, in_kanji
from najimi.conversion.analysis.folded import analysis_of
from najimi.conversion.converter import make_query
from najimi.conversion.numbers.numerals import mixed
from najimi.conversion.search.beam import Beam
from najimi.conversion.search.costs import NUMBER
from najimi.conversion.search.decoder import best_paths, kept, sampled_paths, with_costs
from najimi.conversion.token_names import TokenNames
from tests.conversion.toy import searched


def test_generated_cases_have_their_value_first(folded):
    wrong = [case for case in cases(700, seed=2) if not case.is_in(folded.texts(case.reading)[0])]
    assert len(wrong) <= 7, [case.reading for case in wrong]


def test_any_value_is_spelled_as_plain_python_spells_it(folded):
    rng = random.Random(0)
    for _ in range(200):
        digits = rng.choices("0123456789", [6, *[1] * 9], k=rng.randrange(16))
        value = int(rng.choice("12356789") + "".join(digits))
        grouped = f"{value:,}" if value < 10**7 else re.sub(r"(\d)(\d{3})", r"\1,\2", mixed(value))
        spellings = {text + "枚" for text in (mixed(value), grouped, in_kanji(value))}
        assert spellings <= set(folded.texts(aloud(value) + "まい", 30))


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("ろっぴゃっぽん", "600本"),
        ("じっぷん", "10分"),
        ("さんがい", "3階"),
        ("にじゅうよっか", "24日"),
        ("よにん", "4人"),
        ("ふたくみ", "2組"),
        ("いっせんまんえん", "一千万円"),
        ("ごせんち", "5cm"),
        ("れいじから", "0時から"),
        ("れいてんぜろごみり", "0.05mm"),
        ("いってんごおくえん", "1.5億円"),
        ("3がい", "3階"),
        ("１０ぽん", "１０本"),
        ("1,200えん", "1,200円"),
        ("1まん3ぜんえん", "1万3千円"),
        ("2.5おくえん", "2.5億円"),
    ],
)
def test_sound_changes_and_typed_digits(folded, reading, text):
    assert text in folded.texts(reading, 5)


def counted_in(candidate):
    """The text of each stretch that came from the grammar."""
    sources = candidate.path["source"].tolist()
    runs = groupby(zip(sources, candidate.words, strict=True), lambda pair: pair[0] == NUMBER)
    return {"".join(word.surface for _, word in run) for is_number, run in runs if is_number}


@pytest.mark.parametrize(
    ("reading", "found", "never"),
    [
        ("なのかなのに", "7日", "7"),  # A native numeral needs its counter,
        ("いっぽんいっぱん", "1本", "1"),  # and so does a clipped one.
        ("じゅうさんか", "13", "13日"),
        ("にぽん", "二", "二本"),
        ("にじゅうさんまい", "23枚", "203枚"),
        ("じゅうさんがつ", "13", "13月"),
        ("さんまんにおく", "3万2", "3万2億"),
    ],
)
def test_what_nobody_says_is_no_number(folded, reading, found, never):
    query = make_query(reading)._replace(beam=Beam(64, 30))
    numbers = set().union(*map(counted_in, searched(folded, query, 100)))
    assert found in numbers
    assert never not in numbers


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("せんごのにほん", "戦後の日本"),
        ("さんごのけいか", "産後の経過"),
        ("ほんとうなのか", "本当なのか"),
    ],
)
def test_words_that_sound_like_numbers_stay(folded, reading, text):
    assert folded.texts(reading) == [text]


def test_a_trigram_without_number_classes_gets_no_grammar(folded, unfolded):
    def sources(converter):
        found = converter.convert("3がいにさんぜんえん", 100).candidates
        return {source for candidate in found for source in candidate.path["source"].tolist()}

    assert NUMBER in sources(folded)
    assert NUMBER not in sources(unfolded)


def test_no_number_crosses_a_boundary(folded):
    for candidate in folded.convert("にじゅうごまい", 50, boundaries=[1, 5]).candidates:
        assert {1, 5} <= set(candidate.path["end"].tolist())


def test_the_words_of_a_path_add_up_to_the_search_s_total(folded):
    query = make_query("しがつついたちに1,200えんとさんてんごきろ")
    found = kept(best_paths(folded.scorer, query, 30))
    again = with_costs(folded.scorer, query.edges, found)
    assert again.found["total"].tolist() == found.found["total"].tolist()


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("さんぜんごひゃくえん", "3500円"),
        ("ろっぽん", "六本"),
        ("ななじゅうごふん", "75分"),
        ("にじゅうてんごばい", "20.5倍"),
        ("3まんえん", "3万円"),
    ],
)
def test_analysis_gives_the_steps_that_the_search_does(folded, reading, text):
    (found,) = (c for c in folded.convert(reading, 20).candidates if c.text == text)
    analysis = analysis_of(text, reading, folded=True)
    fields = ["key", "left", "right", "cost", "start", "end", "text_end"]
    assert analysis.path[fields].tolist() == found.path[fields].tolist()
    assert (analysis.words, analysis.new_words) == (found.words, [])


def test_sampled_paths_name_their_numbers(folded):
    query, names = make_query("ろっぴき"), TokenNames()
    paths = sampled_paths(folded.scorer, query, 40, np.random.default_rng(0))
    names.note(folded.scorer, query.reading, paths)
    assert {"6匹", "六匹"} <= set(paths.texts())
    assert {"<number>", "<kanji_number>", "匹/ひき"} <= set(names.values())


@pytest.mark.parametrize("unit", ["に", "いちまん", "1", "1,", "1まん", "いってん", "ごこ", "9.9"])
def test_a_long_row_of_numerals_converts(folded, unit):
    (best, *_) = folded.convert(unit * 300, 3).candidates
    assert "".join(word.reading for word in best.words) == unit * 300
    assert "".join(word.surface for word in best.words) == best.text

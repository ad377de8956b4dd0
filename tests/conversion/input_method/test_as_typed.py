import pytest

from najimi.conversion.input_method.choices import Choice
from najimi.conversion.input_method.composition import Options, compose
from najimi.text.romaji import SHIFT
from tests.text.romaji_cases import CASES


def typed(converter, keys, **options):
    return compose(converter, keys, Options(input="romaji", **options))


def texts(converter, keys, **options):
    return [candidate.text for candidate in typed(converter, keys, **options).candidates]


@pytest.mark.parametrize("typos", [False, True])
def test_the_shared_cases_convert_and_offer_their_keys_once(base, typos):
    for keys, _, first in CASES:
        found = texts(base, keys, n_best=3, typos=typos)
        assert found.count(keys.replace(SHIFT, "")) == 1, found
        assert len(found) <= 3
        assert found[0] == first or not first


@pytest.mark.parametrize("keys", ["table", "meeting"])
def test_keys_that_spell_no_japanese_come_second(base, keys):
    first, second, *_ = typed(base, keys).candidates
    assert (second.text, second.score) == (keys, first.score)
    assert texts(base, keys, n_best=1) == [first.text]


def test_keys_that_spell_japanese_come_last(base):
    assert texts(base, "kami", n_best=5) == [*texts(base, "kami", n_best=6)[:4], "kami"]


def test_each_segment_offers_its_own_keys(base):
    segments = typed(base, "kittewokau", segments=3).segments
    assert [segment.candidates[-1] for segment in segments] == ["kittewo", "kau"]
    inside_a_syllable = typed(base, "kyaku", segments=3, boundaries=[1, 2]).segments
    offered = [[text for text in s.candidates if text.isascii()] for s in inside_a_syllable]
    assert offered == [[], [], ["ku"]]


def test_the_keys_do_not_undo_a_fixed_choice(base):
    found = texts(base, "kaminikaku", fixed=[Choice(3, 5, "書く")])
    assert all(text.endswith("書く") for text in found)


def test_suppressed_keys_are_not_offered(personal):
    user = personal(words=[("かみ", "kami", "抑制単語")])
    found = typed(user, "kami", segments=3)
    assert "kami" not in [*(c.text for c in found.candidates), *found.segments[0].candidates]


def test_no_keys_give_no_more_than_no_kana(base):
    assert texts(base, "", segments=3) == texts(base, SHIFT) == [""]

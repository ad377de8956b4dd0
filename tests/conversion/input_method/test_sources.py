"""What the sources offer beside the search's candidates."""

import lzma
from importlib import resources

import pytest

from najimi.adaptation.online import Choice, Profile, make_update
from najimi.conversion import dictionary
from najimi.conversion.dictionary.packed_table import look_up
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.input_method.composition import compose
from najimi.conversion.input_method.prediction import predict
from najimi.conversion.options import Options
from najimi.conversion.rescoring import rescore
from najimi.conversion.rewriters.symbols import _table

PAGE = 9


def first_page(converter, reading):
    """Those that the whole input's list and its one segment's both have."""
    found = compose(converter, reading, Options(PAGE, segments=30))
    (segment,) = found.segments
    return {candidate.text for candidate in found.candidates} & set(segment.candidates[:PAGE])


@pytest.mark.parametrize(
    ("reading", "text"),
    [
        ("100-0013", "東京都千代田区霞が関"),
        ("5300001", "大阪府大阪市北区梅田"),
        ("４９８－００００", "三重県桑名郡木曽岬町"),
        ("530-0001", "〒530-0001 大阪府大阪市北区梅田"),
        ("こんぴゅーたー", "computer"),
        ("すけじゅーるを", "scheduleを"),
        ("ぺーじ", "Page"),
        ("さんてんりーだー", "…"),
        ("すみつきかっこ", "【】"),
        ("よしだ", "𠮷田"),
        ("たかはしさん", "髙橋さん"),
        ("やまざき", "山﨑"),
        ("せさく", "施策"),
        ("せさくを", "施策を"),
    ],
)
def test_it_is_on_the_first_page(base, reading, text):
    assert text in first_page(base, reading)
    assert compose(base, reading, Options()).candidates[0].text == base.texts(reading)[0]


@pytest.mark.parametrize(
    ("reading", "text"), [("かんが", "can"), ("こうそく", "髙速"), ("000-0000", "〒")]
)
def test_it_is_not_offered_for_an_ordinary_word(base, reading, text):
    assert not [found for found in first_page(base, reading) if text in found]


def test_every_sign_of_jis_x_0208_is_on_the_first_page_of_some_name(base):
    codes = (bytes([row, cell]) for row in (0xA1, 0xA2) for cell in range(0xA1, 0xFF))
    signs = {
        code.decode("euc_jp", "ignore")
        for code in codes
        if len(code.decode("euc_jp", "ignore")) == 1
    }
    names = [name for name, found in _table("symbols.tsv").items() if signs & set(found)]
    offered = {text for name in names if name.isalpha() for text in first_page(base, name)}
    assert len(signs) == 147
    assert signs - set("".join(offered)) == set()


@pytest.mark.parametrize("name", ["postal", "english", "other_readings"])
def test_a_packed_table_finds_its_rows_and_nothing_else(name):
    text = lzma.decompress(resources.files(dictionary).joinpath(f"{name}.tsv.xz").read_bytes())
    rows = [row.split("\t") for row in text.decode().splitlines() if not row.startswith("#")]
    for key, *values in (*rows[::211], rows[-1]):
        assert look_up(name, key) == values
        assert look_up(name, key + "!") == []
    assert look_up(name, "") == look_up(name, "\U0010ffff") == []


@pytest.mark.parametrize(
    ("typed", "meant", "text"),
    [
        ("しゅみれーしょん", "しみゅれーしょん", "シミュレーション"),
        ("しゅみれーしょんをおこなう", "しみゅれーしょんをおこなう", "シミュレーションを行う"),
        ("さらすばてぃ", "さらすゔぁてぃ", "サラスヴァティ"),
    ],
)
def test_a_listed_misspelling_is_offered_as_a_correction(base, typed, meant, text):
    found = compose(base, typed, Options(segments=30))
    offered = found.candidates[1]
    assert (offered.text, offered.reading, offered.correction) == (text, meant, True)
    assert any(text.startswith(each) for each in found.segments[0].corrections)


def test_no_word_of_the_dictionary_carries_a_mark(base):
    assert len(system_dictionary().misspellings) == 62
    for reading in [*system_dictionary().misspellings, "ばいりんじ"]:
        assert not [text for text in base.texts(reading, 30) if "," in text or " " in text]


def test_a_tag_that_a_user_once_confirmed_does_not_come_back(base):
    profile, tagged = Profile(), "ヴァレンティーナ,SPELLING_CORRECTION"
    profile.learn(make_update(base, Choice("ばれんてぃーな", tagged, "", tagged)))
    converter = profile.converter(base)
    texts = [
        *converter.texts("ばれんてぃーな", 20),
        *(w.surface for w in predict(converter, "ばれ")),
    ]
    assert not [text for text in texts if "SPELLING" in text]


@pytest.mark.parametrize("keys", ["kikanwohenkousuru", "kikangakakarimasu"])
def test_good_japanese_is_not_passed_by_a_likelier_word(base, keys):
    for context in ("", "今日はいい天気ですね"):
        options = Options(context=context, input="romaji", typos=True)
        assert not compose(base, keys, options).candidates[0].correction


def test_rescoring_cuts_a_sentence_into_words(base):
    ranked = rescore(base.model, [(["機会学習を勉強する"], 0), (["機械学習を勉強する"], 0)])
    assert [index for index, _ in ranked] == [1, 0]
    assert ranked[0][1] > ranked[1][1] + 1

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.text.romaji import TABLE, romaji_to_kana


@pytest.mark.parametrize(
    ("keys", "kana"),
    [
        ("konnnichiha", "こんにちは"),
        ("kanji", "かんじ"),
        ("kin'youbi kinnyoubi kinyuu", "きんようび きんようび きにゅう"),
        ("hon", "ほん"),
        ("shimbun", "しんぶん"),
        ("kitte matcha maccha", "きって まっちゃ まっちゃ"),
        ("axtu altu altsu", "あっ あっ あっ"),
        ("vaiorin,pa-thi-.", "ゔぁいおりん、ぱーてぃー。"),
        ("toukyouhaky", "とうきょうはky"),
        ("kitt", "きっt"),
        ("kony", "こny"),
        ("NEKO ｎｅｋｏ", "ねこ ねこ"),
        ("3.5kiro🐈あ", "3.5きろ🐈あ"),
    ],
)
def test_keys_become_kana(keys, kana):
    assert romaji_to_kana(keys) == kana


def test_a_last_n_waits_while_the_user_is_typing():
    assert romaji_to_kana("kan", finished=False) == "かn"


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(sorted(TABLE))))
def test_any_run_of_syllables_is_read_as_typed(syllables):
    assert romaji_to_kana("".join(syllables)) == "".join(TABLE[keys] for keys in syllables)

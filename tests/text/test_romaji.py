import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.text.romaji import SHIFT, TABLE, pieces_of, romaji_to_kana
from tests.text.romaji_cases import CASES

seeded = settings(derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.keys)
def test_keys_become_a_reading(case):
    assert romaji_to_kana(case.keys) == case.reading


def test_what_no_key_types_is_kept_and_ends_latin_text():
    assert romaji_to_kana("ｎｅｋｏ Tama desu") == "ねこ Tama です"
    assert romaji_to_kana("3.5kiro🐈あ\nTamaのie") == "3.5きろ🐈あ\nTamaのいえ"


def test_a_last_n_waits_while_the_user_is_typing():
    assert romaji_to_kana("kan", finished=False) == "かn"
    assert romaji_to_kana("Win11wot", finished=False) == "Win11をt"


@seeded
@given(st.lists(st.sampled_from(sorted(TABLE))))
def test_any_run_of_syllables_is_read_as_typed(syllables):
    assert romaji_to_kana("".join(syllables)) == "".join(TABLE[keys] for keys in syllables)


@seeded
@given(st.text(f"anktwyPD1-.@/[ あ\n{SHIFT}"), st.booleans())
def test_every_key_is_in_one_piece(keys, finished):
    pieces = pieces_of(keys, finished=finished)
    assert "".join(piece.keys for piece in pieces) == keys.replace(SHIFT, "")
    assert all(piece.text for piece in pieces)

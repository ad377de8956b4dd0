import pytest

from najimi.errors import InputError
from najimi.text.kana import normalise_reading


@pytest.mark.parametrize(
    ("typed", "reading"),
    [
        ("ヴぃざ", "ゔぃざ"),
        ("う゛ぃざ", "ゔぃざ"),
        ("か\u3099っき", "がっき"),
        ("ｱﾞｯｶﾞｯｺｳ", "あ゛っがっこう"),
        ("①Ａネコ🐈‍⬛", "①Ａねこ🐈‍⬛"),
    ],
)
def test_only_kana_is_normalised(typed, reading):
    assert normalise_reading(typed) == reading


def test_half_an_emoji_is_refused():
    with pytest.raises(InputError, match="surrogate"):
        normalise_reading("ネコ\ud83d")

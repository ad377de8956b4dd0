import pytest

from najimi.conversion.analysis.readings import with_reading
from najimi.conversion.input_method.reconversion import DictionaryReadings
from najimi.text.sentence import DictionaryEntry as Entry
from najimi.text.sentence import Ruby, Sentence

DICTIONARY = DictionaryReadings(
    [
        Entry("あおばだい", "碧葉台"),
        Entry("こつせつごうざい", "骨接合材", priority="general"),
        Entry("こんち", "今日", priority="general"),
        Entry("ぐぐる", "検索る", "動詞ラ行五段"),
        Entry("かぶ", "株式会社"),
        Entry("ひがしきょう", "東京", "短縮よみ"),
        Entry("きょうのみやこ", "京都"),
        Entry("はれもよう", "天気", "抑制単語"),
    ]
)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("碧葉台で骨接合材を使う。", "あおばだいでこつせつごうざいをつかう。"),
        ("ﾃﾞｰﾀは碧葉台にある。", "でーたはあおばだいにある。"),
        ("今日の天気を検索った。", "きょうのてんきをぐぐった。"),
        ("東京都の株式会社です。", "とうきょうとのかぶしきがいしゃです。"),
    ],
)
def test_plain_text_is_read_by_the_dictionary_s_words_alone(text, reading):
    assert with_reading(DICTIONARY.marked(Sentence(None, text))).reading == reading


def test_the_author_s_own_reading_comes_first():
    labelled = Sentence("へきようだい", "碧葉台")
    assert DICTIONARY.marked(labelled) == labelled
    with_ruby = Sentence(None, "碧葉台", ruby=(Ruby(0, 3, "へきようだい"),))
    assert with_reading(DICTIONARY.marked(with_ruby)) == labelled

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.conversion.analysis.readings import with_reading
from najimi.conversion.analysis.segmentation import BATCH, analyse, analyse_sentence, analyse_text
from najimi.conversion.tokens import spell, token_of, word_of
from najimi.text.sentence import Ruby, Sentence, Word

seeded = settings(derandomize=True, deadline=None, max_examples=150)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("私は日本の会社で働く", "わたしはにほんのかいしゃではたらく"),
        ("何を言う。何ですか", "なにをいう。なんですか"),
        ("三百円で六匹と一本", "さんびゃくえんでろっぴきといっぽん"),
        ("3本を10分で2日", "3ぼんを10ぷんで2か"),
        ("二十日に3万5000人", "はつかに3まん5000にん"),
        ("APIを（笑顔で）使う♪", "APIを（えがおで）つかう♪"),
        ("ｻｰﾊﾞｰとアメリカ人", "さーばーとあめりかじん"),
        ("九時に八千人", "くじにはっせんにん"),
    ],
)
def test_plain_text_gets_the_reading_that_people_type(text, reading):
    assert with_reading(Sentence(None, text)) == Sentence(reading, text)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("見積書が届く", "みつもりしょがとどく"),
        ("或いは数百人", "あるいはすうひゃくにん"),
        ("今日中に送る", "きょうじゅうにおくる"),
        ("一日中会議中だ", "いちにちじゅうかいぎちゅうだ"),
        ("体中が痛い", "からだじゅうがいたい"),
        ("予定通り進む", "よていどおりすすむ"),
        ("思い通りになる", "おもいどおりになる"),
        ("次の通りです", "つぎのとおりです"),
        ("部品作りと材料不足", "ぶひんづくりとざいりょうぶそく"),
        ("人手不足だ", "ひとでぶそくだ"),
        ("候補日を決める", "こうほびをきめる"),
        ("桃を一つと皿を二つ", "ももをひとつとさらをふたつ"),
        ("担当の方は右の方が好きだ", "たんとうのかたはみぎのほうがすきだ"),
        ("先生方に聞く", "せんせいがたにきく"),
        ("日本国内の研究所", "にほんこくないのけんきゅうじょ"),
        ("マジャル人とスネーク川", "まじゃるじんとすねーくがわ"),
        ("三日間と一日間", "みっかかんといちにちかん"),
        ("1000本と四年生", "1000ぼんとよねんせい"),
        ("髙橋と德永と𠮷田と濵田", "たかはしととくながとよしだとはまだ"),
        ("御社の山田", "おんしゃのやまだ"),
        ("転生する", "てんせいする"),
        ("A型とＢ型", "AがたとＢがた"),
        ("PJ名とB棟", "PJめいとBとう"),
        ("議　事　録", "ぎじろく"),
        ("第1回　目　　次", "だい1かい　もくじ"),
        ("山田　太郎", "やまだ　たろう"),
    ],
)
def test_neighbours_change_a_reading(text, reading):
    assert with_reading(Sentence(None, text)).reading == reading


def test_a_spaced_out_heading_teaches_its_word_and_not_its_spaces():
    assert with_reading(Sentence(None, "見 積 書")) == Sentence("みつもりしょ", "見積書")
    assert not analyse_text("見 積 書").new_words


@pytest.mark.parametrize("text", ["漢字" + "\ufdfa" * 1990, "㌖" * 3641])
def test_text_that_grows_past_sudachis_limit_when_normalised_is_cut_whole(text):
    assert "".join(word.surface for word in analyse_text(text).words) == text


def test_a_batch_is_cut_as_each_sentence_is_alone():
    sentences = [Sentence(None, f"第{n}回の会議を開く") for n in range(BATCH + 2)]
    sentences[1:3] = Sentence("かなだけ", None), Sentence("ぽちゅるんがきた", "歩知瑠が来た")
    alone = [analyse_text(sentence.text or "", sentence.reading) for sentence in sentences]
    assert [found[:3] for found in analyse(sentences)] == [found[:3] for found in alone]


def test_ruby_overrides_the_derived_reading():
    sentence = Sentence(None, "本気で停まる", ruby=(Ruby(0, 2, "まじ"), Ruby(3, 4, "とど")))
    assert with_reading(sentence).reading == "まじでとどまる"


def test_text_is_cut_into_dictionary_words_and_classes():
    analysis = analyse_text("ＰＣを12台買う")
    assert analysis.tokens == ["<latin>", "を/を", "<digits>", "台/だい", "買う/かう"]
    assert analysis.new_words == []


def test_a_word_that_the_dictionary_lacks_is_new():
    analysis = analyse_sentence(Sentence("ぽちゅるんがきた", "歩知瑠が来た"))
    assert [entry.word for entry in analysis.new_words] == [Word("ぽちゅるん", "歩知瑠")]
    assert analysis.words[-3:] == [Word("が", "が"), Word("き", "来"), Word("た", "た")]


def test_segmented_text_keeps_its_cuts():
    words = (Word("きょうとだいがくまえてん", "京都大学前店"), Word("へ", "へ"))
    analysis = analyse_sentence(
        Sentence("きょうとだいがくまえてんへ", "京都大学前店へ", words=words)
    )
    assert analysis.words == list(words)
    assert [entry.word for entry in analysis.new_words] == [words[0]]


@seeded
@given(
    st.text(st.sampled_from("山川の人はアーa1 、/🐈"), min_size=1, max_size=20),
    st.none() | st.text(st.sampled_from("やまかわのはa1、"), min_size=1, max_size=20),
)
def test_any_text_aligns_with_any_reading_and_nothing_is_lost(text, reading):
    words = analyse_text(text, reading).words
    assert "".join(word.surface for word in words) == text
    assert reading is None or "".join(word.reading for word in words) == reading


@seeded
@given(st.text(min_size=1), st.text(min_size=1))
def test_a_token_has_no_space_and_names_its_word(reading, surface):
    token = spell(Word(reading, surface))
    assert token.split() == [token]
    assert token == "</s>" or word_of(token) == Word(reading, surface)


def test_words_of_other_languages_stay_as_they_are():
    assert token_of(Word("", "and/or")) == "and/or"
    assert token_of(Word("", "42")) == "42"

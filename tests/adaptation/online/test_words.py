import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.adaptation.online import UserDictionary
from najimi.adaptation.online.dynamic_lexicon import DynamicLexicon
from najimi.conversion.dictionary.conjugation import conjugate
from najimi.conversion.dictionary.lexicon import Entry, build_lexicon, entries_of
from najimi.conversion.dictionary.system import system_dictionary
from najimi.text.dictionaries import make_entry
from najimi.text.parts_of_speech import PARTS_OF_SPEECH, SUGGESTION_ONLY, SUPPRESSED


@pytest.mark.parametrize(
    ("word", "reading", "text"),
    [
        (("ぽち", "歩知"), "ぽちとぽち", "歩知と歩知"),
        (("なじみ", "Najimi"), "わたしはなじみをつかう", "私はNajimiを使う"),
        (("たかはし", "髙橋", "姓"), "たかはしさんにきく", "髙橋さんに聞く"),
        (("でぷろい", "配備", "名詞サ変"), "あしたでぷろいします", "明日配備します"),
        (("ぐぐる", "愚々る", "動詞ラ行五段"), "すぐにぐぐった", "すぐに愚々った"),
        (("ぐぐる", "愚々る", "動詞ラ行五段"), "ぐぐらないで", "愚々らないで"),
        (("ぐぐる", "愚々る", "動詞ラ行五段"), "ぐぐれます", "愚々れます"),
        (("もふく", "毛布く", "動詞カ行五段"), "ねこをもふいている", "猫を毛布いている"),
        (("ぴよぐ", "雛ぐ", "動詞ガ行五段"), "ぴよいだ", "雛いだ"),
        (("ばずめる", "話題める", "一段動詞"), "ばずめられた", "話題められた"),
        (("えもい", "情い", "形容詞"), "とてもえもかった", "とても情かった"),
        (("えもい", "エモイ", "形容詞"), "えもくない", "エモクない"),
        (("ぽよする", "歩余する", "動詞サ変"), "ぽよしない", "歩余しない"),
        (("ぽよずる", "歩余ずる", "動詞ザ変"), "ぽよじた", "歩余じた"),
        (("ぽよくる", "歩余来る", "動詞カ変"), "ぽよこない", "歩余来ない"),
        (("ぽよいく", "歩余行く", "動詞カ行五段"), "ぽよいった", "歩余行った"),
    ],
)
def test_an_added_word_works_anywhere_and_in_any_form(user, word, reading, text):
    user.adds(*word)
    assert user.first(reading) == text


@pytest.mark.parametrize(
    "word",
    [
        ("やしなう", "養う", "動詞ワ行五段"),
        ("みがく", "磨く", "動詞カ行五段"),
        ("たがやす", "耕す", "動詞サ行五段"),
        ("たもつ", "保つ", "動詞タ行五段"),
        ("しぬ", "死ぬ", "動詞ナ行五段"),
        ("きざむ", "刻む", "動詞マ行五段"),
        ("けずる", "削る", "動詞ラ行五段"),
        ("およぐ", "泳ぐ", "動詞ガ行五段"),
        ("はこぶ", "運ぶ", "動詞バ行五段"),
        ("おもふ", "思ふ", "動詞ハ行四段"),
        ("ながめる", "眺める", "動詞一段"),
        ("やってくる", "やって来る", "動詞カ変"),
        ("あいする", "愛する", "動詞サ変"),
        ("きびしい", "厳しい", "形容詞"),
    ],
)
def test_forms_have_the_classes_that_the_dictionary_gives_a_real_word(word):
    rows = {row[:4] for row in conjugate(make_entry(*word))}
    lexicon = system_dictionary().lexicon
    listed = {entry[:4] for row in rows for entry in entries_of(lexicon, row[0])}
    # The dictionary leaves out some potential and clipped forms.
    assert all(row[3] in (680, 645, 694, 701, 834) for row in rows - listed)
    assert len(rows & listed) >= 5


@pytest.mark.parametrize("pos", sorted(set(PARTS_OF_SPEECH) - {SUPPRESSED, SUGGESTION_ONLY}))
def test_every_part_of_speech_is_offered(user, pos):
    entry = make_entry("ぽよぽよ", "歩余", pos) if pos != "動詞カ変" else None
    entry = entry or make_entry("ぽよくる", "歩余来る", pos)
    user.profile.add_words([entry])
    assert entry.surface in user.offered(entry.reading)


def test_a_short_word_does_not_wreck_the_words_around_it(user):
    user.adds("の", "之")
    user.adds("てん", "貂")
    assert user.first("あしたのてんきをしらべる") == "明日の天気を調べる"


def test_a_suggestion_only_completes(user):
    user.adds("よろ", "よろしくお願いいたします", SUGGESTION_ONLY)
    assert "よろしくお願いいたします" not in user.offered("よろ")
    assert user.converter.user.completions("よ")[0].surface == "よろしくお願いいたします"


@pytest.mark.parametrize("mode", ["lattice", "rescore"])
@pytest.mark.parametrize(
    ("reading", "surface", "sentence"),
    [
        ("きしゃ", "記者", "きしゃ"),
        ("きしゃ", "記者", "しんぶんきしゃのしごと"),
        ("とうきょうだいがく", "東京大学", "とうきょうだいがくにいく"),
        ("わたし", "私", "わたしのほんとわたしのかさ" * 8),
        ("ぬるぽ", "ヌルポ", "ぬるぽがでた"),
    ],
)
def test_a_suppressed_word_is_never_offered(user, reading, surface, sentence, mode):
    user.picks(sentence, sentence.replace(reading, surface))
    assert surface in user.first(sentence)
    user.adds(reading, surface, SUPPRESSED)
    offered = user.converter.texts(sentence, 100, mode=mode)
    assert offered
    assert not [text for text in offered if surface in text]
    assert user.converter.texts(sentence, 1, mode=mode) == offered[:1]
    assert not [w for w in user.converter.user.completions(sentence[:2]) if surface in w.surface]


def test_suppression_leaves_other_words_alone(user):
    user.adds("き", "木", SUPPRESSED)
    user.adds("はし", "はし", SUPPRESSED)
    assert user.first("うえきをかう") == "植木を買う"
    assert "はしる" in user.offered("はしる")
    assert "はし" not in user.offered("はし")


def test_team_words_and_own_words_work_together(new_user):
    team = UserDictionary([make_entry("ぽち", "歩知"), make_entry("きしゃ", "記者", SUPPRESSED)])
    one, other = new_user(team), new_user(team)
    one.adds("たまきち", "珠吉")
    assert one.first("ぽちとたまきち") == "歩知と珠吉"
    assert other.first("ぽちとたまきち").startswith("歩知と")
    assert "珠吉" not in other.first("ぽちとたまきち")
    assert "記者" not in one.offered("きしゃ")


def test_resetting_the_dictionary_keeps_what_was_learned(user):
    user.adds("ぽち", "歩知")
    user.picks("かみしろざわ", "神代澤")
    user.first("ぽち")
    user.profile.reset_dictionary(UserDictionary())
    assert user.first("かみしろざわのぽち") == "神代澤のポチ"


ENTRIES = st.builds(
    Entry,
    st.text("あいう", min_size=1, max_size=5),
    st.text("亜伊", min_size=1, max_size=2),
    *[st.integers(1, 2)] * 3,
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.lists(ENTRIES, max_size=20), min_size=1, max_size=10))
def test_a_lexicon_grown_in_steps_equals_one_built_at_once(batches):
    growing = DynamicLexicon(build_lexicon(sorted(batches[0])))
    for batch in batches[1:]:
        growing.add(batch)
    entries = sorted(entry for batch in batches for entry in batch)
    whole = build_lexicon(entries)
    for reading in {entry.reading[:end] for entry in entries for end in range(1, 6)}:
        assert entries_of(growing.view(), reading) == entries_of(whole, reading)

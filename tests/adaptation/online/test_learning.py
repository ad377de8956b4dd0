import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.adaptation.online import Choice, Profile, Update, make_update
from najimi.conversion.base import base_converter
from najimi.conversion.weights import WORD, Weights
from najimi.errors import DamagedFileError, InputError
from najimi.text.sentence import Word

CHOICES = [
    Choice("きしゃのはってん", "貴社の発展"),
    Choice("きしゃにのる", "汽車に乗る"),
    Choice("しりあらいざをかく", "シリアライザを書く"),
    Choice("わたしはできる", "わたしは出来る"),
    Choice("はし", "端", "机の"),
    Choice("ぬるぽがでた", "ヌルポが出た"),
]
READINGS = [choice.reading for choice in CHOICES] + ["きしゃ", "わたしのぬるぽ", "はしができる"]


def outputs(converter):
    return [[(c.text, c.score) for c in converter.convert(r, 5).candidates] for r in READINGS]


@pytest.mark.parametrize(
    ("reading", "wrong", "right", "other", "untouched"),
    [
        ("はしをつかう", "橋を使う", "箸を使う", "はしをわたる", "橋を渡る"),
        ("あめをかう", "雨を買う", "飴を買う", "あめがふる", "雨が降る"),
    ],
)
def test_a_wrong_pick_does_not_keep_itself_on_top(user, reading, wrong, right, other, untouched):
    user.picks(reading, wrong)
    assert user.first(reading) == wrong
    user.picks(reading, right)
    assert user.first(reading) == right
    assert user.first(other) == untouched


@pytest.mark.parametrize(
    ("reading", "text"),
    [("しりあらいざ", "シリアライザ"), ("かみしろざわ", "神代澤"), ("こうせいかんり", "恒星監理")],
)
def test_an_unlikely_pick_wins_in_new_sentences(user, reading, text):
    user.picks(reading, text)
    assert user.first(reading) == text
    assert user.first(f"あたらしい{reading}のはなしです") == f"新しい{text}の話です"


@pytest.mark.parametrize(
    ("reading", "wrong", "right"),
    [("こうせいかんり", "恒星監理", "構成管理"), ("けんこうしんだん", "兼行震旦", "健康診断")],
)
def test_an_unlikely_pick_is_undone_by_one_correction(user, reading, wrong, right):
    user.picks(reading, wrong)
    user.picks(reading + "をする", right + "をする")
    assert user.first(f"あたらしい{reading}のはなし") == f"新しい{right}の話"


@pytest.mark.parametrize(
    ("typed", "text", "reading"),
    [
        ("はい。", "はい。", "はい"),
        ("はい", "はい。", "はい"),
        ("りょうかい！", "了解！", "りょうかい"),
        ("ぬるぽ", "ヌルポ、", "ぬるぽ"),
    ],
)
def test_punctuation_is_not_learned_into_a_word(user, typed, text, reading):
    for _ in range(3):
        user.picks(typed, text)
    assert user.first(reading) == text[:-1]
    assert text not in user.offered(reading)


def test_a_short_choice_is_recalled_in_its_own_context(user):
    user.picks("はし", "端", "ご飯を食べる")
    user.picks("はし", "嘴", "川に架かる")
    assert user.first("はし", "前の文。ご飯を食べる") == "端"
    assert user.first("はし", "川に架かる") == "嘴"
    assert user.first("はし", "長い") != "嘴"


def test_a_long_choice_is_recalled_after_any_context(user):
    user.picks("きょうはいいてんきですね", "京は良い転機ですネ")
    assert user.first("きょうはいいてんきですね", "ところで") == "京は良い転機ですネ"


def test_a_repeated_preference_reaches_other_sentences(user):
    assert user.first("こどもがわらう") == "子供が笑う"
    for reading, text in [("とあそぶ", "と遊ぶ"), ("のほん", "の本"), ("をみる", "を見る")] * 2:
        user.picks("こども" + reading, "子ども" + text)
    assert user.first("こどもがわらう") == "子どもが笑う"


@pytest.mark.parametrize("mode", ["lattice", "rescore"])
@pytest.mark.parametrize("text", ["全く別の文", "ﾈｺｶﾞ好き", "🐈‍⬛", "猫 / 100%"])
def test_any_text_can_be_recalled_as_a_well_formed_candidate(user, text, mode):
    user.picks("ねこがすき", text)
    candidates = user.converter.convert("ネコガスキ", 5, mode=mode).candidates
    assert candidates[0].text == text
    assert len({candidate.text for candidate in candidates}) == 5
    assert [c.score for c in candidates] == sorted((c.score for c in candidates), reverse=True)
    assert "".join(word.surface for word in candidates[0].words) == text
    assert "".join(word.reading for word in candidates[0].words) == "ねこがすき"


def test_recall_gives_way_to_a_boundary_inside_its_word(user):
    user.picks("きしゃ", "汽車")
    best = user.converter.convert("きしゃ", boundaries=[1]).candidates[0]
    assert best.words[0].reading == "き"


@pytest.mark.parametrize("choice", [Choice("", "空"), Choice("から", ""), Choice("あ", "\ud83d")])
def test_unusable_feedback_is_refused(choice):
    with pytest.raises(InputError):
        make_update(base_converter(), choice)


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.lists(st.sampled_from(CHOICES), max_size=8))
def test_stored_updates_replay_to_the_same_profile(choices):
    shared, live, cold = base_converter(), Profile(), Profile()
    for choice in choices:
        update = make_update(shared, choice)
        live.learn(update)
        live.converter(shared)
        cold.learn(Update.loads(update.dumps()))
    assert outputs(live.converter(shared)) == outputs(cold.converter(shared))


@settings(derandomize=True, max_examples=100, deadline=None)
@given(*[st.text("あしはー。 A１/%猫ｶﾞ🐈", min_size=1, max_size=8)] * 3)
def test_odd_feedback_is_recalled(reading, text, context):
    shared, profile = base_converter(), Profile()
    profile.learn(make_update(shared, Choice(reading + "ん", text + "字", context)))
    assert profile.converter(shared).texts(reading + "ん", context=context) == [text + "字"]


def test_an_update_from_a_later_release_is_refused():
    with pytest.raises(DamagedFileError, match="format 3"):
        Update.loads("[3]")


def test_learning_carries_over_to_another_version(user):
    user.picks("かみしろざわ", "神代澤")
    other = user.shared.with_weights(Weights().plus({WORD: {"逢う/あう": 20.0}}))
    assert user.profile.converter(other).texts("かみしろざわにあう") == ["神代澤に逢う"]


def test_a_converter_in_use_keeps_its_tables(user):
    user.picks("しりあらいざ", "シリアライザ")
    held, reading = user.converter, "かみしろざわにあう"
    before = held.texts(reading, 10)
    user.picks("かみしろざわ", "神代澤")
    assert "神代澤" in user.first(reading)
    assert held.texts(reading, 10) == before


def test_a_user_who_taught_nothing_converts_like_no_user(user, new_user):
    new_user().picks("きしゃ", "喜捨")
    assert outputs(user.converter) == outputs(user.shared)


def test_completions_come_from_phrases_clauses_and_words(user):
    user.adds("おせちりょうり", "御節料理")
    user.picks("おせわになります", "お世話になります")
    for _ in range(2):
        user.picks("いつも、おせわになっております。", "いつも、お世話になっております。")
    surfaces = [word.surface for word in user.converter.user.completions("オセ", "", 10)]
    assert surfaces.index("お世話になっております") < surfaces.index("御節料理")
    assert "お世話になります" in surfaces
    assert user.converter.user.completions("おせち", "", 1) == [Word("おせちりょうり", "御節料理")]
    assert user.converter.user.completions("ん", "", 5) == []


def test_completions_follow_the_context(user):
    user.picks("かいぎしつ", "会議室", "第二")
    user.picks("かいけいほうこく", "会計報告")
    assert user.converter.user.completions("かい", "第二", 1)[0].reading.startswith("かいぎ")
    assert user.converter.user.completions("かい", "", 1)[0].surface == "会計報告"

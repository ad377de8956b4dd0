"""Where one pick comes back, where it does not, and what outranks what."""

import json
import random

import pytest

import najimi
from najimi.adaptation.online import Choice, Pins, Profile, Update, UserDictionary, make_update
from najimi.conversion.corrections import Correction
from najimi.conversion.input_method.composition import Options, compose
from najimi.conversion.input_method.prediction import predict

# A context, and what is typed before and after the word.
NAME_FRAMES = [
    ("", "", ""),
    ("", "", "さん、"),
    ("", "", "さま"),
    ("本日の", "", "さん"),
    ("", "あしたは", "さんがきます"),
    ("先ほど", "", "からでんわがありました"),
]
WORD_FRAMES = [("", "", ""), ("", "", "、"), ("", "", "です"), ("本日の", "", ""), ("", "その", "")]
APPROVAL = Correction("りんぎしょのけっさい", "稟議書の決裁")
PAYMENT = "稟議書の決済"


@pytest.fixture(params=["confirms", "picks"], ids=["offered", "replayed"])
def teach(request, user):
    return getattr(user, request.param)


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    (path := tmp_path_factory.mktemp("team") / "fixes.tsv").write_text("\t".join(APPROVAL[:2]))
    return najimi.adapt(path, "correct").converter._converter


def missed(user, reading, surface, frames):
    """As the page asks: in segments, and with typos repaired."""
    for context, before, after in frames:
        options = Options(context=context, segments=3, typos=True)
        typed = compose(user.converter, before + reading + after, options)
        text = "".join(segment.candidates[0] for segment in typed.segments)
        assert text == typed.candidates[0].text
        if surface not in text:
            yield context + text


@pytest.mark.parametrize(("reading", "name"), [("さいとう", "齋藤"), ("わたなべ", "渡邊")])
def test_a_name_comes_back_in_every_frame(user, teach, reading, name):
    teach(reading + "さん", name + "さん")
    assert not list(missed(user, reading, name, NAME_FRAMES))


@pytest.mark.parametrize(
    ("reading", "name"), [("あおばすみか", "蒼羽澄夏"), ("つきしろかなで", "月城奏音")]
)
def test_a_name_that_no_dictionary_has_needs_one_confirmation(user, teach, reading, name):
    teach(reading, name)
    assert user.first(reading + "さんがきた") == name + "さんが来た"
    assert not list(missed(user, reading, name, NAME_FRAMES))


@pytest.mark.parametrize(
    ("reading", "word", "phrase", "untouched"),
    [
        ("きかん", "機関", "ほしょうきかん", "保証期間"),
        ("かいとう", "解凍", "あんけーとにかいとうする", "アンケートに回答する"),
        ("しよう", "仕様", "どうぐをしようする", "道具を使用する"),
        ("こうかい", "更改", "えいががこうかいされる", "映画が公開される"),
        ("かてい", "仮定", "かていさいばんしょ", "家庭裁判所"),
    ],
)
def test_a_word_comes_back_unless_the_context_wants_another(
    user, teach, reading, word, phrase, untouched
):
    assert user.first(reading) != word
    teach(reading, word)
    assert not list(missed(user, reading, word, WORD_FRAMES))
    assert user.first(phrase) == untouched


def test_the_latest_pick_wins_and_its_own_input_keeps_each(user, teach):
    teach("さいとうさん", "齋藤さん", "経理の")
    teach("さいとうさん", "西東さん")
    assert user.first("さいとうさんにきく", "本日は").startswith("西東")
    assert user.first("さいとうさん", "経理の") == "齋藤さん"


def test_a_pick_outranks_what_was_accepted_before_it(user, teach):
    teach("さいとうさんです", user.first("さいとうさんです"))
    teach("さいとうさん", "齋藤さん")
    assert user.first("さいとうさんです") == "齋藤さんです"


def test_accepting_a_homophone_where_it_belongs_leaves_the_pick(user):
    user.confirms("きかん", "機関")
    user.confirms("ほしょうきかん", "保証期間")
    assert (user.first("きかんです"), user.first("ほしょうきかん")) == ("機関です", "保証期間")


def test_a_correction_outranks_what_was_merely_accepted(user, teach, corrected):
    for _ in range(8):
        teach(APPROVAL.reading, PAYMENT)
        teach("りんぎしょをけっさいする", "稟議書を決済する")
    user.shared = corrected
    assert user.first(APPROVAL.reading) == APPROVAL.text
    assert user.first("りんぎしょをけっさいする") == "稟議書を決裁する"
    assert not list(missed(user, APPROVAL.reading, APPROVAL.text, WORD_FRAMES))


def test_a_pick_outranks_a_correction_and_a_suppression_outranks_both(user, corrected):
    user.shared = corrected
    for _ in range(2):  # Accepting it when it is offered again leaves it a pick.
        user.confirms(APPROVAL.reading, PAYMENT)
        assert user.first(APPROVAL.reading) == PAYMENT
        assert user.first(APPROVAL.reading + "です") == PAYMENT + "です"
    user.adds("けっさい", "決済", "抑制単語")
    assert user.first(APPROVAL.reading) == APPROVAL.text
    user.adds("けっさい", "決裁", "抑制単語")
    assert not {APPROVAL.text, PAYMENT} & set(user.offered(APPROVAL.reading))


def test_a_pin_outranks_the_weights_of_accepted_words(user):
    pin = Correction("こどもがわらう", "子供が笑う")
    for reading, text in [("とあそぶ", "と遊ぶ"), ("のほん", "の本"), ("をみる", "を見る")] * 3:
        accepted = Choice("こども" + reading, "子ども" + text, offered="子ども" + text)
        user.profile.learn(make_update(user.shared, accepted))
    assert user.first(pin.reading) == "子どもが笑う"
    user.pins = Pins([pin])
    assert (user.first(pin.reading), user.first("こどものほん")) == (pin.text, "子どもの本")


@pytest.mark.parametrize(
    ("reading", "word", "pos"),
    [("あおばすみか", "蒼羽澄夏", "人名"), ("ぬるぽいんた", "縫歩印太", "名詞")],
)
def test_a_confirmed_word_goes_with_its_dictionary_entry(user, reading, word, pos):
    def traces():
        texts = [*user.offered(reading), *user.offered(reading + "です")]
        texts += [each.surface for each in predict(user.converter, reading[:3])]
        return [text for text in texts if word in text]

    user.adds(reading, word, pos)
    user.confirms(reading, word)
    user.confirms(reading + "です", word + "です")
    assert traces()
    user.profile.reset_dictionary(UserDictionary())
    assert not traces()
    user.confirms(reading, word)
    assert user.first(reading + "です") == word + "です"


def test_an_update_in_the_first_format_is_classed_by_replay(user):
    update = make_update(user.shared, Choice("さいとうさん", "齋藤さん"))
    user.profile.learn(Update.loads(json.dumps([1, *update[:6]])))
    assert not list(missed(user, "さいとう", "齋藤", NAME_FRAMES))


@pytest.mark.parametrize("seed", range(5))
def test_picks_do_not_depend_on_how_the_log_is_divided(user, seed):
    rng = random.Random(seed)
    spellings = {"きかん": ["機関", "期間", "器官"], "さいとう": ["齋藤", "斎藤", "西東"]}
    endings, cold = ["", "です", "の"], Profile()
    for reading in rng.choices(list(spellings), k=10):
        ending = rng.choice(endings)
        offered = rng.choice([None, user.first(reading + ending)])
        choice = Choice(reading + ending, rng.choice(spellings[reading]) + ending, "", offered)
        user.profile.learn(update := make_update(user.shared, choice))
        cold.learn(Update.loads(update.dumps()))
    for typed in (reading + ending for reading in spellings for ending in [*endings, "は"]):
        assert cold.converter(user.shared).texts(typed, 3) == user.converter.texts(typed, 3)

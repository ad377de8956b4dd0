from dataclasses import replace

import pytest

from najimi.adaptation.online import UserDictionary
from najimi.conversion.input_method.composition import Options, compose
from najimi.conversion.input_method.reconversion import reconvert
from najimi.evaluation.probe import probe
from najimi.text.dictionaries import make_entry, read_dictionary
from najimi.text.kana import has_kana

SKK = """;; okuri-ari entries.
いt /行/
よn /読/
たb /食/
やといいれr /雇入/
しゃれt /洒落/
;; okuri-nasi entries.
とり /鳥/酉/
おれ /俺/己/
なんじ /汝/爾/
して /仕手/
から /殻/鴉螺/
ます /枡/麻須/
きょう /今日/
こんにち /今日/
かみしろざわ /神代澤/
"""
SHORTCUTS = [
    ("おせわ", "いつもお世話になっております。", "短縮よみ", "いぬのおせわをする"),
    ("じゅうしょ", "東京都千代田区一番町", "短縮よみ", "じゅうしょをかくにんする"),
    ("にこにこ", "(^_^)", "顔文字", "にこにことわらう"),
]


@pytest.fixture(scope="module")
def entries(tmp_path_factory):
    (path := tmp_path_factory.mktemp("skk") / "SKK-JISYO").write_text(SKK)
    return read_dictionary(path).entries


@pytest.fixture(scope="module")
def general(entries):
    return [replace(entry, priority="general") for entry in entries]


def test_a_general_dictionary_changes_at_most_one_conversion_in_a_hundred(new_user):
    """It has a rare homophone of every word of the sentences."""
    sentences = probe()[:200]
    spoken = {word.reading for sentence in sentences for word in reconvert(sentence.text).words}
    rivals = [make_entry(reading, "鴉螺") for reading in spoken if has_kana(reading)]
    usual, as_general, as_preferred = (
        [user.first(sentence.reading) for sentence in sentences]
        for user in (
            new_user(UserDictionary(words))
            for words in ((), [replace(e, priority="general") for e in rivals], rivals)
        )
    )
    assert sum(map(str.__ne__, usual, as_general)) <= 2
    assert sum(map(str.__ne__, usual, as_preferred)) > 50


def test_a_general_word_is_reached_and_a_known_one_keeps_its_rank(user, new_user, general):
    reader = new_user(UserDictionary(general))
    assert "神代澤" in reader.offered("かみしろざわ")[:10]
    assert "鴉螺" in reader.offered("から")
    for reading in ("とり", "おれ", "なんじ"):
        assert reader.offered(reading)[:3] == user.offered(reading)[:3]


@pytest.mark.parametrize("reading", ["いつ", "よぬ", "たぶ", "やといいれる", "しゃれつ"])
def test_no_verb_is_invented_that_outranks_a_real_word(user, new_user, entries, general, reading):
    invented = {"行つ", "読ぬ", "食ぶ", "雇入る", "洒落つ"}
    assert invented.isdisjoint(new_user(UserDictionary(entries)).offered(reading)[:1])
    assert new_user(UserDictionary(general)).offered(reading)[:2] == user.offered(reading)[:2]


@pytest.mark.parametrize("is_teams", [False, True])
@pytest.mark.parametrize(("reading", "text", "pos", "sentence"), SHORTCUTS)
def test_a_shortcut_is_first_only_as_the_whole_input(
    new_user, is_teams, reading, text, pos, sentence
):
    user = new_user(UserDictionary([make_entry(reading, text, pos)] * is_teams))
    if not is_teams:
        user.adds(reading, text, pos)
    usual = new_user().first(sentence)
    assert (user.first(reading), user.first(sentence)) == (text, usual)
    alone = compose(user.converter, reading, Options(segments=5)).segments
    assert [(kana, texts[0]) for kana, texts in alone] == [(reading, text)]

    start = sentence.index(reading)
    cuts = [cut for cut in (start, start + len(reading)) if cut]
    within = compose(user.converter, sentence, Options(segments=5, boundaries=cuts)).segments
    assert text in dict(within)[reading][1:]


def test_reconversion_takes_only_rare_words_from_a_general_dictionary(general):
    assert reconvert("今日は神代澤さんと会う", general).reading == "きょうはかみしろざわさんとあう"


def test_reconversion_knows_what_feedback_has_taught(user):
    user.picks("かみしろざわ", "神代澤")
    assert reconvert("神代澤さん", (), user.converter).reading == "かみしろざわさん"
    assert reconvert("神代澤さん").reading != "かみしろざわさん"

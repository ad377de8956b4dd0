import random

import pytest

from app.api.skk.keys import candidates_for
from najimi.conversion.input_method.composition import compose
from najimi.conversion.input_method.prediction import predict
from najimi.conversion.options import Choice, Options
from najimi.conversion.restyling.restyler import Restyler
from najimi.conversion.restyling.spellings import faults_of
from najimi.evaluation.explanation.explain import explain
from najimi.evaluation.probe import probe
from najimi.text.style import Spelling, Style


def spellings(*pairs):
    return tuple(Spelling(*pair.split()) for pair in pairs)


OFFICE = Style(
    numerals="kanji",
    punctuation="，．",
    long_vowel="drop",
    latin="full",
    spellings=spellings("行う 行なう", "ください 下さい", "子供 子ども", "よろしく 宜しく"),
)


@pytest.fixture(scope="module")
def styled(base):
    return base.with_style(OFFICE)


@pytest.mark.parametrize(
    ("rule", "before", "after"),
    [
        (
            "行う 行なう",
            "式を行い、試験は行わず、点検も行えない",
            "式を行ない、試験は行なわず、点検も行なえない",
        ),
        ("行う 行なう", "学校に行った一行が銀行へ行く", None),
        ("下さい ください", "教えて下さった方は座って下さい", "教えてくださった方は座ってください"),
        ("下さい ください", "お待ち下さい", "お待ちください"),
        ("歩く あるく", "歩かなければ歩こう", "あるかなければあるこう"),
        ("対する たいする", "彼に対して反対する", "彼にたいして反対する"),
        ("致します いたします", "お受け致しかねます", "お受けいたしかねます"),
        ("出来る できる", "出来ません", "できません"),
        ("出来る できる", "出来事の出来が悪い", None),
        ("良い よい", "良かったら良く見て", "よかったらよく見て"),
        ("来る くる", "来ない人も来ます", "こない人もきます"),
        ("見る みる", "見本を見直して見た", "見本を見直してみた"),
        ("分かる わかる", "道が分かれると分かれば", "道が分かれるとわかれば"),
        ("時 とき", "3時に時計が止まった時は", "3時に時計が止まったときは"),
        ("子供 子ども", "子供達の子供服", "子ども達の子ども服"),
        ("申し込み 申込み", "申し込みを申し込みます", "申込みを申し込みます"),
        ("問い合わせ お問い合わせ", "問い合わせとお問い合わせ", "お問い合わせとお問い合わせ"),
        ("ユーザ ユーザー", "ユーザとユーザー", "ユーザーとユーザー"),
        ("御社 貴社", "御社の件", "貴社の件"),
        ("Github GitHub", "Ｇｉｔｈｕｂで公開", "GitHubで公開"),
    ],
)
def test_a_spelling_works_on_words_in_every_inflection(rule, before, after):
    assert Restyler(Style(spellings=spellings(rule))).text(before) == (after or before)


@pytest.mark.parametrize(
    ("fields", "before", "after"),
    [
        ({"numerals": "digits"}, "四月一日の午後一時に二十五万円", "4月1日の午後1時に25万円"),
        ({"numerals": "digits"}, "第三者の一部が一番に七五三と九州へ数十人で", None),
        ({"numerals": "kanji"}, "第3条で12人に3万5000円", "第三条で十二人に三万五千円"),
        ({"numerals": "kanji"}, "03-1234-5678へ3.5倍の5%", None),
        ({"digits": "full"}, "1,200円と3.5倍", "１，２００円と３．５倍"),
        ({"digits": "half"}, "１，２００円と１，２，３", "1,200円と1，2，3"),
        ({"latin": "full"}, "PDFはa@example.jpへ", "ＰＤＦはa@example.jpへ"),
        ({"latin": "half"}, "ＰＤＦは２部", "PDFは２部"),
        ({"punctuation": "，。"}, "はい、そうです．", "はい，そうです。"),
        ({"punctuation": "、。"}, "はい，３．５倍です．", "はい、３．５倍です。"),
        ({"long_vowel": "drop"}, "ウェブサーバーのメモリー", "ウェブサーバのメモリ"),
        ({"long_vowel": "drop"}, "コピーとコーヒーとタクシーとカー", None),
        ({"long_vowel": "keep"}, "プリンタドライバの設定", "プリンタードライバーの設定"),
        ({"long_vowel": "keep"}, "エンジニアのデータとカメラ", None),
    ],
)
def test_a_setting_changes_what_it_names_and_nothing_else(fields, before, after):
    assert Restyler(Style(**fields)).text(before) == (after or before)


def test_a_spelling_is_an_exception_to_a_setting():
    style = Style(long_vowel="drop", spellings=spellings("センタ センター"))
    assert Restyler(style).text("センターのサーバー") == "センターのサーバ"


def test_the_reading_that_was_typed_tells_homographs_apart(styled):
    assert styled.texts("かいぎをおこなった") == ["会議を行なった"]
    assert styled.texts("かいぎにいった") == ["会議に行った"]


def test_every_kind_of_list_follows_the_style_and_keeps_the_avoided_spelling(styled):
    typed = compose(styled, "こどもにおこないます。", Options(segments=10))
    texts = [candidate.text for candidate in typed.candidates]
    assert texts[0] == "子どもに行ないます．"
    assert "子供に行います。" in texts
    assert [segment.candidates[0] for segment in typed.segments] == ["子どもに", "行ないます．"]
    assert "子供に" in typed.segments[0].candidates
    assert styled.convert("こども", 1).candidates[0].text == "子ども"
    listed = candidates_for(styled, "こども")
    assert listed[0] == "子ども"
    assert "子供" in listed
    predicted = [word.surface for word in predict(styled, "よろしくおね")]
    assert predicted[0].startswith("宜しく")
    assert not any("よろしく" in text for text in predicted)


def test_whatever_is_typed_the_words_segments_and_scores_stay_whole(styled):
    for sentence in random.Random(0).sample(probe(), 60):
        reading = sentence.reading + "にじゅうごにんでおこなってください。"
        typed = compose(styled, reading, Options(segments=3))
        best = typed.candidates[0]
        assert styled.texts(reading) == [best.text]
        assert "".join(segment.candidates[0] for segment in typed.segments) == best.text
        assert styled.in_style(best.text, reading) == best.text
        assert all(word.reading and word.surface for c in typed.candidates for word in c.words)
        scores = [candidate.score for candidate in typed.candidates]
        assert scores == sorted(scores, reverse=True)


def test_a_users_choice_outranks_the_style_and_an_acceptance_does_not(base, personal):
    picked = personal([("こどもが", "子供が", "", "子どもが")]).with_style(OFFICE)
    assert picked.texts("こどもがおこなう") == ["子供が行なう"]
    accepted = personal([("こどもが", "子供が", "", "子供が")]).with_style(OFFICE)
    assert accepted.texts("こどもが") == ["子どもが"]
    fixed = Options(fixed=[Choice(0, 4, "子供が")], segments=3)
    typed = compose(base.with_style(OFFICE), "こどもがおこなう", fixed)
    assert typed.candidates[0].text == "子供が行なう"


def test_a_suppressed_spelling_is_not_brought_in_by_the_style(personal):
    user = personal(words=[("こども", "子ども", "抑制単語")]).with_style(OFFICE)
    assert user.texts("こども") == ["子供"]


def test_an_explanation_names_the_style(styled):
    assert explain(styled, "", "こどもが", "子供が", Options()).expected.cause == "style"


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        (["下さい ください", "下さる クダサる"], "contradicts"),
        (["子供 子ども", "子ども こども"], "writes what the other avoids"),
        (["子供 子ども", "子ども 子供"], "writes what the other avoids"),
        (["子供 子ども", "同じ 同じ"], "the same"),
        (["子供 子ども", "、 ，"], "`punctuation`"),
    ],
)
def test_a_rule_that_cannot_be_applied_says_why(rules, reason):
    [(index, fault)] = faults_of(spellings(*rules)).items()
    assert index == 1
    assert reason in fault


def test_one_kanji_may_have_a_rule_for_each_of_its_readings():
    assert faults_of(spellings("頃 ころ", "頃 ごろ")) == {}


def test_no_rule_and_no_text_makes_it_fail():
    chance, alphabet = random.Random(0), "行くるうい来ー子aＡ1.+( ｶﾞ😀ますサバ一人、"

    def text(most):
        return "".join(chance.choices(alphabet, k=chance.randint(1, most)))

    for _ in range(150):
        rules = [Spelling(text(3), text(4)) for _ in range(4)]
        faults = faults_of(rules)
        usable = tuple(rule for at, rule in enumerate(rules) if at not in faults)
        restyler = Restyler(Style("kanji", "full", "half", "，．", "drop", usable))
        assert all(restyler.text(text(12)) for _ in range(10))

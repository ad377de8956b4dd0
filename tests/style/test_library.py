import pytest

import najimi
from najimi.adaptation.correction.changes import Change, changes_in

STYLE = {"punctuation": "，．", "spellings": [{"avoid": "行う", "write": "行なう"}]}
THINGS = ("資料", "日程", "図面", "金額", "住所", "在庫", "名簿", "予算", "契約", "議題")


def test_a_corpus_proposes_its_rules_with_their_counts():
    lines = [f"{thing}のサーバで，点検を行なってください。" for thing in THINGS]
    proposals = najimi.infer_style([*lines, "少しお待ち下さい。", "話を聞く。", "曲を聴く。"])
    assert [(each.style, each.counts) for each in proposals] == [
        ({"punctuation": "，。"}, {"、。": 0, "，．": 0, "，。": 23}),
        ({"long_vowel": "drop"}, {"keep": 0, "drop": 10}),
        ({"spellings": [{"avoid": "行う", "write": "行なう"}]}, {"行う": 0, "行なう": 10}),
        ({"spellings": [{"avoid": "下さい", "write": "ください"}]}, {"下さい": 1, "ください": 10}),
    ]


def test_a_style_is_no_harm_and_travels_with_its_version(tmp_path):
    test = [f"{thing}の確認を行います。" for thing in THINGS]
    result = najimi.adapt(STYLE, "style", test=test)
    assert (result.report.introduced, result.report.everyday.broken_sentences) == (0, 0)
    assert result.report.fixed >= 2 * len(test)
    loaded = najimi.load(result.save(tmp_path / "styled.najimi"))
    assert loaded.style.as_json() == STYLE
    assert loaded.texts("はい、おこないます。") == ["はい，行ないます．"]


def test_a_style_that_contradicts_itself_is_refused():
    rules = [{"avoid": "子供", "write": "子ども"}, {"avoid": "子供", "write": "こども"}]
    with pytest.raises(najimi.InputError, match=r"Spelling 2 .* contradicts"):
        najimi.adapt({"spellings": rules}, "style")


@pytest.mark.parametrize(
    ("event", "change"),
    [
        (
            ("あすまでにけっさいしょをだす", "明日までに決済書を出す", "明日までに決裁書を出す"),
            ("phrase", "けっさいしょ", "決済書", "決裁書"),
        ),
        (
            ("きかん", "期間", "機関", "これは金融"),
            ("phrase", "きんゆうきかん", "金融期間", "金融機関"),
        ),
        (("きかん", "期間", "機関"), ("word", "きかん", "期間", "機関")),
        (("できます", "出来ます", "できます"), ("spelling", "できる", "出来る", "できる")),
        (("おこなった", "行った", "行なった"), ("spelling", "おこなう", "行う", "行なう")),
    ],
)
def test_a_change_is_cut_down_to_what_a_fix_needs(event, change):
    assert changes_in(*event) == [Change(*change)]


def test_a_change_of_a_name_is_not_kept():
    assert changes_in("さいとうさんにきく", "斉藤さんに聞く", "齋藤さんに聞く") == []

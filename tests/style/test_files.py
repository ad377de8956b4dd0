import pytest

import najimi
from najimi.adaptation.style.files import read_style, write_style
from najimi.errors import InputError
from najimi.text.style import Spelling, Style
from tests.privacy.test_detection import workbook

PAIRS = Spelling("下さい", "ください"), Spelling("出来る", "できる")
PRH = """version: 1
imports:
  - ./more.yml
rules:
  - expected: サーバー
    pattern: /サーバ(?!ー)/
  - expected: $1ください
    patterns:
      - /(して|見て)下さい/
  - expected: jQuery
  - expected: 問い合わせ
    patterns: [問合せ, "/問い?合わ?せ/"]
  - expected: $1か月
    pattern: /(\\d+)ヶ月/
  - expected: とき
    pattern: /(?<=の)時/
  - pattern: 予め
"""


@pytest.mark.parametrize(
    "content",
    [
        "誤,正\n下さい,ください\n出来る,できる\n".encode(),
        "下さい\tください\r\n\r\n出来る\tできる\r\n".encode("cp932"),
        "1,下さい,ください\n2,出来る,できる".encode("euc-jp"),
        "下さい → ください\n出来る → できる\n".encode("utf-8-sig"),
        "備考;推奨表記;ＮＧ表記\n補助動詞;ください;下さい\n;できる;出来る\n".encode("utf-16"),
        workbook(
            ["表記ルール"], ["No", "正", "誤"], [1, "ください", "下さい"], [2, "できる", "出来る"]
        ),
        "rules: [{expected: ください, pattern: 下さい},{expected: できる, pattern: 出来る}]".encode(
            "cp932"
        ),
    ],
    ids=["csv", "tsv", "numbered", "arrows", "turned", "excel", "prh"],
)
def test_a_list_reads_the_same_in_any_layout(content):
    assert read_style(content) == (Style(spellings=PAIRS), [])


def test_prhs_patterns_become_words_or_are_listed_with_the_reason():
    style, unapplied = read_style(PRH.encode())
    assert list(map(str, style.spellings)) == [
        "サーバ → サーバー",
        "して下さい → してください",
        "見て下さい → 見てください",
        *(f"{avoid} → jQuery" for avoid in ("jquery", "Jquery", "JQUERY")),
        *(f"{avoid} → 問い合わせ" for avoid in ("問合せ", "問い合せ", "問合わせ")),
    ]
    reasons = {3: "another file", 13: "list of words", 15: "beside the word", 17: "no `expected`"}
    assert [each.line for each in unapplied] == list(reasons)
    assert all(reasons[each.line] in each.reason for each in unapplied)


def test_no_row_of_a_table_is_dropped_in_silence():
    rows = "誤,正\n子供、小供,子ども\n予め,\n子供,こども\n全て,すべて／みな\n[digits],wide\n"
    style, unapplied = read_style(rows.encode())
    assert [spelling.avoid for spelling in style.spellings] == ["子供", "小供"]
    assert [each.line for each in unapplied] == [3, 4, 5, 6]


@pytest.mark.parametrize("suffix", ["csv", "yml", "json"])
def test_a_style_survives_a_round_trip(suffix, tmp_path):
    odd = [("サーバ", "サーバー"), ("=1+1", "2"), ("no", "'No"), ("A/B", "AB"), ("1,2", "１、２")]
    style = Style("kanji", "half", "full", "，。", "drop", (*PAIRS, *(Spelling(*p) for p in odd)))
    assert najimi.read_style(najimi.write_style(style, tmp_path / f"style.{suffix}")) == (style, [])


def test_an_exported_table_computes_nothing_in_a_spreadsheet():
    assert b'"\'=1+1"' in write_style(Style(spellings=(Spelling("=1+1", "x"),)), "csv")


@pytest.mark.parametrize(
    ("content", "mention"),
    [
        (b"rules:\n  - a: [\n", "line"),
        (b'{"numeral": "kanji"}', "numeral"),
        ("誤,正\n".encode(), "no rule"),
    ],
)
def test_a_file_that_gives_no_style_says_why(content, mention):
    with pytest.raises(InputError, match=mention):
        read_style(content)

"""Tables that were not made for Najimi."""

import pytest

from najimi.errors import InputError
from tests.text.files import TSV, table, workbook

TICKETS = [
    ("番号", "日付", "件名", "内容"),
    (1, "2024/04/01", "ログインできない", "再発行を,お願いします。\n> 前の文です。"),
    (2, "2024/04/02", "印刷の不具合", "両面印刷ができません。"),
]
SUBJECTS, BODIES = (
    ["ログインできない", "印刷の不具合"],
    ["再発行を,お願いします。", "両面印刷ができません。"],
)
WRITERS = {
    "csv": table,
    "tsv": lambda rows: table(rows, delimiter="\t").encode("utf-16"),
    "semicolons": lambda rows: table(rows, delimiter=";").encode("cp932"),
    "xlsx": workbook,
}


@pytest.fixture(params=WRITERS)
def write(request):
    return WRITERS[request.param]


def test_the_columns_of_prose_are_found_and_named(read, write):
    corpus = read(write(TICKETS))
    assert corpus.texts == [SUBJECTS[0], BODIES[0], SUBJECTS[1], BODIES[1]]
    assert corpus.columns == ["件名", "内容"]


@pytest.mark.parametrize("columns", ["内容", "4", " 内容 ,4", [4]])
def test_columns_overrules_that(read, write, columns):
    corpus = read(write(TICKETS), columns=columns)
    assert (corpus.texts, corpus.columns) == (BODIES, ["内容"])


@pytest.mark.parametrize("columns", ["本文", "0", "5"])
def test_a_column_that_is_not_there_is_answered_with_those_that_are(read, columns):
    with pytest.raises(InputError, match="番号, 日付, 件名, 内容"):
        read(table(TICKETS), columns=columns)


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("Key,Who,Foo\nS-1,山田太郎,画面が真っ白になる\nS-2,佐藤花子,宛名を変更したい", 2),
        ("受付,顧客,ご要望\nA1,株式会社緑,納期を早めてほしい\nA2,青葉商店,請求書を送ってほしい", 2),
        ("ID,カテゴリ,件名\n1,プリンター,紙詰まり\n2,アカウント,権限追加依頼", 2),
        ("番号,内容,担当\n1,画面が開きません。,さとう\n2,音が出ません。,すずき", 1),
    ],
)
def test_any_header_will_do_and_kana_beside_prose_is_no_reading(read, content, column):
    name, *texts = (line.split(",")[column] for line in content.split("\n"))
    corpus = read(content)
    assert (corpus.pairs, corpus.columns) == ([(None, text) for text in texts], [name])


def test_columns_without_a_header_go_by_number(read):
    corpus = read("1,2024/04/01,鍵を忘れました。\n2,2024/04/02,印刷ができません。\n")
    assert (corpus.texts, corpus.columns) == (["鍵を忘れました。", "印刷ができません。"], ["3"])


@pytest.mark.parametrize(
    ("rows", "pairs"),
    [
        (
            [("用語", "読み", "意味"), ("稟議", "りんぎ", "承認を求める手続き")],
            [("りんぎ", "稟議")],
        ),
        (
            [("氏名", "フリガナ", "部署"), ("東海林花", "ショウジハナ", "経理部")],
            [("しょうじはな", "東海林花")],
        ),
        (
            [
                (1, "営業部", "山田", "やまだ"),
                (2, "総務", "小鳥遊", "たかなし"),
                (3, "人事", "森", "もり"),
            ],
            [("やまだ", "山田"), ("たかなし", "小鳥遊"), ("もり", "森")],
        ),
    ],
)
def test_a_meaning_or_a_department_is_no_answer(read, write, rows, pairs):
    corpus = read(write(rows))
    assert corpus.pairs == pairs
    assert not any(sentence.also_accepted for sentence in corpus.sentences)


def test_rare_names_keep_their_readings(read):
    pairs = [("かみしろざわ", "神代澤"), ("ぽち", "歩知"), ("たまきち", "珠吉")]
    pairs += [("みなとがわら", "湊河原"), ("ひじりの", "聖埜"), ("らいと", "月")]
    for rows in (pairs, pairs * 3, pairs[:1] * 9):
        assert read(table(rows, delimiter="\t")).pairs == rows


def test_a_reading_that_cannot_be_its_text_s_is_never_believed(read):
    corpus = read(TSV + "はな\t明日の会議の件です\n")
    assert (len(corpus.pairs), corpus.skipped_lines) == (4, [5])


@pytest.mark.parametrize(
    "content",
    [
        "商品,店舗,数\nりんご,東京,3\nみかん,大阪,4\nバナナ,名古屋,9\n",
        "りんご\t東京\nみかん\t大阪\nばなな\t名古屋\nめろん\t札幌\nぶどう\t山梨\n",
        "日付,売上,店舗\n" + "2024/1/1,100,東京\n2024/1/2,200,大阪\n" * 3,
        "番号,日付,件名,内容\n",
        "date,a,b\n2024/1/1,100,3\n2024/1/2,200,4\n",
    ],
)
def test_a_table_without_prose_is_refused(read, content):
    with pytest.raises(InputError, match="`columns`"):
        read(content)


def test_other_spellings_stay_answers_and_other_sounds_stay_readings(read):
    corpus = read("かみしろざわ\t神代澤\t上代沢\nぽち\t歩知\t保知\nびおら\tヴィオラ\tビオラ\n")
    assert [s.answers for s in corpus.sentences] == [
        ("神代澤", "上代沢"),
        ("歩知", "保知"),
        ("ヴィオラ", "ビオラ"),
    ]

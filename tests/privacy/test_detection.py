import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.conversion.analysis.readings import with_reading
from najimi.conversion.personal_data.detection import find, find_in_corpus
from najimi.conversion.personal_data.redaction import MASK, Redactor
from najimi.conversion.personal_data.roster import Roster
from najimi.errors import InputError
from najimi.text.roster import read_roster
from najimi.text.sentence import Ruby, Sentence, Word


def found(text, *names):
    return [(text[start:end], kind) for start, end, kind in find(text, Roster(names))]


@pytest.mark.parametrize(
    ("text", "part", "kind"),
    [
        ("鷺沼花子さんは本日退院した。", "鷺沼花子", "name"),
        ("本日薬袋ゆい様が来院されました。", "薬袋ゆい", "name"),
        ("担当者四月一日さんに確認する。", "四月一日", "name"),
        ("小鳥遊　六花さんの検査結果", "小鳥遊　六花", "name"),
        ("勘解由小路 様", "勘解由小路", "name"),
        ("昨日はやまだあゆみさんと話した。", "やまだあゆみ", "name"),
        ("タカナシ・ユウさんから電話", "タカナシ・ユウ", "name"),
        ("音道きつ子さんから", "音道きつ子", "name"),
        ("くろばねとくたろう氏が来た。", "くろばねとくたろう", "name"),
        ("本政明文様へ", "本政明文", "name"),
        ("営業部長と佐藤部長", "佐藤", "name"),
        ("電話は03-1234-5678へ", "03-1234-5678", "phone"),
        ("携帯０９０１２３４５６７８", "０９０１２３４５６７８", "phone"),
        ("宛先はt.y@example.co.jpまで", "t.y@example.co.jp", "email"),
        ("住所は東京都港区芝浦9丁目2番3号です", "東京都港区芝浦9丁目2番3号", "address"),
        (
            "〒330-0000さいたま市浦和区高砂9-15-1へ",
            "〒330-0000さいたま市浦和区高砂9-15-1",
            "address",
        ),
        ("患者IDはA12345678です", "A12345678", "id"),
        ("番号は1234 5678 9012です", "1234 5678 9012", "id"),
    ],
)
def test_personal_data_is_found_whole(text, part, kind):
    assert found(text) == [(part, kind)]


@pytest.mark.parametrize(
    "text",
    [
        "患者さんのご家族様と看護師さんに説明した。",
        "皆さんお疲れさまです。たくさんの様子を見た。",
        "インフルエンザ様症状がある。",
        "それは君の本だ。明日行くんです。",
        "売上は1000000円で、2024-04-01から3.141592653倍になった。",
        "東京都港区で開く。",
        "それでは先生に聞く。わからないので先生に聞く。うちの子さんざん泣いた。",
    ],
)
def test_roles_amounts_and_dates_are_no_personal_data(text):
    assert found(text) == []


def test_a_roster_knows_the_parts_of_a_name_and_leaves_longer_words_alone():
    assert found("栗花落の件と木葉の件", "栗花落 木葉") == [("栗花落", "name"), ("木葉", "name")]
    assert found("森林で森と会う", "森") == [("森", "name")]


def test_a_name_that_one_sentence_marks_is_known_in_the_others():
    texts = ["一尺八寸さんが来た。", "一尺八寸の件です。"]
    assert not find(texts[1])
    assert find_in_corpus(texts)[texts[1]] == [(0, 4, "name")]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.lists(
        st.sampled_from(
            [
                *[
                    "さん",
                    "様",
                    "の",
                    "は",
                    "お",
                    "丁目",
                    "市",
                    "1",
                    "03",
                    "-",
                    "@a.b",
                    "〒",
                    "山田",
                    "ア",
                    "ﾊﾞ",
                    "😀",
                ],
                " ",
            ]
        )
    )
)
def test_findings_lie_in_order_within_any_text(parts):
    text = "".join(parts)
    edges = [0, *(edge for each in find(text) for edge in each[:2]), len(text)]
    assert edges == sorted(edges)
    assert all(start < end for start, end, _ in find(text))


@pytest.mark.parametrize(
    "sentence",
    [
        Sentence(None, "薬袋朋和さんに聞く"),
        Sentence("みないともかずさんにきく", "薬袋朋和さんに聞く", ("薬袋ともかずさんに聞く",)),
        Sentence(None, "薬袋朋和さんに聞く", ruby=(Ruby(0, 2, "みない"),)),
        Sentence(
            "みないさんにきく",
            "薬袋さんに聞く",
            words=(Word("みない", "薬袋"), Word("さんに", "さんに"), Word("きく", "聞く")),
        ),
    ],
)
def test_redaction_takes_a_name_out_of_the_text_and_of_its_reading(sentence):
    redactor = Redactor([sentence])
    redacted = with_reading(redactor.sentence(sentence))
    assert (redacted.reading, redacted.answers) == (f"{MASK}さんにきく", (f"{MASK}さんに聞く",))
    assert "薬袋" not in repr(redacted)
    assert redactor.counts == {"name": 1}


def test_redaction_reads_kana_alone_too():
    sentence = Sentence("さぎさかさんへ090-1234-5678", None)
    assert Redactor([sentence]).sentence(sentence) == Sentence(f"{MASK}さんへ{MASK}", None)


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "薬袋 朋和\n栗花落木葉\n".encode(),
        "薬袋　朋和 様\r\n\r\n栗花落木葉\r\n".encode("cp932"),
        "番号,氏名,部署\n1,薬袋 朋和,内科\n2,栗花落木葉,外科\n".encode("utf-16"),
        workbook(["職員名簿"], ["部署", "氏　名"], ["内科", "薬袋 朋和"], ["外科", "栗花落木葉"]),
    ],
    ids=["lines", "cp932", "csv", "excel"],
)
def test_a_roster_reads_the_same_in_any_layout(content):
    assert read_roster(content) == (["薬袋 朋和", "栗花落木葉"], [])


@pytest.mark.parametrize("content", ["山田\n佐藤\nメイ\n鈴木\n", "山田,佐藤\nメイ,鈴木\n"])
def test_a_name_that_could_be_a_header_costs_a_roster_no_name(content):
    assert read_roster(content.encode()) == (["山田", "佐藤", "メイ", "鈴木"], [])


def test_a_roster_names_the_lines_that_hold_no_name():
    assert [line.line for line in read_roster("薬袋\n12345\n".encode())[1]] == [2]
    with pytest.raises(InputError, match="holds no name"):
        read_roster(b"123\n")

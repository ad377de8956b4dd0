import json

import pytest

from najimi.text.sentence import Ruby

PAGE = """<!DOCTYPE html><html><head><title>題名</title><style>p::after{content:"飾り"}</style>
<script>alert("台本")</script></head><body><header><a href="/">ホーム</a></header>
<nav>案内</nav><ul><li><a href="/a">会社概要</a><li><a href="/b">採用情報</a></ul>
<h1>お知らせ</h1><p>年末は
  休業<b>します</b>。<del>古い文です。</del><span hidden>隠れた文です。</span>
<p><ruby>蒲田<rp>(</rp><rt>かまた</rt><rp>)</rp></ruby>店はA&amp;Bの隣で<br>営業します。
<!-- 注釈 --><footer>著作権の表示</footer>"""


@pytest.mark.parametrize("codec", ["utf-8", "cp932", "euc_jp", "utf-16"])
def test_a_page_gives_its_content(read, codec):
    corpus = read(PAGE.encode(codec))
    assert corpus.texts == ["お知らせ", "年末は休業します。", "蒲田店はA&Bの隣で営業します。"]
    assert (corpus.format, corpus.sentences[-1].ruby) == ("html", (Ruby(0, 2, "かまた"),))


def test_a_page_with_a_main_part_gives_only_that(read):
    page = "<div>広告の文です。</div><main><table><tr><td>受付<td>九時に開きます。</table></main>"
    assert read(page).texts == ["受付", "九時に開きます。"]


@pytest.mark.parametrize(
    ("content", "texts"),
    [
        (
            "# 概要 {#overview}\n\n設定は**「管理」**から\n変えます。",
            "概要 設定は「管理」から変えます。",
        ),
        ("## 手順 {#steps}\n\n" + "保存します。\n" * 40, "手順" + " 保存します。" * 40),
        (
            "# 図\n\n![説明](a.png)~~古い文。~~注を見ます[^1]。\n\n[^1]: 注です。",
            "図 注を見ます。 注です。",
        ),
    ],
    ids=["anchor", "few marks", "extensions"],
)
def test_markdown_gives_the_text_alone(read, content, texts):
    corpus = read(content)
    assert (corpus.texts, corpus.format) == (texts.split(), "markdown")


SUBTITLES = {
    "vtt": "WEBVTT\n\nNOTE 覚え書き\n\ncue-1\n00:01.000 --> 00:03.000 align:start\n"
    "<v 山田>来週の会議は\n水曜日に変更します。\n</v>\n\n"
    "00:03.000 --> 00:05.000\n<v 佐藤>対象となるのは</v>\n\n"
    "00:05.000 --> 00:06.000\n<v 佐藤>全社員です</v>\n",
    "srt": "1\r\n00:00:01,000 --> 00:00:03,000\r\n<i>来週の会議は水曜</i>\r\n"
    "日に変更します。\r\n\r\n"
    "2\r\n00:00:03,000 --> 00:00:05,000\r\n{\\an8}（佐藤）対象となるのは全社員です\r\n\r\n"
    "3\r\n00:00:06,000 --> 00:00:07,000\r\n[拍手]\r\n",
    "ass": "[Script Info]\nTitle: 題\n[Events]\n"
    "Dialogue: 0,0:00:01.00,0:00:03.00,A,,0,0,0,,来週の会議は\\N水曜日に変更します。\n"
    "Dialogue: 0,0:00:03.00,0:00:05.00,A,,0,0,0,,{\\i1}対象となるのは全社員です\n",
}


@pytest.mark.parametrize("kind", SUBTITLES)
def test_subtitles_give_whole_sentences(read, kind):
    corpus = read(SUBTITLES[kind])
    assert corpus.texts == ["来週の会議は水曜日に変更します。", "対象となるのは全社員です"]
    assert (corpus.format, corpus.skipped) == ("subtitles", [])


SAID = ["明日の件です", "資料を見てください。"]
EXPORTS = {
    "Slack": [
        {"ts": "1", "text": "<@U2> 明日の件です :smile:", "user_profile": {"real_name": "山田 花"}},
        {"ts": "2", "subtype": "channel_join", "text": "<@U2>さんがチャンネルに参加しました"},
        {"ts": "3", "text": "&gt; 明日の件です\n<https://example.com|資料>を*見て*ください。"},
    ],
    "Teams": {"value": [{"from": "山田 花", "body": {"content": f"<p>{t}</p>"}} for t in SAID]},
    "Discord": {"messages": [{"author": {"name": "はな"}, "content": text} for text in SAID]},
    "unknown keys": [{"id": 1, "担当": "はな", "申し送り": text} for text in SAID],
    "strings": SAID,
}


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize("name", EXPORTS)
def test_json_gives_the_messages_alone(read, name, indent):
    assert read(json.dumps(EXPORTS[name], indent=indent)).pairs == [(None, text) for text in SAID]


def test_json_keeps_readings_and_takes_columns(read):
    assert read(json.dumps([{"reading": "あめ", "text": "雨"}])).pairs == [("あめ", "雨")]
    tickets = json.dumps([{"title": "画面の不具合", "answer": "再起動してください。"}])
    corpus = read(tickets, columns="title")
    assert (corpus.texts, corpus.columns) == (["画面の不具合"], ["title"])

import json

import pytest

from tests.text.files import NOTICE, mail, mbox

BODY = """佐藤様

先日ご依頼いただいた見積書を
お送りしますので、ご確認のほど
よろしくお願いいたします。

なお、納期につきましては現在工場に確認しておりますので、分かり次第あらため
てご連絡いたします。

--------------------
山田商事 営業部
TEL: 03-0000-0000
--------------------

2024年4月1日(月) 10:00 佐藤 <sato@example.com>:
> 見積書をお願いします。
"""
OWN = [
    *("見積書の件", "佐藤様"),
    "先日ご依頼いただいた見積書をお送りしますので、ご確認のほどよろしくお願いいたします。",
    "なお、納期につきましては現在工場に確認しておりますので、分かり次第あらためてご連絡いたします。",
]
HEADER = (
    "差出人:\t佐藤 <sato@example.com>\n送信日時:\t2024年4月1日\n宛先:\t山田\n件名:\t見積書の件\n\n"
)


@pytest.mark.parametrize(
    ("charset", "cte"),
    [
        *(("utf-8", cte) for cte in ("base64", "quoted-printable", "8bit")),
        *(("iso-2022-jp", "7bit"), ("shift_jis", "base64"), ("euc-jp", "quoted-printable")),
    ],
)
def test_a_mail_gives_its_subject_and_its_own_sentences(read, charset, cte):
    content = bytes(mail(BODY, charset=charset, cte=cte))
    for saved in (content, content.replace(b"\n", b"\r\n")):
        corpus = read(saved)
        assert (corpus.texts, corpus.format, corpus.skipped) == (OWN, "eml", [])


@pytest.mark.parametrize("codec", ["utf-8", "cp932", "utf-16"])
def test_a_mail_that_outlook_saved_as_text_reads_alike(read, codec):
    assert read((HEADER + BODY).replace("\n", "\r\n").encode(codec)).texts == OWN


def test_a_wrong_charset_is_overruled(read):
    assert (
        read(bytes(mail(BODY, charset="shift_jis")).replace(b"shift_jis", b"latin1")).texts == OWN
    )


@pytest.mark.parametrize(
    ("body", "subtype"),
    [
        (f"承知しました。\n\n{'_' * 30}\n{HEADER}前の文です。", "plain"),
        ("承知しました。\n-----Original Message-----\n前の文です。", "plain"),
        ("On Mon, Apr 1, 2024 at 10:00 佐藤 wrote:\n> 前の文です。\n\n承知しました。", "plain"),
        ("<div>承知しました。</div><blockquote>前の文です。</blockquote>", "html"),
    ],
)
def test_a_quoted_reply_is_left_out(read, body, subtype):
    assert read(bytes(mail(body, subtype=subtype))).texts == ["見積書の件", "承知しました。"]


def test_two_forms_of_a_body_count_once_and_an_attachment_is_listed(read):
    message = mail("承知しました。", subject="")
    message.add_alternative("<p>承知しました。</p>", subtype="html")
    message.add_attachment(b"%PDF-", "application", "pdf", filename="見積.pdf")
    corpus = read(bytes(message))
    assert corpus.texts == ["承知しました。"]
    assert ["見積.pdf" in skipped.reason for skipped in corpus.skipped] == [True]


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r", b" \n"])
def test_an_mbox_gives_every_message(read, ending):
    content = mbox(mail(BODY), mail("届きました。\n> 佐藤様", "受領", cte="8bit"))
    corpus = read(content.replace(b"\n", ending))
    assert (corpus.texts, corpus.format) == ([*OWN, "受領", "届きました。"], "mbox")


TURNS = [
    ("はな", "明日の件です"),
    ("山田 太郎", "了解"),
    ("はな", "資料を送ります"),
    ("はな", "以上"),
]
CHATS = {
    "tabs": "10:0{n}\t{name}\t{text}",
    "padded": " 10:0{n} \t {name} \t {text}",
    "commas": "10:0{n},{name},{text}",
    "dates": "2024/04/01 10:0{n}\t{name}\t{text}",
    "WhatsApp": "[2024/04/01 10:0{n}:11] {name}: {text}",
    "Teams": "[4/1 10:0{n}] {name}\n{text}",
    "Zoom": "10:0{n}:00 From {name} : {text}",
    "IRC": "10:0{n} <{name}> {text}",
}


@pytest.mark.parametrize("turns", [4, 40])
@pytest.mark.parametrize("style", CHATS)
def test_a_chat_gives_the_messages_alone(read, style, turns):
    said = (TURNS * 10)[:turns]
    lines = (CHATS[style].format(n=n % 10, name=name, text=t) for n, (name, t) in enumerate(said))
    assert read("\n".join(lines)).pairs == [(None, text) for _, text in said]


def test_a_speaker_is_never_a_reading(read):
    assert read("10:02\tはな\t明日の件です").pairs == [(None, "明日の件です")]
    assert read("はな\t明日の件です\nたろう\t承知しました\n").pairs == [
        (None, "明日の件です"),
        (None, "承知しました"),
    ]


def test_line_s_notices_and_stickers_are_no_messages(read):
    corpus = read(
        "[LINE] 営業部のトーク履歴\n保存日時：2024/04/01 12:00\n\n2024/04/01(月)\n"
        '10:02\tはな\t[スタンプ]\n10:04\t山田\t"資料を送ります。\n確認してください。"\n'
        "10:05\t\t佐藤が参加しました。\n"
    )
    assert corpus.texts == ["資料を送ります。", "確認してください。"]


def raw_mail(charset, body):
    header = f"From: a@example.com\nTo: b@example.com\nContent-Type: text/plain; charset={charset}"
    return f"{header}\n\n".encode() + body


@pytest.mark.parametrize(
    ("label", "codec"),
    [("gb2312", "gbk"), ("ks_c_5601-1987", "cp949"), ("ms_kanji", "cp932"), ("x-euc-jp", "euc_jp")],
)
def test_a_mail_s_label_means_what_it_does_to_a_browser(read, label, codec):
    assert read(raw_mail(label, "請求書の件です。".encode(codec))).texts == ["請求書の件です。"]


@pytest.mark.parametrize(
    "kana", [b"\x1b(I\x52\x53\x5c", b"\x1b(J\x0e\x52\x53\x5c\x0f", b"\x1b(J\xd2\xd3\xdc"]
)
def test_half_width_kana_in_jis_is_read_in_each_of_its_forms(read, kana):
    body = kana.join(text.encode("iso2022_jp") for text in ("本日は", "を送ります。\n"))
    assert (
        read(raw_mail("iso-2022-jp", body)).texts == read(body).texts == ["本日はﾒﾓﾜを送ります。"]
    )


@pytest.mark.parametrize(
    ("field", "standing", "gone"),
    [
        ("X-Mozilla-Status", "8001", "000B"),
        ("X-Mozilla-Status2", "10000000", "00200000"),
        ("X-Status", "AF", "AD"),
        ("X-Gmail-Labels", "受信トレイ", "開封済み,ゴミ箱"),
    ],
)
def test_a_deleted_message_is_left_out(read, field, standing, gone):
    messages = mail("残した文です。", ""), mail(NOTICE[0], "")
    messages[0][field], messages[1][field] = standing, gone
    corpus = read(mbox(*messages))
    assert (corpus.texts, corpus.files[0].problem) == (["残した文です。"], None)
    assert ["deleted" in reason for _, reason in corpus.skipped] == [True]


@pytest.mark.parametrize(
    ("written", "said"),
    [
        (
            '<p><at id="0">高橋</at> <at id="1">翼</at>さん、図を直しました。</p>',
            "図を直しました。",
        ),
        (
            '<attachment id="1"></attachment>図を直しました。<emoji alt="🙂">笑顔</emoji>',
            "図を直しました。",
        ),
        (
            "<blockquote><p>まだですか。</p></blockquote><p>図を<s>消し</s>直しました。</p>",
            "図を直しました。",
        ),
        (
            "<codeblock><code>print('図')</code></codeblock><p>図を直しました。</p>",
            "図を直しました。",
        ),
        ("<p>条件は a &lt; b です。</p>", "条件は a < b です。"),
    ],
)
def test_teams_markup_is_not_what_was_said(read, written, said):
    export = {"value": [{"id": "1", "body": {"contentType": "html", "content": written}}] * 2}
    assert read(json.dumps(export)).texts == [said] * 2


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("期限は~月曜~火曜です。", "期限は火曜です。"),
        (":承知: 明日伺います:+1::skin-tone-2:", "明日伺います"),
        ("9時~10時と13時~14時が空いています。", None),
        ("10:30:15に止まりました。", None),
    ],
)
def test_slack_s_marks_are_not_what_was_said(read, written, said):
    assert read(json.dumps([{"ts": "1.0", "text": written}])).texts == [said or written]


def test_a_name_with_a_space_is_not_part_of_the_message(read):
    names = ["高橋 翼", "Mika", "高橋 翼", "森 あかり", "Mika", "高橋 翼"]
    said = ["着きました", "はい 向かいます", "入口にいます", "遅れます", "了解 です", "待ちます"]
    log = "".join(f"09:0{at} {name} {said[at]}\n" for at, name in enumerate(names))
    assert read(f"2026.04.01 水曜日\n{log}").texts == said


def test_a_transcript_s_times_need_no_leading_zeros(read):
    cue = "0:1:2.500 --> 0:1:4.0\n<v 高橋 翼>始めましょう。</v>\n"
    assert read(f"WEBVTT\n\n{cue}").texts == ["始めましょう。"]


def test_an_empty_element_of_xhtml_ends_at_once(read):
    head = '<head><title/><script src="a.js"/></head>'
    page = f'<html>{head}<body><div class="nav" /><p>雨です。<br/>傘を持つ。</p></body></html>'
    assert read(page).texts == ["雨です。", "傘を持つ。"]

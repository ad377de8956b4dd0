import pytest

from tests.text.files import mail, mbox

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

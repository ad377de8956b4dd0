"""Small files in each format, and ways to save and read them."""

import csv
import io
import zipfile
from email.message import EmailMessage
from pathlib import Path

import openpyxl

from najimi.text.corpus import CorpusReader, Skipped

DOCUMENTS = Path(__file__).parent / "documents"
PAIRS = [
    ("けいやくしょにしょめいする。", "契約書に署名する。"),
    ("PDFを3まいいんさつした。つぎはほぞんだ。", "PDFを3枚印刷した。次は保存だ。"),
    ("ぱすわーどがちがいます", "パスワードが違います"),
    ('かれは"はい"と,こたえた', '彼は"はい"と,答えた'),
]
TSV = "".join(f"{reading}\t{text}\n" for reading, text in PAIRS)
SENTENCES = [
    "窓口は平日の九時から十七時まで開いています。",
    "担当者は「書類が足りません。明日また来てください。」と言った。",
    "申請には本人を確認できる書類と印鑑が必要です！",
    "手数料はいくらですか？",
    "詳しくはガイドブックの三ページをご覧ください。",
]
PROSE = "\n".join(SENTENCES) + "\n"
NOTICE = [
    "本社の移転に伴い、来月の第二週から代表電話の番号が変わりますので、取引先への案内をお願いします。",
    "新しい建物では、入館証の発行と備品の管理・点検を総務部がまとめて担当することになりました。",
    "会議室の予約には、これまでのSharePointに代えて専用の画面を使います。",
]
AOZORA = """雨の駅
名無しの作者

-------------------------------------------------------
【テキスト中に現れる記号について】
《》：ルビ
-------------------------------------------------------

［＃３字下げ］
　その晩、無人｜改札《かいさつ》を出た。傘《かさ》は［＃「は」に傍点］なかった。
　※［＃「區＋鳥」、第3水準1-94-69］《かもめ》が鳴く。※［＃「口＋世」、12-3］と言う。

底本：「架空全集」
入力：なし
"""
MARKDOWN = """---
title: 手引き
---
# 使い方

設定は**管理画面**の
[一覧](https://example.com/a_(b))から`save_all`で変えます。

```sh
echo 実行しない
```

- 保存する
- 閉じる

| 項目 | 意味 |
|---|---|
"""


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            # OpenDocument wants its media type uncompressed.
            method = zipfile.ZIP_STORED if name == "mimetype" else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return buffer.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def document(name):
    return (DOCUMENTS / name).read_bytes()


def rewritten(package, part, change):
    """An office document, with one part passed through `change`."""
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {part: change(parts.get(part, b"").decode()).encode()})


def replacing(old, new):
    def change(text):
        assert old in text
        return text.replace(old, new)

    return change


def word(body, prologue=""):
    space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    xml = f'{prologue}<w:document xmlns:w="{space}"><w:body>{body}</w:body></w:document>'
    return rewritten(document("guide.docx"), "word/document.xml", lambda _: xml)


def pdf(*pages, direction="H"):
    """A4 pages of lines, each (x, y, text) or with a size too, in a font that is not embedded."""
    font = (
        f"<</Type/Font/Subtype/Type0/BaseFont/HeiseiMin-W3/Encoding/UniJIS-UCS2-{direction}"
        "/DescendantFonts[<</Type/Font/Subtype/CIDFontType0/BaseFont/HeiseiMin-W3/DW 1000"
        "/CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>/FontDescriptor"
        "<</Type/FontDescriptor/FontName/HeiseiMin-W3/Flags 6/Ascent 880/Descent -120>>>>]>>"
    )
    kids = " ".join(f"{4 + 2 * at} 0 R" for at in range(len(pages)))
    tree = f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}/MediaBox[0 0 595 842]>>"
    objects = ["<</Type/Catalog/Pages 2 0 R>>", tree, font]
    for lines in pages:
        drawn = "".join(
            f"BT/F {size[0] if size else 12} Tf {x} {y} Td<{text.encode('utf-16-be').hex()}>Tj ET\n"
            for x, y, text, *size in lines
        )
        objects += [
            f"<</Type/Page/Parent 2 0 R/Resources<</Font<</F 3 0 R>>>>"
            f"/Contents {len(objects) + 2} 0 R>>",
            f"<</Length {len(drawn)}>>stream\n{drawn}\nendstream",
        ]
    body = "".join(f"{at} 0 obj\n{text}\nendobj\n" for at, text in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF\n".encode()


def mail(body, subject="Re: 見積書の件", **content):
    message = EmailMessage()
    message["From"], message["To"] = "山田 <yamada@example.com>", "sato@example.com"
    message["Subject"] = subject
    message.set_content(body, **{"cte": "base64"} | content)
    return message


def mbox(*messages):
    start = b"From yamada@example.com Mon Apr  1 10:00:00 2024\n"
    return b"".join(start + bytes(message) + b"\n" for message in messages)


class Corpus:
    """All that a CorpusReader makes of a file."""

    def __init__(self, path, **options):
        reader = CorpusReader(path, **options)
        items = list(reader)
        self.encoding, self.format = reader.encoding, reader.format
        self.columns, self.files = reader.columns, reader.files
        self.skipped = [item for item in items if isinstance(item, Skipped)]
        self.sentences = [item for item in items if not isinstance(item, Skipped)]
        self.pairs = [(sentence.reading, sentence.text) for sentence in self.sentences]
        self.texts = [sentence.text for sentence in self.sentences]
        self.skipped_lines = [skipped.line for skipped in self.skipped]

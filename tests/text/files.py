"""Small files in each format, and ways to save and read them."""

import io
import zipfile

import openpyxl

from najimi.text.corpus import CorpusReader, Skipped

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


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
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


class Corpus:
    """All that a CorpusReader makes of a file."""

    def __init__(self, path, **options):
        reader = CorpusReader(path, **options)
        items = list(reader)
        self.encoding, self.format = reader.encoding, reader.format
        self.skipped = [item for item in items if isinstance(item, Skipped)]
        self.sentences = [item for item in items if not isinstance(item, Skipped)]
        self.pairs = [(sentence.reading, sentence.text) for sentence in self.sentences]
        self.texts = [sentence.text for sentence in self.sentences]
        self.skipped_lines = [skipped.line for skipped in self.skipped]

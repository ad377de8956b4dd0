import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

from tests.text.documents.test_office import BOOK
from tests.text.files import NOTICE, document, rewritten, table, workbook, zipped

TITLE_BLOCKS = [
    [("システム名", "受注システム"), ("サブシステム名", "ジュチュウサブシステム")],
    [("システム名", "ミナトシステム"), ("プロジェクト名", "ミナトプロジェクト")],
    [("案件名", None, "ミナト", None, "作成", "タナカ"), ("工程", None, "テスト")],
    [("入力", "出力"), ("画面", "帳票")],
]
NAMES = [
    ("小鳥遊", "たかなし"),
    ("月見里", "やまなし"),
    ("佐藤", "さとう"),
    ("鈴木", "すずき"),
    ("田中", "たなか"),
]


@pytest.mark.parametrize("block", TITLE_BLOCKS)
@pytest.mark.parametrize("indent", [0, 1, 5])
@pytest.mark.parametrize("sentences", [1, 3])
def test_a_label_beside_its_value_is_no_reading(read, block, indent, sentences):
    prose = [(*[None] * indent, text) for text in NOTICE[:sentences]]
    corpus = read(workbook([*block, (), *prose]))
    assert corpus.texts[-sentences:] == NOTICE[:sentences]
    assert not any(sentence.labelled for sentence in corpus.sentences)


@pytest.mark.parametrize("header", [[], [("氏名", "ふりがな")]])
@pytest.mark.parametrize("rows", [1, 2, 5])
def test_a_table_of_readings_keeps_the_names_that_nobody_could_guess(read, header, rows):
    assert read(workbook(header + NAMES[:rows])).pairs == [pair[::-1] for pair in NAMES[:rows]]


@pytest.mark.parametrize("saved", [workbook, table])
def test_a_table_s_prose_is_read_in_any_column_and_above_it(read, saved):
    rows = [(at, f"{at}番の棚を点検しました。", "済", None) for at in range(1, 9)]
    rows = [(NOTICE[0],), ("番号", "内容", "状態", "備考"), *rows, (9, None, "未", NOTICE[1])]
    texts = read(saved(rows)).texts
    assert (texts[0], texts[-1], len(texts)) == (*NOTICE[:2], 10)
    assert len(read(saved(rows), columns="内容").texts) == 8


def test_a_form_s_merged_cells_are_read_once_and_struck_ones_never(read):
    book = openpyxl.Workbook()
    sheet = book.active
    cells = {
        "A1": "概要",
        "C1": NOTICE[0],
        "A3": NOTICE[1],
        "A7": "以前の文です。",
        "B9": NOTICE[2],
    }
    for place, text in cells.items():
        sheet[place] = text
    sheet.merge_cells("A3:H5")
    sheet["A7"].font = Font(strike=True)
    book.save(file := io.BytesIO())
    assert read(file.getvalue()).texts == ["概要", *NOTICE]


def test_the_struck_part_of_a_cell_is_left_out(read):
    runs = "<r><rPr><strike/></rPr><t>当日、</t></r><r><t>会場の設営は前日に行います。</t></r>"

    def strike(xml):
        return re.subn("<t[^>]*>会場の設営は前日に行います。</t>", runs, xml)[0]

    book = rewritten(document("book.xlsx"), "xl/sharedStrings.xml", strike)
    assert book != document("book.xlsx") and read(book).texts == BOOK


def test_strict_ooxml_reads_as_the_usual_kind(read):
    usual = rb"schemas\.openxmlformats\.org/(spreadsheetml|officeDocument|drawingml)/2006"
    with zipfile.ZipFile(io.BytesIO(document("book.xlsx"))) as archive:
        parts = {
            n: re.sub(usual, rb"purl.oclc.org/ooxml/\1", archive.read(n))
            for n in archive.namelist()
        }
    assert read(zipped(parts)).texts == BOOK


@pytest.mark.parametrize("rows", [[], [("No", 1)], [("図の説明は次のとおりです。",)]])
def test_a_text_box_is_read(read, rows):
    lines = "".join(f"<p><r><t>{t}</t></r></p>" for t in ("承認された申請は", "経理部へ回ります。"))
    shape = (
        f"<wsDr><anchor><from><row>3</row></from><sp><txBody>{lines}</txBody></sp></anchor></wsDr>"
    )
    link = (
        '<Relationships><Relationship Id="a" Type="x/drawing" Target="../d.xml"/></Relationships>'
    )
    book = rewritten(workbook(rows), "xl/d.xml", lambda _: shape)
    book = rewritten(book, "xl/worksheets/_rels/sheet1.xml.rels", lambda _: link)
    assert read(book).texts[-1] == "承認された申請は経理部へ回ります。"

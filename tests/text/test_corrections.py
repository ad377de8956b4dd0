import openpyxl
import pytest

from najimi.errors import InputError
from najimi.text.corrections import read_corrections

WANTED = [
    {"reading": "しょるいのけっさい", "text": "決裁"},
    {"reading": "かく", "text": "描く", "context": "手紙を"},
]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
@pytest.mark.parametrize(
    "content",
    [
        "しょるいのけっさい\t決裁\r\n\r\nかく\t描く\t手紙を\r\n",
        'しょるいのけっさい,決裁,\n"かく","描く","手紙を"\n',
        "修正の一覧\n文脈;表記;備考;読み\n;決裁;総務;しょるいのけっさい\n手紙を;描く;;かく\n",
        '["しょるいのけっさい", "決裁"]\n{"text": "描く", "reading": "かく", "context": "手紙を"}',
    ],
)
def test_every_layout_and_encoding_reads_alike(tmp_path, content, encoding):
    (file := tmp_path / "fixes").write_bytes(content.encode(encoding))
    assert read_corrections(file) == WANTED


def test_a_workbook_reads_alike(tmp_path):
    book = openpyxl.Workbook()
    for row in WANTED:
        book.active.append(list(row.values()))
    book.save(tmp_path / "fixes.xlsx")
    assert read_corrections(tmp_path / "fixes.xlsx") == WANTED


@pytest.mark.parametrize("row", ["はし", "はし\t橋\t川の\t余分"])
def test_a_row_that_is_no_correction_is_named(tmp_path, row):
    (file := tmp_path / "fixes.tsv").write_text(f"かく\t描く\n{row}\n")
    with pytest.raises(InputError, match=r"fixes\.tsv: Line 2 is no correction"):
        read_corrections(file)

import csv
import io

import pytest

from najimi.evaluation.examples import Errors, make_example
from najimi.evaluation.spreadsheet import as_text, write_differences
from najimi.text.sentence import Sentence

FORMULAS = [
    "=1+1",
    "＝SUM(A1)",
    "+あ",
    "-あ",
    "－あ",
    "@あ",
    "＠あ",
    "\tあ",
    "\rあ",
    "　=1",
    "#N/A",
]
VALUES = ["007", "１２３", "1e5", "1-2", "1/2", "12:30", "50%", "(1)", "¥1,000", "TRUE", "1 PM"]
DATES = ["3月4日", "令和6年4月1日", "令和元年5月1日", "R6.4.1", "10時30分", "Mar-1", "2024年1月"]


@pytest.mark.parametrize("cell", [*FORMULAS, *VALUES, *DATES, "'あ"])
def test_what_excel_would_interpret_is_marked_as_text(cell):
    assert as_text(cell) == f"'{cell}"


@pytest.mark.parametrize("cell", ["", "橋を渡る", "3月4日に会う", "1個", "a=b", "明日", "hello"])
def test_other_text_is_left_alone(cell):
    assert as_text(cell) == cell


def test_the_file_reads_back_cell_for_cell():
    old, new = '箸,"𠮟"\n飴', '橋,"𠮟"\n雨'
    examples = [
        make_example(Sentence("はし", new), old, new, Errors(2, 0, 0, 2)),
        make_example(Sentence("わはいち", None), "和は一", "和=1", None),
    ]
    data = b"".join(write_differences(examples))
    assert data.startswith(b"\xef\xbb\xbf") and data.endswith(b"\r\n")
    header, fixed, changed = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))
    assert header[:5] == ["kind", "reading", "reference", "old", "new"]
    assert fixed == ["fixed", "はし", new, old, new, "箸 | 飴", "橋 | 雨", "2", "0", "0", "2"]
    assert changed == ["changed", "わはいち", "", "和は一", "和=1", "は一", "'=1", "", "", "", ""]

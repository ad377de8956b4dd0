import textwrap

import pytest

from najimi.conversion.analysis.readings import with_reading
from najimi.errors import InputError
from tests.text.documents.test_office import GUIDE
from tests.text.files import NOTICE, document, pdf


def column(text, x, width, top=700):
    return [(x, top - 18 * row, line) for row, line in enumerate(textwrap.wrap(text, width))]


@pytest.mark.parametrize(("width", "leading"), [(14, 16), (22, 20), (31, 18), (36, 36)])
def test_a_pdf_s_lines_are_joined_across_pages_without_heads_or_numbers(read, width, leading):
    text = "".join(NOTICE[:2])
    lines = [text[at : at + width] for at in range(0, len(text), width)]
    pages = [
        [
            (72, 800, "総務部 第三版"),
            *((72, 700 - leading * row, line) for row, line in enumerate(some)),
            (280, 30, f"－{number}－"),
        ]
        for number, some in enumerate([lines[:2], lines[2:]], 1)
    ]
    assert read(pdf(*pages)).texts == NOTICE[:2]


def test_a_heading_in_the_body_s_size_stays_apart(read):
    lines = [(72, 700, "年末年始の休業のお知らせ"), (72, 682, "二十九日から休みます。")]
    assert read(pdf(lines)).texts == [text for _, _, text in lines]


def test_a_scan_is_refused_and_reads_once_its_text_is_recognised(read):
    with pytest.raises(InputError, match=r"no text layer.*ocrmypdf"):
        read(pdf([], []))
    assert read(document("recognised.pdf")).texts[:5] == GUIDE[:5]


def test_a_scanned_page_among_others_is_listed(read):
    corpus = read(pdf([(72, 700, "表紙の文です。")], []))
    assert (corpus.texts, corpus.skipped_lines) == (["表紙の文です。"], [2])


@pytest.mark.parametrize("marks", ["、。", "，．"])
@pytest.mark.parametrize("by_row", [False, True])
def test_columns_are_read_in_turn_however_they_are_drawn(read, marks, by_row):
    sentences = [text.translate(str.maketrans("、。", marks)) for text in NOTICE[:2] * 2]
    text = "".join(sentences)
    lines = column(text[:108], 60, 18) + column(text[108:], 310, 18)
    assert read(pdf(sorted(lines, key=lambda line: -line[1] * by_row))).texts == sentences


def test_a_table_is_read_by_its_rows(read):
    rows = [
        ("交通費", "実費を支給します。"),
        ("宿泊費", "上限があります。"),
        ("日当", "定額です。"),
    ]
    lines = [
        (x, 700 - 18 * at, t)
        for at, row in enumerate(rows)
        for x, t in zip((72, 200), row, strict=True)
    ]
    assert read(pdf(lines)).texts == [text for row in rows for text in row]


@pytest.mark.parametrize("tiers", [1, 2])
def test_vertical_lines_are_read_from_the_right(read, tiers):
    texts = textwrap.wrap("".join(NOTICE[:2]), 16)
    size = len(texts) // tiers
    lines = [(500 - 20 * (at % size), 760 - 260 * (at // size), t) for at, t in enumerate(texts)]
    assert read(pdf(lines, direction="V")).texts == NOTICE[:2]


@pytest.mark.parametrize(
    ("base", "ruby", "reading"),
    [
        ("蜩", "ひぐらし", "ひぐらし"),
        ("志", "こころざし", "こころざし"),
        ("出張", "しゆつちよう", "しゅっちょう"),
        ("美容院", "びよういん", "びよういん"),
    ],
)
def test_ruby_may_hang_over_its_base_and_lack_small_kana(read, base, ruby, reading):
    left = 96 + 6 * len(base) - 3 * len(ruby)
    (sentence,) = read(pdf([(72, 700, f"その{base}の話です。"), (left, 712, ruby, 6)])).sentences
    assert with_reading(sentence).reading == f"その{reading}のはなしです。"


def test_a_figure_s_labels_are_left_out(read):
    upright = [(300, 560 - 30 * at, letter) for at, letter in enumerate("売上高")]
    labels = [(200, 480, "前年度"), (380, 450, "今年度"), (72, 420, "単位：千円", 8)]
    lines = [(72, 740, "移転の件"), *column(NOTICE[0], 72, 36), *upright, *labels]
    assert read(pdf(lines + column(NOTICE[1], 72, 36, 380))).texts == ["移転の件", *NOTICE[:2]]


def test_a_sign_that_the_font_does_not_name_costs_one_sentence(read):
    corpus = read(pdf([(72, 700, "受付は九時\ue000\uffff五時です。土曜日は休みます。")]))
    assert corpus.texts == ["土曜日は休みます。"]
    assert ["PDF was made from" in reason for _, reason in corpus.skipped] == [True]

import csv
import json
import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.errors import InputError
from najimi.text.kana import to_katakana
from najimi.text.sentence import Ruby, Word
from najimi.text.splitting import sentence_spans
from tests.text.files import AOZORA, MARKDOWN, PAIRS, PROSE, SENTENCES, TSV, table, workbook

SWAPPED = [(text, reading) for reading, text in PAIRS]
NUMBERED = [(number, *pair, "確認済み") for number, pair in enumerate(PAIRS)]
TABLES = {
    "raw": (TSV, "tsv"),
    "trailing tabs": (TSV.replace("\n", "\t\t\n\n"), "tsv"),
    "katakana": ("".join(f"{to_katakana(r)}\t{t}\n" for r, t in PAIRS), "tsv"),
    "Excel's text": (table(PAIRS, delimiter="\t"), "tsv"),
    "all quoted": (table(PAIRS, delimiter="\t", quoting=csv.QUOTE_ALL), "tsv"),
    "swapped": (table(SWAPPED, delimiter="\t"), "tsv"),
    "commas": (table(PAIRS), "csv"),
    "semicolons": (table(SWAPPED, delimiter=";"), "csv"),
    "header": (table([("本文", "読み（カナ）"), *SWAPPED]), "csv"),
    "other columns": (table([("No", "Reading", "Text", "備考"), *NUMBERED]), "csv"),
    "row numbers": (table(row[:3] for row in NUMBERED), "csv"),
    "workbook": (workbook([(), ("表記", "よみ"), *SWAPPED[:2], ()], PAIRS[2:]), "xlsx"),
    "JSON": ("\n".join(json.dumps({"読み": r, "text": t, "id": 1}) for r, t in PAIRS), "jsonl"),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_reads_alike_however_it_is_laid_out(read, name):
    content, format = TABLES[name]
    corpus = read(content)
    assert (corpus.pairs, corpus.format, corpus.skipped) == (PAIRS, format, [])
    assert not any(sentence.also_accepted for sentence in corpus.sentences)


@pytest.mark.parametrize("write", [table, workbook])
def test_a_title_above_the_header_is_reported(read, write):
    corpus = read(write([("例文の一覧", ""), (), ("よみ", "表記"), *PAIRS]))
    assert (corpus.pairs, corpus.skipped_lines) == (PAIRS, [1])


def test_where_both_columns_are_kana_the_reading_is_first(read):
    assert read("ネコ\tねこ\nいぬ\tイヌ\n").pairs == [("ねこ", "ねこ"), ("いぬ", "イヌ")]


def test_a_row_that_only_resembles_a_header_is_data(read):
    assert read("かな\t仮名\n" + TSV).pairs == [("かな", "仮名"), *PAIRS]


def test_further_columns_are_accepted_answers(read):
    corpus = read(TSV + "こども\t子供\t子ども\t\tこども\n")
    assert corpus.sentences[-1].answers == ("子供", "子ども", "こども")


def test_each_bad_row_gets_its_line_and_reason(read):
    corpus = read(TSV * 3 + "よみだけ\n\t本文だけ\n漢字\t漢字\nneko\t猫\nね\x07こ\t猫\n")
    assert corpus.pairs == PAIRS * 3
    causes = ["no text", "no reading", "kanji 漢", "not kana", "U+0007"]
    assert corpus.skipped_lines == [13, 14, 15, 16, 17]
    assert all(cause in s.reason for cause, s in zip(causes, corpus.skipped, strict=True))


def test_quotes_in_raw_tsv_are_text(read):
    rows = [('"あめ"', '"雨"'), ('"ひらく', '"開く'), ('とじる"', '閉じる"'), *PAIRS]
    assert read("".join(f"{r}\t{t}\n" for r, t in rows)).pairs == rows


def test_csv_damage_costs_only_its_own_row(read):
    corpus = read(
        'よみ,表記\n"あめが\nふる","雨が\n降る"\nゆき,"雪\nはい,そう,はい,然う\nかぜ,風\n'
    )
    assert corpus.pairs == [("あめがふる", "雨が降る"), ("かぜ", "風")]
    assert corpus.skipped_lines == [5, 6]


def test_a_table_without_readings_says_what_to_do(read):
    with pytest.raises(InputError, match="header row"):
        read("東京\t首都\n大阪\t商都\n")
    assert read(table([("id", "本文"), *enumerate(SENTENCES)])).texts == SENTENCES


def test_bad_json_lines_are_reported(read):
    good = '{"reading": "こども", "text": "子供", "also_accepted": ["子ども"]}'
    bad = ['{"text": ', '{"text": 1}', '{"a": "b"}', '{"text": "\\ud800あ"}', '{"a":' * 9999]
    corpus = read("\n".join([good, *bad]))
    assert [sentence.answers for sentence in corpus.sentences] == [("子供", "子ども")]
    assert corpus.skipped_lines == [2, 3, 4, 5, 6]


@pytest.mark.parametrize("content", [PROSE, "\u3000" + "".join(SENTENCES)])
def test_lines_and_paragraphs_give_the_same_sentences(read, content):
    corpus = read(content)
    assert (corpus.pairs, corpus.format) == ([(None, text) for text in SENTENCES], "text")


@pytest.mark.parametrize("width", [12, 17, 20, 25, 30, 35, 40])
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_hard_wrapped_paragraphs_are_joined(read, width, gap):
    paragraph = textwrap.fill("".join(SENTENCES), width)
    corpus = read(gap.join(["お知らせ", paragraph, paragraph]))
    assert (corpus.texts, corpus.format) == (["お知らせ", *SENTENCES * 2], "wrapped")


@pytest.mark.parametrize(
    "lines",
    [
        [
            "おはよう",
            "今日は朝から会議が三つもあります",
            "大変ですね。",
            "昼には終わると思う",
            "了解",
        ],
        [f"注文番号{number}の商品を発送しました" for number in range(100, 130)] + ["以上です。"],
        ["はい,分かりました", "ええ,明日行きます", "いいえ,違います"],
        ["コーヒーをのむ", "テレビをみる"],
    ],
)
def test_lines_without_full_stops_stay_as_they_are(read, lines):
    assert read("\n".join(lines)).pairs == [(None, line) for line in lines]


@pytest.mark.parametrize(
    "sentences",
    [
        ["本当！？", "驚いた。"],
        ["「行く。」", "「待て。」"],
        ["えっ！と叫んだ。", "Yahoo!ニュースを見た"],
        ["閉じない「括弧がある。", "次の文。"],
        ["値は３．５である．", "次に進む．"],
    ],
)
def test_where_sentences_end(sentences):
    text = "".join(sentences)
    assert [text[start:end] for start, end in sentence_spans(text)] == sentences


def test_markdown_keeps_the_prose(read):
    corpus = read(MARKDOWN)
    assert corpus.texts == [
        *("使い方", "設定は管理画面の一覧からsave_allで変えます。"),
        *("保存する", "閉じる", "項目", "意味"),
    ]
    assert corpus.skipped_lines == [1, 2, 3, 9, 10, 11]


def test_aozora_gives_the_body_with_ruby_as_hints(read):
    corpus = read(AOZORA.encode("cp932"))
    assert [(sentence.text, sentence.ruby) for sentence in corpus.sentences] == [
        ("その晩、無人改札を出た。", (Ruby(6, 8, "かいさつ"),)),
        ("傘はなかった。", (Ruby(0, 1, "かさ"),)),
        ("鷗が鳴く。", (Ruby(0, 1, "かもめ"),)),
    ]
    assert corpus.skipped_lines == [1, 2, 4, 5, 6, 7, 9, 11, 13, 14]


def test_kana_alone_is_a_corpus_of_readings(read):
    assert read("あめがふる\nｶｾﾞｶﾞﾌｸ\n").pairs == [("あめがふる", None), ("かぜがふく", None)]
    assert read("あめがふる\n", format="text").pairs == [(None, "あめがふる")]


def test_segmented_text_keeps_its_words(read):
    corpus = read("雨/アメ が/が 降る/動詞/ふる 。\n風/かぜ 吹く\n")
    assert corpus.pairs == [("あめがふる。", "雨が降る。")]
    assert corpus.sentences[0].words[::2] == (Word("あめ", "雨"), Word("ふる", "降る"))
    assert corpus.skipped_lines == [2]


@pytest.mark.parametrize(
    ("line", "text"), [("the  café opens", "the café opens"), ("雨 が 降る", "雨が降る")]
)
def test_words_in_any_language(read, line, text):
    (sentence,) = read(line).sentences
    assert (sentence.text, [word.surface for word in sentence.words]) == (text, line.split())
    assert read(f"<s> {line} </s>").sentences == [sentence]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (PROSE, {"format": "doc"}, "one of text"),
        (PROSE, {"encoding": "rot13"}, "no encoding"),
        ("data = " + json.dumps([{"id": 1, "text": "本文"}] * 2, indent=1), {}, "code or settings"),
        (PROSE, {"format": "pdf"}, "is text, not .pdf"),
        ('<?xml version="1.0"?>\n<a>本文</a>', {}, "XML. Set `format` to html"),
        ('[{"text": "本文"},\n{"te', {}, "cut short at line 2"),
    ],
)
def test_errors_name_the_remedy(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@st.composite
def labelled_rows(draw):
    word, middle = st.sampled_from([("あめ", "雨"), ("かぜ", "風")]), st.text('のー1a,;" 。')
    first, between, last = draw(st.tuples(word, middle, word))
    return first[0] + between + last[0], first[1] + between + last[1]


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(
    st.lists(labelled_rows(), min_size=1),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    st.sampled_from(["utf-8", "cp932", "euc_jp", "iso2022_jp", "utf-16", "utf-16-be"]),
)
def test_any_table_that_a_spreadsheet_writes_reads_back(read, pairs, delimiter, quoting, codec):
    content = table([("よみ", "表記"), *pairs], delimiter=delimiter, quoting=quoting)
    assert read(content.encode(codec)).pairs == pairs


@settings(derandomize=True, deadline=None, database=None)
@given(st.text("あと漢。！?「」（ a"))
def test_splitting_loses_only_spaces(text):
    kept = "".join(text[start:end] for start, end in sentence_spans(text))
    assert kept.replace(" ", "") == text.replace(" ", "")


def test_a_tab_or_padding_in_a_cell_does_not_shift_the_columns(read):
    assert read("よみ,表記\nあめ\tふる,雨\n").pairs == [("あめ ふる", "雨")]
    assert read(TSV + '"あめ\tふる"\t雨\n').pairs[-1] == ("あめ ふる", "雨")
    assert read(TSV.replace("\t", "\x00\t")).pairs == PAIRS

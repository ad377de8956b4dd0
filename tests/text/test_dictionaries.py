import plistlib
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.errors import InputError
from najimi.text.dictionaries import FORMATS, make_entry, read_dictionary, write_dictionary
from najimi.text.limits import LimitError, Limits
from najimi.text.parts_of_speech import PARTS_OF_SPEECH, SUPPRESSED, normalise_pos
from najimi.text.sentence import DictionaryEntry as Entry
from tests.text.files import table, workbook, zipped

NAMES = [Entry("たかはし", "髙橋", "姓", "営業部"), Entry("かく", "書く", "動詞カ行五段")]
NOUNS = [Entry("たかはし", "髙橋"), Entry("かく", "書く")]
PLIST = [{"shortcut": entry.reading, "phrase": entry.surface} for entry in NOUNS]
MICROSOFT = (
    "!Microsoft IME Dictionary Tool\r\n\r\nたかはし\t髙橋\t姓\t営業部\r\nか\t書\tか行五段\r\n"
)
ATOK = "!!ATOK_TANGO_TEXT_HEADER_1\r\nﾀｶﾊｼ\t髙橋\t固有人姓*\t営業部\r\nかく\t書く\t23$\r\n"
SHEET = [
    ("品詞", "単語", "よみ", "コメント"),
    *((e.pos, e.surface, e.reading, e.comment) for e in NAMES),
]
GBOARD = "# Gboard Dictionary version:1\nたかはし\t髙橋\tja-JP\nかく\t書く\t\n"
FILES = {
    "mozc": ("# 名簿\nたかはし\t髙橋\t姓\t営業部\nかく\t書く\t動詞カ行五段\t\n", "mozc", NAMES),
    "msime": (MICROSOFT.encode("utf-16"), "msime", NAMES),
    "old msime": (MICROSOFT.encode("cp932"), "msime", NAMES),
    "atok": (ATOK.encode("cp932"), "atok", NAMES),
    "gboard": (zipped({"dictionary.txt": GBOARD}), "gboard", NOUNS),
    "macos": (plistlib.dumps(PLIST), "macos", NOUNS),
    "binary macos": (plistlib.dumps(PLIST, fmt=plistlib.FMT_BINARY), "macos", NOUNS),
    "csv": ("\n".join(map(",".join, SHEET)), "mozc", NAMES),
    "xlsx": (workbook(SHEET), "xlsx", NAMES),
}


def words(entries):
    return {(entry.reading, entry.surface) for entry in entries}


@pytest.mark.parametrize("name", FILES)
def test_each_vendor_s_file_is_recognised(save, name):
    content, format, entries = FILES[name]
    dictionary = read_dictionary(save(content))
    assert (dictionary.entries, dictionary.format, dictionary.skipped) == (entries, format, [])


def test_skk_okurigana_annotations_and_lisp(save):
    content = """;; okuri-ari entries.
かk /書/欠;不足/[く/書/]/
たべr /食べ/
あかi /赤/
;; okuri-nasi entries.
えーびー /(concat "A\\057B")/(skk-current-date)/(笑)/
やまさき /山﨑/
ちょう> /超/
だい# /第#1/
broken
"""
    dictionary = read_dictionary(save(content.encode("euc_jis_2004")))
    assert dictionary.entries == [
        Entry("かく", "書く", "動詞カ行五段"),
        Entry("かく", "欠く", "動詞カ行五段", "不足"),
        Entry("たべる", "食べる", "動詞一段"),
        Entry("あかい", "赤い", "形容詞"),
        Entry("えーびー", "A/B"),
        Entry("えーびー", "(笑)"),
        Entry("やまさき", "山﨑"),
        Entry("ちょう", "超", "接頭語"),
    ]
    assert [skipped.line for skipped in dictionary.skipped] == [6, 9, 10]


def test_bad_rows_are_reported_and_suppression_is_kept(save):
    content = "きしゃ\t汽車\t抑制単語\nよみ\n\t語\t名詞\nご\t語\t謎\n語\tご\t名詞\n"
    dictionary = read_dictionary(save(content))
    assert dictionary.entries == [Entry("きしゃ", "汽車", SUPPRESSED)]
    assert [skipped.line for skipped in dictionary.skipped] == [2, 3, 4, 5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("ただの文章です。\n", "Line 1: It has no word"),
        ("# 空\n", "no entries"),
        ("シリアライザ\t名詞\nPDF\t固有名詞\n", "Line 1: It lacks a column: 名詞"),
        ("word,comment\nPDF,書式\n", "no column of readings"),
        ('<?xml version="1.0"?>\n<plist><array>\n<dict>', "damaged.*line 3"),
        ('<!DOCTYPE plist [<!ENTITY a "b">]><plist><array/></plist>', "entity"),
    ],
)
def test_a_file_without_entries_is_an_error(save, content, message):
    with pytest.raises(InputError, match=message):
        read_dictionary(save(content))


def test_a_part_of_speech_is_a_word_only_where_no_column_is_missing(save):
    dictionary = read_dictionary(save("ぽち\t歩知\t名\nタマ\t名詞\nそしき\t組織\t名詞\n"))
    assert words(dictionary.entries) == {("ぽち", "歩知"), ("そしき", "組織")}
    assert [skipped.line for skipped in dictionary.skipped] == [2]
    assert len(read_dictionary(save("ぽち\t歩知\nそしき\t組織\n")).entries) == 2


def test_the_word_may_come_before_its_reading(save):
    content = "髙橋,たかはし\n書く,かく\nデプロイ,でぷろい\n"
    assert read_dictionary(save(content)).entries == [*NOUNS, Entry("でぷろい", "デプロイ")]


BROKEN = [("じゅうしょ", "東京都\nちよだ", "名詞"), ("ぽち", "歩知", "名", "犬の\nなまえ")]
QUOTED = 'じゅうしょ\t"東京都\nちよだ"\t名詞\nぽち\t歩知\t名\t"犬の\nなまえ"\n'


@pytest.mark.parametrize(
    "content", [QUOTED, QUOTED.replace("\t", ","), workbook(BROKEN)], ids=["tsv", "csv", "xlsx"]
)
def test_a_line_break_costs_a_word_its_row_but_a_comment_nothing(save, content):
    dictionary = read_dictionary(save(content))
    assert dictionary.entries == [Entry("ぽち", "歩知", "名", "犬のなまえ")]
    assert [(line, "line break" in reason) for line, reason in dictionary.skipped] == [(1, True)]


def test_quotes_that_an_input_method_wrote_are_text(save):
    content = 'ひらく\t"\nとじる\t"\nえー\t"a,b"\n'
    assert [entry.surface for entry in read_dictionary(save(content)).entries] == [
        '"',
        '"',
        '"a,b"',
    ]


def test_the_number_of_entries_is_limited(save):
    with pytest.raises(LimitError):
        read_dictionary(save("あ\t亜\n" * 4), limits=Limits(max_entries=3))


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("さ変名詞", "名詞サ変"),
        ("形動名詞", "名詞形動"),
        ("地名その他", "地名"),
        ("固有人名$", "名"),
    ],
)
def test_other_vendors_parts_of_speech(theirs, ours):
    assert normalise_pos(theirs) == ours


@pytest.mark.parametrize(
    ("format", "encoding", "entry", "reason"),
    [
        ("skk", "euc-jp", Entry("たかはし", "髙橋"), "no 髙"),
        ("msime", "cp932", Entry("しかる", "𠮟る"), "no 𠮟"),
        ("gboard", None, Entry("きしゃ", "汽車", SUPPRESSED), SUPPRESSED),
        ("macos", None, Entry("きしゃ", "汽車", SUPPRESSED), SUPPRESSED),
        ("skk", None, Entry("きしゃ", "汽車", SUPPRESSED), SUPPRESSED),
        ("mozc", None, Entry("#たぐ", "タグ"), "comment"),
        ("mozc", None, Entry("たぶ", "a\tb"), "tab"),
        ("skk", None, Entry("あ い", "愛"), "other word"),
    ],
)
def test_an_export_reports_what_it_cannot_hold(save, format, encoding, entry, reason):
    kept = Entry("ゔぃざ", "査証")
    export = write_dictionary([entry, kept], format, encoding)
    ((rejected, why),) = export.rejected
    assert rejected == entry
    assert reason in why
    assert read_dictionary(save(export.data)).entries == [kept]


def test_skk_export_is_sorted_for_bisection():
    entries = [Entry("い", "胃"), Entry("あ", "亜"), Entry("あ", "A/B"), *NAMES[1:]]
    entries.append(Entry("よむ", "読む", "動詞マ行五段"))
    assert write_dictionary(entries, "skk").data.decode().splitlines()[1:] == [
        *(";; okuri-ari entries.", "よm /読/", "かk /書/"),
        *(";; okuri-nasi entries.", 'あ /亜/(concat "A\\057B")/', "い /胃/"),
    ]


@pytest.mark.parametrize("format", FORMATS)
def test_every_part_of_speech_is_written_or_reported(save, format):
    entries = [make_entry("ご", f"語{n}", pos) for n, pos in enumerate(PARTS_OF_SPEECH)]
    export = write_dictionary(entries, format)
    back = read_dictionary(save(export.data))
    assert words(back.entries) == words(entries) - words(entry for entry, _ in export.rejected)
    assert len(export.rejected) <= 6
    assert write_dictionary(back.entries, format).data == export.data or format == "skk"
    changed = [entry.pos for entry in entries if entry not in back.entries]
    assert format != "mozc" or changed == ["単漢字"]


@pytest.mark.parametrize(
    ("format", "row"),
    [
        ("msime", "ヴぃら\tヴィラ商会\t社名\t"),
        ("msime", "たか\t髙\t単漢字\t"),
        ("atok", "う゛ぃら\tヴィラ商会\t固有組織\t"),
        ("atok", "たか\t髙\t単漢字\t"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-16", "cp932"])
def test_a_vendor_s_row_comes_back_as_it_was(save, format, row, encoding):
    entries = read_dictionary(save(row), format=format).entries
    assert write_dictionary(entries, format, encoding).data.decode(encoding).splitlines()[-1] == row


@pytest.mark.parametrize("format", ["msime", "atok"])
def test_a_reading_too_long_for_the_vendor_is_rejected(format):
    entries = [make_entry("あ" * length, "亜") for length in (60, 61)]
    ((entry, reason),) = write_dictionary(entries, format).rejected
    assert entry == entries[1] and "holds 60" in reason


MEANINGS = [("さーば", "網の上で機能を提供する計算機"), ("るーた", "網の間で通信を中継する装置")]
SPELLINGS = [("サーバ", "サーバー"), ("ルータ", "ルーター")]


@pytest.mark.parametrize("saved", [table, workbook])
@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([("読み", "意味"), *MEANINGS], "glossary"),
        ([("社内用語集",), ("No", "よみ", "説明"), *((1, *row) for row in MEANINGS)], "glossary"),
        (MEANINGS, "glossary"),
        ([("誤", "正"), *SPELLINGS], "house style"),
        ([("正しい表記", "誤った表記", "理由"), ("ください", "下さい", "補助動詞")], "house style"),
        (SPELLINGS, "house style"),
        ([("日付", "担当"), ("四月一日", "営業部")], "no column holds readings"),
    ],
)
def test_a_table_that_is_no_dictionary_is_refused_as_what_it_seems(save, saved, rows, cause):
    with pytest.raises(InputError, match=cause):
        read_dictionary(save(saved(rows)))


@pytest.mark.parametrize(
    "rows",
    [
        [
            ("おせわ", "平素より格別のご高配を賜りありがとうございます"),
            ("よろ", "今後のご指導をお願いします"),
        ],
        [("サーバー", "サーバー"), ("ルーター", "router")],
        [("ミナトジョウ", "ミナト錠"), ("エーアイスピーカー", "AIスピーカー")],
        [("reading", "word"), *SPELLINGS],
        [(*row, "短縮よみ") for row in MEANINGS],
    ],
)
def test_abbreviations_and_named_columns_are_a_dictionary(save, rows):
    assert len(read_dictionary(save(table(rows))).entries) == 2


@settings(derandomize=True, deadline=None, max_examples=250, database=None)
@given(
    st.lists(
        st.builds(
            make_entry,
            st.text("あがゔー#!;k>", min_size=1, max_size=4),
            st.text('亜髙𠮟ｱ①～🐈/;"\\()[]<&,#a', min_size=1, max_size=6),
            st.sampled_from(PARTS_OF_SPEECH),
            st.text('注/;" ', max_size=4),
        )
    ),
    st.sampled_from(list(FORMATS)),
    st.sampled_from(["utf-8", "utf-16", "cp932", "euc-jp", "euc-jis-2004"]),
)
def test_each_entry_reads_back_or_is_reported(save, entries, format, encoding):
    entries = [Entry("ふつうのことば", "普通の言葉"), *entries]
    encoding = "utf-8" if format == "macos" else encoding
    export = write_dictionary(entries, format, encoding)
    back = read_dictionary(save(export.data), encoding=encoding)
    rejected = [entry for entry, _ in export.rejected]
    assert words(back.entries) == words(entry for entry in entries if entry not in rejected)
    assert (back.format, back.skipped) == (format, [])


@pytest.mark.parametrize(
    ("row", "entry"),
    [
        ("いt /行/", Entry("いく", "行く", "動詞カ行五段")),
        ("よn /読/", Entry("よむ", "読む", "動詞マ行五段")),
        ("たb /食/", Entry("たべる", "食べる", "動詞一段")),
        ("およi /泳/", Entry("およぐ", "泳ぐ", "動詞ガ行五段")),
        ("あきr /明/", Entry("あきらか", "明らか", "名詞形動")),
        ("やといいれr /雇入/", Entry("やといいれる", "雇入れる", "動詞一段")),
        (">あさr /漁/", Entry("あさる", "漁る", "動詞ラ行五段")),
        ("ぽよr /歩余/", Entry("ぽよる", "歩余る", "動詞ラ行五段", priority="general")),
    ],
)
def test_an_skk_stem_is_looked_up_and_a_guess_is_never_preferred(save, row, entry):
    assert read_dictionary(save(row)).entries == [entry]


@pytest.mark.parametrize(
    ("given", "pos"),
    [
        *(("名詞:en", "名詞"), ("人名:ja-JP", "人名"), ("形容詞イ", "形容詞")),
        *(("形容詞エ*", "形容詞"), ("70", "顔文字"), ("68", "形容詞")),
    ],
)
@pytest.mark.parametrize("header", ["", "!!ATOK_TANGO_TEXT_HEADER_1\n"])
def test_mozc_s_locales_and_atok_s_names_and_numbers(save, header, given, pos):
    (entry,) = read_dictionary(save(f"{header}あおい\t青い\t{given}\n")).entries
    assert entry.pos == pos


@pytest.mark.parametrize("field", ["reading", "surface", "comment"])
def test_mozc_s_limit_is_in_bytes(field):
    fits, over = (replace(NOUNS[0], **{field: "あ" * length}) for length in (100, 101))
    rejected = write_dictionary([fits, over], "mozc").rejected
    assert [(entry, "303 bytes" in reason) for entry, reason in rejected] == [(over, True)]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("# Gboard Dictionary version:1\n", "{}\t{}\tja-JP\n"),
        ("", "{}\t{}\t名詞\n"),
        ("", "{},{}\n"),
    ],
)
@pytest.mark.parametrize("lookalike", [("よみ", "単語"), ("かな", "漢字")])
def test_an_entry_among_others_is_no_header(save, header, row, lookalike):
    pairs = [("ぽち", "歩知"), lookalike, ("たま", "珠")]
    dictionary = read_dictionary(save(header + "".join(row.format(*pair) for pair in pairs)))
    assert (words(dictionary.entries), dictionary.skipped) == (set(pairs), [])


@pytest.mark.parametrize("write", [table, workbook])
@pytest.mark.parametrize(
    ("rows", "entry"),
    [
        (
            [("用語", "読み", "意味"), ("稟議", "りんぎ", "承認の手続き")],
            Entry("りんぎ", "稟議", comment="承認の手続き"),
        ),
        (
            [("氏名", "フリガナ", "部署"), ("山田太郎", "ヤマダ タロウ", "営業部")],
            Entry("やまだたろう", "山田太郎", "人名"),
        ),
        (
            [
                ("取引先の一覧",),
                ("No", "地域", "会社名", "カナ"),
                (1, "関東", "青葉商店", "ｱｵﾊﾞｼｮｳﾃﾝ"),
            ],
            Entry("あおばしょうてん", "青葉商店", "組織"),
        ),
        (
            [("品番", "商品名", "商品名カナ"), ("A-1", "業務用洗剤", "ギョウムヨウセンザイ")],
            Entry("ぎょうむようせんざい", "業務用洗剤"),
        ),
        ([("A-1", "洗剤", "センザイ")], Entry("せんざい", "洗剤")),
        (
            [("部署", "担当者名", "担当者名（ふりがな）"), ("営業部", "東海林", "しょうじ")],
            Entry("しょうじ", "東海林", "人名"),
        ),
    ],
)
def test_an_office_s_table_is_imported(save, write, rows, entry):
    assert read_dictionary(save(write(rows))).entries == [entry]


def test_a_format_without_parts_of_speech_implies_abbreviations_and_emoticons(save):
    rows = [("おせわ", "いつもお世話になっております。"), ("にこ", "(^_^)"), ("ぽち", "歩知")]
    content = plistlib.dumps([{"shortcut": reading, "phrase": word} for reading, word in rows])
    assert [e.pos for e in read_dictionary(save(content)).entries] == ["短縮よみ", "顔文字", "名詞"]


def test_an_skk_file_or_a_very_large_one_is_usually_general(save):
    assert read_dictionary(save("とり /鳥/\n")).usual_priority == "general"
    dictionary = read_dictionary(save("とり\t鳥\n"))
    assert dictionary.usual_priority == "preferred"
    dictionary.entries *= 20_001
    assert dictionary.usual_priority == "general"


def test_a_stray_tab_in_a_csv_file_costs_nothing(save):
    entries = read_dictionary(save("ぽち,歩知,名詞,犬\tの名\nたま,珠,名詞\n")).entries
    assert words(entries) == {("ぽち", "歩知"), ("たま", "珠")}

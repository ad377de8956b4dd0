import bz2
import gzip
import lzma
import random
import tracemalloc
import unicodedata

import pytest

from najimi.errors import InputError
from najimi.text.corpus import CorpusReader
from najimi.text.limits import LimitError, Limits
from tests.text.files import PAIRS, PROSE, SENTENCES, TSV, zipped

ENCODINGS = {
    "utf-8": "utf-8",
    "utf-8-sig": "utf-8",
    "cp932": "cp932",
    "euc_jp": "euc-jp",
    "iso2022_jp": "iso-2022-jp",
    "utf-16": "utf-16",
    "utf-16-le": "utf-16",
    "utf-16-be": "utf-16",
    "utf-32": "utf-32",
}


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("codec", ENCODINGS)
def test_every_encoding_and_line_ending_reads_alike(read, codec, newline):
    corpus = read(TSV.replace("\n", newline).encode(codec))
    assert (corpus.pairs, corpus.encoding, corpus.skipped) == (PAIRS, ENCODINGS[codec], [])


@pytest.mark.parametrize("codec", ENCODINGS)
@pytest.mark.parametrize("text", ["猫です", "東京都庁", "雨が降る。", "データ保存"])
def test_one_short_line_is_enough(read, codec, text):
    assert read(f"{text}\n".encode(codec)).texts == [text]


def test_decomposed_kana_is_joined_but_kanji_in_names_is_kept(read):
    assert read(unicodedata.normalize("NFD", TSV)).pairs == PAIRS
    assert read("\ufa19田さんか\u3099来た").texts == ["\ufa19田さんが来た"]


@pytest.mark.parametrize("codec", ["utf-8", "cp932", "euc_jp"])
def test_wave_dash_and_minus_do_not_depend_on_the_encoding(read, codec):
    assert read("気温は−3〜5度です。".encode(codec)).texts == ["気温は－3～5度です。"]


@pytest.mark.parametrize(
    ("name", "codec", "expected", "encoding"),
    [
        ("髙﨑①".encode("cp932"), "cp932", "髙﨑①", "cp932"),
        (b"\xfb\xfc\xfa\xb1", "cp932", "髙﨑", "cp932"),
        ("𠮟鷗".encode("shift_jis_2004"), "cp932", "𠮟鷗", "shift_jis-2004"),
        (b"\xfc\xe2\xf9\xf5\xad\xa1", "euc_jp", "髙﨑①", "euc-jp"),
        (b"\x8f\xf4\xfb\x8f\xf4\xbd", "euc_jp", "髙﨑", "euc-jp"),
        ("﨑𠮟①".encode("euc_jis_2004"), "euc_jp", "﨑𠮟①", "euc-jis-2004"),
        (b"\x1b$B\x7c\x62\x2d\x21\x1b(B", "iso2022_jp", "髙①", "iso-2022-jp"),
    ],
)
def test_extensions_are_recognised_even_on_the_last_line(read, name, codec, expected, encoding):
    corpus = read(PROSE.encode(codec) * 400 + name + "さんです。".encode(codec))
    assert (corpus.texts[-1], corpus.encoding) == (f"{expected}さんです。", encoding)


def test_japanese_after_a_long_ascii_start_decides_the_encoding(read):
    data = b"0123456789\n" * 20_000 + PROSE.encode("euc_jp")
    assert read(data, format="text").texts == SENTENCES


@pytest.mark.parametrize(
    ("data", "encoding", "text"),
    [
        ("ｱｲｳｴ".encode("cp932"), "euc-jp", "渦慨"),
        (b"\xf9\xb0" + "さんです".encode("euc_jp"), "cp51932", "伀さんです"),
    ],
)
def test_a_toss_up_asks_for_the_encoding(read, data, encoding, text):
    with pytest.raises(InputError, match=r"ambiguous.*`encoding`"):
        read(data)
    assert read(data, encoding=encoding, format="text").texts == [text]


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        ("今日は学校で先生と本を作りました。", "gbk"),
        ("時間の問題は関係者と話します。", "gbk"),
        ("我们 去 公园 散步", "gbk"),
        ("나는 학교에 간다", "euc-kr"),
    ],
)
def test_chinese_and_korean_encodings_are_read_only_when_named(read, text, codec):
    with pytest.raises(InputError, match="`encoding`"):
        read(text.encode(codec))
    (sentence,) = read(text.encode(codec), encoding=codec).texts
    assert sentence.replace(" ", "") == text.replace(" ", "")


@pytest.mark.parametrize("codec", ["cp932", "euc_jp"])
def test_rare_kanji_alone_are_no_sign_of_another_encoding(read, codec):
    text = "膵臓の腫瘍と胃潰瘍を齋藤さんが診た。"
    assert read(text.encode(codec)).texts == [text]


def test_a_short_line_of_utf_8_is_not_read_as_the_cp932_that_was_named(read):
    with pytest.raises(InputError, match="is not in"):
        read("あめ\t雨\n", encoding="cp932")


@pytest.mark.parametrize(
    ("saved", "named"), [("utf-8", "cp932"), ("cp932", "utf-8"), ("euc_jp", "shift_jis")]
)
def test_a_wrong_encoding_is_refused(read, saved, named):
    with pytest.raises(InputError, match="is not in"):
        read(PROSE.encode(saved), encoding=named)


@pytest.mark.parametrize(
    ("main", "stray"), [("utf-8", "cp932"), ("cp932", "utf-8"), ("cp932", "euc_jp")]
)
def test_a_line_in_another_encoding_is_reported(read, main, stray):
    corpus = read(PROSE.encode(main) * 4 + "これはちがいます\n".encode(stray) + PROSE.encode(main))
    assert (corpus.texts, corpus.skipped_lines) == (SENTENCES * 5, [21])


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compression_changes_nothing(read, compress):
    assert read(compress(TSV.encode("cp932"))).pairs == PAIRS


def test_each_file_of_a_zip_is_judged_alone(read):
    members = {
        "b/二.txt": PROSE.encode("euc_jp"),
        "a.tsv.gz": gzip.compress(TSV.encode("utf-16")),
        "__MACOSX/._a": b"\x00\x05",
        "0.png": b"\x89PNG\r\n",
    }
    corpus = read(zipped(members))
    assert corpus.texts == [text for _, text in PAIRS] + SENTENCES
    assert (corpus.encoding, corpus.format) == ("mixed", "mixed")
    assert [skipped.reason[:18] for skipped in corpus.skipped] == ["0.png was left out"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n\n", "no text"),
        (zipped({}), "no text"),
        (random.Random(0).randbytes(3000), "binary"),
        (bytes(500), "binary|no text"),
        (b"%PDF-1.7 text", "PDF"),
        ("안녕하세요 오늘은 날씨가 좋습니다\n".encode("euc_kr") * 9, "encoding"),
        (gzip.compress(PROSE.encode())[:-12], "cut short"),
        (zipped({"a": PROSE})[:-30], "cut short"),
    ],
    ids=range(9),
)
def test_what_is_not_text_is_refused_at_once(save, data, message):
    with pytest.raises(InputError, match=message):
        CorpusReader(save(data))


def test_size_is_limited_after_decompression(read):
    limits = Limits(max_bytes=10_000)
    with pytest.raises(LimitError):
        read(gzip.compress(PROSE.encode() * 100), limits=limits)
    with pytest.raises(LimitError):
        read(zipped(dict.fromkeys("abc", gzip.compress(PROSE.encode() * 12))), limits=limits)


def test_long_lines_and_sentences_are_reported(read):
    rows = [f"{'あ' * n}\t{'亜' * n}" for n in (2000, 2001, 9000, 1)]
    corpus = read("\n".join(rows), limits=Limits(max_line_length=5000))
    assert ([len(text) for text in corpus.texts], corpus.skipped_lines) == ([2000, 1], [2, 3])


def test_memory_does_not_grow_with_the_file(save):
    path = save(gzip.compress(PROSE.encode() * 600 + b"a" * 30_000_000, 1))
    tracemalloc.start()
    count = sum(1 for _ in CorpusReader(path))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 3001
    assert peak < 6_000_000


def test_endless_blank_lines_and_enormous_rows_are_refused(read):
    with pytest.raises(LimitError, match="lines"):
        read("\n" * 101, limits=Limits(max_lines=100))
    parts = dict.fromkeys(["[Content_Types].xml", "xl/workbook.xml"], "")
    with pytest.raises(LimitError, match="row"):
        read(zipped(parts | {"xl/worksheets/sheet1.xml": "<c/>" * 2_000_000}))

"""Damaged files must give a clear error or sound values. FUZZ_ROUNDS sets how many are tried."""

import gzip
import json
import os
import plistlib
import random
import re
import textwrap
from contextlib import suppress
from functools import partial

import pytest

from najimi.errors import InputError
from najimi.text import corpus, dictionaries
from najimi.text.documents import pdf
from najimi.text.limits import Limits
from najimi.text.lines import Line
from najimi.text.parts_of_speech import PARTS_OF_SPEECH
from najimi.text.sentence import DictionaryEntry
from tests.text import files
from tests.text.documents import test_markup, test_messages, test_sources
from tests.text.files import AOZORA, MARKDOWN, PAIRS, PROSE, TSV, workbook, zipped

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "400"))
LIMITS = Limits(max_bytes=1 << 20)
CODECS = ["utf-8", "utf-8", "cp932", "euc_jis_2004", "iso2022_jp_2004", "utf-16", "utf-16-be"]
PIECES = [
    *'\t\n\r ",;/\\[]()（「」。《》｜※#*_`<>&|{}0あ漢\x00\u3099',
    "［＃",
    "］",
    "&#0;",
    "\\ud800",
    *("\ufff9", "\ufffa", "\ufffb", "-", "10:02", " --> ", "<ruby>", "<rt>", "</", "=?", "From "),
]
UNSOUND = re.compile("[\x00-\x1f\ufff9-\ufffd\ud800-\udfff]")
ENTRIES = [DictionaryEntry("かく", "書く", "動詞カ行五段", "注"), DictionaryEntry("え", "A/B")]

CORPORA = [
    *(TSV, PROSE, AOZORA, MARKDOWN, textwrap.fill(PROSE, 20), "雨/あめ が/が\n", "a b c\n"),
    'よみ,表記\n"あめ","雨"\nゆき,雪\n',
    "\n".join(json.dumps({"reading": reading, "text": text}) for reading, text in PAIRS),
    workbook(PAIRS),
]
MESSAGES = [
    *(test_markup.PAGE, *test_markup.SUBTITLES.values(), *test_sources.SOURCES.values()),
    *(json.dumps(export, ensure_ascii=False) for export in test_markup.EXPORTS.values()),
    *(
        f"{style}\n".format(n=1, name="はな", text="了解") * 5
        for style in test_messages.CHATS.values()
    ),
    test_messages.HEADER + test_messages.BODY,
    files.mbox(*[files.mail(test_messages.BODY, cte="8bit")] * 2).decode(),
    '番号,日付,件名,内容\n1,2024/04/01,不具合,"印刷が\nできません。"\n',
]
PACKAGES = {
    "guide.docx": "word/document.xml",
    "deck.pptx": "ppt/slides/slide1.xml",
    "book.xlsx": "xl/sharedStrings.xml",
    **dict.fromkeys(("guide.odt", "deck.odp", "book.ods"), "content.xml"),
}
DICTIONARIES = [
    "氏名,フリガナ,部署\n山田,ヤマダ,営業\n",
    ";; okuri-ari entries.\nよn /読/\nたべr /食べ/[る/食べ/]/\n",
    *(
        dictionaries.write_dictionary(ENTRIES, f, "utf-8").data.decode()
        for f in dictionaries.FORMATS
    ),
    plistlib.dumps([{"shortcut": "あ", "phrase": "亜"}], fmt=plistlib.FMT_BINARY),
    workbook(PAIRS),
]


def mutate(content, pieces, rng):
    for _ in range(rng.randrange(4)):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 0, 1, 5, 200])
        piece = rng.choice([rng.choice(pieces), content[:0], content[start : start + 9]])
        content = content[:start] + piece * rng.choice([1, 1, 1, 2, 300]) + content[end:]
    return content


def damaged(seeds, rng):
    data = rng.choice(seeds)
    if isinstance(data, str):
        data = mutate(data, PIECES, rng).encode(rng.choice(CODECS), "ignore")
    data = rng.choice([bytes, bytes, bytes, gzip.compress, lambda d: zipped({"a": d})])(data)
    if rng.random() < 0.3:
        data = mutate(data, [rng.randbytes(1), b"\x1b$(", b"\x8f", b"\xff"], rng)
    elif data and rng.random() < 0.3:
        at = rng.randrange(len(data))
        data = data[:at] + rng.randbytes(1) + data[at + 1 :]
    return data


def options(formats, rng):
    encoding = rng.choice([None] * 12 + ["utf-8", "cp932", "euc-jp", "utf-16", "jis"])
    return {"encoding": encoding, "format": rng.choice([None] * 15 + [*formats]), "limits": LIMITS}


def damaged_package(rng):
    """Whole elements and numbers change, since a parser never gets past XML that is not sound."""

    def change(xml):
        for _ in range(rng.randrange(1, 6)):
            found = rng.choice([*re.finditer(r'<[^<>]*/>|(?<=>)[^<>]+|(?<=")\d+(?=")', xml)])
            other = rng.choice(["", "-1", "99999", "漢\ufff9", found[0] * 2])
            xml = xml[: found.start()] + other + xml[found.end() :]
        return xml

    name = rng.choice([*PACKAGES])
    return files.rewritten(files.document(name), PACKAGES[name], change)


def scattered_pdf(rng):
    def line():
        text = rng.choice(["雨が降る。", "・", "ふ", "第1条 ", "12", " ", "漢字と、", "abc"])
        return rng.choice([72, 72, 84, 300]), rng.randrange(20, 820, 12), text * rng.randrange(1, 9)

    return files.pdf(*([line() for _ in range(rng.randrange(12))] for _ in range(rng.randrange(4))))


@pytest.mark.parametrize(
    ("make", "rounds"),
    [
        (partial(damaged, CORPORA), ROUNDS // 2),
        (partial(damaged, MESSAGES), ROUNDS // 2),
        (damaged_package, ROUNDS // 10),
        (scattered_pdf, ROUNDS // 10),
    ],
    ids=["text", "messages", "office", "pdf"],
)
def test_damaged_corpora(read, make, rounds):
    readable = 0
    for seed in range(rounds):
        rng = random.Random(seed)
        with suppress(InputError):
            found = read(make(rng), **options(corpus.FORMATS, rng))
            readable += 1
            assert all(line > 0 and reason for line, reason in found.skipped), seed
            for sentence in found.sentences:
                texts = [text for text in (sentence.reading, *sentence.answers) if text is not None]
                assert texts and all(text and not UNSOUND.search(text) for text in texts), seed
                assert all(0 <= r.start < r.end <= len(sentence.text) for r in sentence.ruby), seed
    assert readable > rounds / 4


def test_the_layout_of_any_sound_pdf_is_understood():
    """In this process, where a fault in the code cannot pass for damage to the file."""
    for seed in range(ROUNDS // 4):
        with suppress(InputError):
            blocks = list(pdf.parse(scattered_pdf(random.Random(seed)), LIMITS))
            assert any(isinstance(block, Line) and block.text for block in blocks), seed


def test_damaged_dictionaries(save):
    readable = 0
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        with suppress(InputError):
            path = save(damaged(DICTIONARIES, rng))
            found = dictionaries.read_dictionary(path, **options(dictionaries.FORMATS, rng))
            readable += 1
            for entry in found.entries:
                assert entry.reading and entry.surface and entry.pos in PARTS_OF_SPEECH, seed
                assert not UNSOUND.search(entry.reading + entry.surface + entry.comment), seed
    assert ROUNDS / 8 < readable < ROUNDS

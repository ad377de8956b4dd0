"""Damaged files must give a clear error or sound values. FUZZ_ROUNDS sets how many are tried."""

import gzip
import json
import os
import plistlib
import random
import re
import textwrap
from contextlib import suppress

from najimi.errors import InputError
from najimi.text import corpus, dictionaries
from najimi.text.limits import Limits
from najimi.text.parts_of_speech import PARTS_OF_SPEECH
from najimi.text.sentence import DictionaryEntry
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
]
UNSOUND = re.compile("[\x00-\x1f\ufffd\ud800-\udfff]")
ENTRIES = [DictionaryEntry("かく", "書く", "動詞カ行五段", "注"), DictionaryEntry("え", "A/B")]

CORPORA = [
    *(TSV, PROSE, AOZORA, MARKDOWN, textwrap.fill(PROSE, 20), "雨/あめ が/が\n", "a b c\n"),
    'よみ,表記\n"あめ","雨"\nゆき,雪\n',
    "\n".join(json.dumps({"reading": reading, "text": text}) for reading, text in PAIRS),
    workbook(PAIRS),
]
DICTIONARIES = [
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


def test_damaged_corpora(read):
    readable = 0
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        with suppress(InputError):
            found = read(damaged(CORPORA, rng), **options(corpus.FORMATS, rng))
            readable += 1
            assert all(line > 0 and reason for line, reason in found.skipped), seed
            for sentence in found.sentences:
                texts = [text for text in (sentence.reading, *sentence.answers) if text is not None]
                assert texts and all(text and not UNSOUND.search(text) for text in texts), seed
                assert all(0 <= r.start < r.end <= len(sentence.text) for r in sentence.ruby), seed
    assert ROUNDS / 4 < readable < ROUNDS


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

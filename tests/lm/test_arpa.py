import gzip
import io
import math
import random
import tracemalloc
import zipfile

import kenlm
import numpy as np
import pytest

from najimi.errors import InputError
from najimi.lm import arpa
from najimi.lm.arpa import read_arpa, write_arpa
from najimi.lm.kneser_ney import estimate
from najimi.lm.mixing import aligned, interpolate, merge_counts
from najimi.lm.storage import find_fault
from najimi.lm.vocabulary import START
from najimi.text.limits import LimitError

LN_10 = math.log(10)
SMALL = """\\data\\
ngram 1=5
ngram 2=3
ngram 3=1

\\1-grams:
-2\t<unk>
-99\t<s>\t-0.3
-0.5\t</s>
-0.4\tねこが\t-0.2
-0.56\t鳴いている\t-0.1

\\2-grams:
-0.25\t<s> ねこが\t-0.05
-0.35\tねこが 鳴いている\t-0.15
-0.45\t鳴いている </s>

\\3-grams:
-0.125\t<s> ねこが 鳴いている

\\end\\
"""
CAT = ["ねこが", "鳴いている"]
UNIGRAMS = "\\data\\\nngram 1=2\n\\1-grams:\n-0.3 a -0.7\n-0.3 </s>\n\\end\\\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "model.arpa"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_arpa(path, **options)

    return read


def exported(model):
    return b"".join(write_arpa(model))


def zipped(*contents):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for index, content in enumerate(contents):
            archive.writestr(f"{index}.arpa", content)
    return buffer.getvalue()


def sample(seed, count):
    rng = random.Random(seed)
    words = [
        "猫/ねこ",
        "\u3000",
        "か\u3099",
        "-1",
        "\\end\\",
        "%s",
        "𠮟",
        *map(str, range(seed, 60)),
    ]
    weights = [1 / rank for rank in range(1, len(words) + 1)]
    return [rng.choices(words, weights, k=rng.randrange(12)) for _ in range(count)]


def models():
    background = estimate(sample(20, 400))
    text = sample(1, 100)
    pair = aligned(background, estimate(text, background.vocabulary.extended(text)))
    return {
        "estimated": background,
        "interpolated": interpolate(*pair, 0.3),
        "merged": merge_counts(*pair),
        "no trigrams": estimate([[]]),
    }


MODELS = models()


@pytest.mark.parametrize("name", MODELS)
def test_kenlm_agrees_on_sentence_scores(name, tmp_path):
    path = tmp_path / "model.arpa"
    path.write_bytes(exported(MODELS[name]))
    theirs = kenlm.Model(str(path))
    for sentence in sample(0, 200):
        expected = sum(score for score, _, _ in theirs.full_scores(" ".join(sentence)))
        assert MODELS[name].score(sentence) / LN_10 == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("name", MODELS)
def test_an_export_comes_back_bit_for_bit(name, read, monkeypatch):
    monkeypatch.setattr(arpa, "LINES_A_CHUNK", 50)
    model = MODELS[name]
    again = read(exported(model))
    assert again.vocabulary.tokens == model.vocabulary.tokens
    for ours, theirs in zip(
        (*model.ngrams.keys, *model.log_p, *model.backoff),
        (*again.ngrams.keys, *again.log_p, *again.backoff),
        strict=True,
    ):
        np.testing.assert_array_equal(ours, theirs)


@pytest.mark.parametrize("word", ["two words", "tab\t", ""])
def test_a_word_that_arpa_cannot_hold_is_refused_before_streaming(word):
    with pytest.raises(InputError, match="white space"):
        write_arpa(estimate([["a", word]]))


def test_scores_worked_out_by_hand(read):
    model = read(SMALL)
    assert model.score(CAT) / LN_10 == pytest.approx(-0.25 - 0.125 + (-0.15 - 0.45))
    assert model.score(["いぬ"]) / LN_10 == pytest.approx((-0.3 - 2) - 0.5)


def test_frequencies_are_chained_from_the_corpus_size(read):
    model = read(SMALL, corpus_size=1000)
    assert (model.size, model.notes) == (1000, ())
    assert model.frequency[0][START] == pytest.approx(1000 * 10**-0.5)
    expected = [1000 * 10**log for log in (-0.5 - 0.25, -0.4 - 0.35, -0.56 - 0.45)]
    assert model.frequency[1] == pytest.approx(expected)
    assert "guessed" in read(SMALL).notes[0]
    with pytest.raises(InputError, match="corpus_size"):
        read(SMALL, corpus_size=0)


DIALECTS = {
    "spaces": SMALL.replace("\t", "  "),
    "padded counts": SMALL.replace("ngram ", "ngram  ").replace("=", "=      "),
    "preamble": f"Made by a toolkit.\n# The \\data\\ mark comes next.\n\n{SMALL}trailing text",
    "no blank lines": SMALL.replace("\n\n", "\n").rstrip(),
    "CRLF": SMALL.replace("\n", "\r\n"),
    "CR": SMALL.replace("\n", "\r"),
    "BOM": SMALL.encode("utf-8-sig"),
    "UTF-16": SMALL.encode("utf-16"),
    "EUC-JP": SMALL.encode("euc_jp"),
    "CP932": SMALL.encode("cp932"),
    "gzip": gzip.compress(SMALL.encode()),
    "zip": zipped(SMALL),
    "capitals": SMALL.replace("<unk>", "<UNK>").replace("s>", "S>"),
    "minus infinity": SMALL.replace("-99", "-inf"),
    "empty fourth order": SMALL.replace("3=1", "3=1\nngram 4=0").replace("\\e", "\\4-grams:\n\\e"),
    "repeated line": SMALL.replace("1=5", "1=6").replace("-2\t<unk>", "-2\t<unk>\n-2 <unk>"),
    "across sentences": SMALL.replace("2=3", "2=4").replace("-0.45", "-1 </s> <s>\n-0.45"),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialects_give_the_same_model(dialect, read):
    assert exported(read(DIALECTS[dialect])) == exported(read(SMALL))


@pytest.mark.parametrize(
    "text", [UNIGRAMS, UNIGRAMS.replace("=2", "=2\nngram 2=0").replace("-0.7", "")]
)
def test_unigrams_alone_with_no_unknown_word(text, read):
    model = read(text)
    assert model.score(["a", "a", "b"]) / LN_10 == pytest.approx(-0.3 - 0.3 - 7 - 0.3)
    assert "<unk>" in model.notes[0] and find_fault(model) is None


def test_a_missing_bigram_is_filled_in_by_backing_off(read):
    model = read(SMALL.replace("2=3", "2=2").replace("-0.25\t<s> ねこが\t-0.05\n", ""))
    assert model.counts == (5, 3, 1) and "filled in" in model.notes[0]
    assert model.score(CAT) / LN_10 == pytest.approx((-0.3 - 0.4) - 0.125 + (-0.15 - 0.45))


def test_an_unnormalised_file_is_kept_and_noted(read):
    assert "sum to 1.6" in read(SMALL.replace("-0.4\t", "0.00001\t")).notes[0]


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("ngram 2=3", "ngram two", "Line 3 .* ngram 2=COUNT"),
        ("3=1", "3=1\nngram 4=7", "Line 5 .* 4-grams.* order 3"),
        ("1=5", "1=0", "Line 6 .* no unigram"),
        ("2=3", "2=2", "Line 16 .* promises 2 2-grams, and there are more"),
        ("2=3", "2=4", "Line 18 .* promises 4 2-grams, and there are only 3"),
        ("-0.4\t", "0.4\t", "Line 10 .* at most 0"),
        ("-0.4\t", "nan\t", "Line 10 "),
        ("-0.4\t", "-0,4\t", "Line 10 "),
        ("-0.15", "inf", "Line 15 "),
        ("鳴いている </s>", "鳴いている", "Line 16 .* 2 words"),
        ("鳴いている </s>", "いぬ </s>", "Line 16 .*いぬ.* not among the unigrams"),
        ("鳴いている </s>", "<s> ねこが", "Line 16 .* line 14 has this n-gram"),
        ("\\2-grams:", "\\3-grams:", r"Line 13 .* expected \\2-grams:"),
        ("\\end\\", "", "Line 19 .* Send all of it"),
        ("\\data\\", "", "not an ARPA file"),
    ],
)
def test_a_fault_is_named_with_its_line(before, after, message, read):
    with pytest.raises(InputError, match=message):
        read(SMALL.replace(before, after))


OTHER_FILES = {
    "empty": b"",
    "KenLM binary": b"mmap lm http",
    "cut short": gzip.compress(SMALL.encode())[:-4],
    "more than one file": zipped(SMALL, SMALL),
    "Line 11 .* damaged": SMALL.encode().replace("鳴".encode(), b"\xe9\xb3", 1),
    "Line 2 .* too long": b"\\data\\\n" + b"x" * 200_000,
}


@pytest.mark.parametrize("message", OTHER_FILES)
def test_other_files_are_refused_for_what_they_are(message, read):
    with pytest.raises(InputError, match=message):
        read(OTHER_FILES[message])


def test_size_limits_hold_after_decompression(read):
    with pytest.raises(LimitError, match="100,000 bytes"):
        read(gzip.compress(b"\n" * 200_000 + SMALL.encode()), max_bytes=100_000)
    with pytest.raises(LimitError, match="Line 3"):
        read(SMALL.replace("2=3", f"2={10**15}"))


def test_a_lying_header_costs_no_memory(read):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="only 3"):
            read(SMALL.replace("2=3", "2=29000000"))
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.filterwarnings("error")
def test_a_mutated_file_gives_a_sound_model_or_a_clear_error(read):
    rng = random.Random(0)
    pieces = [*SMALL.encode().split(), b"", b"\n", b" ", b"\xff", b"\x00", b"99", b"-1e999", b"nan"]
    accepted = 0
    for _ in range(1500):
        content = SMALL.encode()
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(content))
            spliced = content[:at] + rng.choice(pieces) + content[at + rng.randrange(4) :]
            swapped = content.replace(rng.choice(SMALL.encode().split()), rng.choice(pieces), 1)
            content = rng.choice([spliced, swapped])
        try:
            model = read(content)
        except InputError:
            continue
        accepted += 1
        assert find_fault(model) is None and math.isfinite(model.score(CAT)), content
    assert 50 < accepted < 1000

"""Background text, read and cut into words on every core."""

import multiprocessing
import re
import zlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

import numpy as np

from najimi.conversion.analysis.segmentation import analyse_text
from najimi.conversion.dictionary.lexicon import Entry
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.numbers.numerals import kanji
from najimi.conversion.tokens import CLASS_TOKENS
from najimi.errors import InputError
from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import RESERVED, Vocabulary, framed
from najimi.progress import Progress
from najimi.text.corpus import CorpusReader
from najimi.text.sentence import Sentence

CHUNK = 2_000
SPELL_OUT_ONE_IN = 4

# Digits that count something: they follow no letter or digit, and a kanji follows them.
_COUNT = re.compile(r"(?<![\dA-Za-z.,:/-])[1-9１-９]\d{0,3}(?=[\u4e00-\u9fff])")


@dataclass(frozen=True)
class Source:
    """One file: its sentences with the readings that were used, and its stream of token ids."""

    sentences: list[Sentence]
    stream: Array


@dataclass(frozen=True)
class Background:
    sources: list[Source]
    vocabulary: Vocabulary
    new_words: set[Entry]


def read_background(paths: Sequence[Path], progress: Progress) -> Background:
    progress(0, "Reading the files")
    files = [_sentences(path) for path in _files(paths)]
    chunks = [
        (k, rows[at : at + CHUNK])
        for k, rows in enumerate(files)
        for at in range(0, len(rows), CHUNK)
    ]
    if not chunks:
        raise InputError("The sources hold no text. Give files, or folders of files, of sentences.")
    ids = dict(zip(chain(RESERVED, CLASS_TOKENS), count()))
    sentences: list[list[Sentence]] = [[] for _ in files]
    streams: list[list[Array]] = [[] for _ in files]
    new_words: set[Entry] = set()
    system_dictionary()  # Index it here, or every process would at once.
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        results = pool.map(_analyse, [rows for _, rows in chunks])
        for file, _ in progress.over(chunks, "Cutting the text into words"):
            labelled, lines, words = next(results)
            tokens = [ids.setdefault(token, len(ids)) for line in lines for token in line]
            streams[file].append(framed(np.array(tokens, np.int32), np.array([*map(len, lines)])))
            sentences[file] += labelled
            new_words |= words
    sources = [Source(s, np.concatenate(p)) for s, p in zip(sentences, streams, strict=True) if s]
    return Background(sources, Vocabulary.of(ids), new_words)


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        found = sorted(path.rglob("[!.]*")) if path.is_dir() else [path]
        yield from (file for file in found if file.is_file())


def _sentences(path: Path) -> list[Sentence]:
    try:
        return [row for row in CorpusReader(path) if isinstance(row, Sentence) and row.text]
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error


def with_numbers_spelled(sentence: Sentence) -> Sentence:
    """Now and then, write 3000円 as 三千円. Most text has digits, yet people type さんぜんえん."""
    text = sentence.text or ""
    if sentence.reading is not None or zlib.adler32(text.encode()) % SPELL_OUT_ONE_IN:
        return sentence
    return Sentence(None, _COUNT.sub(lambda digits: kanji(int(digits[0])), text))


def _analyse(sentences: list[Sentence]) -> tuple[list[Sentence], list[list[str]], set[Entry]]:
    sentences = list(map(with_numbers_spelled, sentences))
    analyses = [analyse_text(s.text or "", s.reading, varied=True) for s in sentences]
    labelled = [
        Sentence("".join(word.reading for word in analysis.words), sentence.text)
        for sentence, analysis in zip(sentences, analyses, strict=True)
    ]
    new_words = {entry for analysis in analyses for entry in analysis.new_words}
    return labelled, [analysis.tokens for analysis in analyses], new_words

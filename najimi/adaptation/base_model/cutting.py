"""A file of text, streamed through the word cutter on several cores."""

import gc
from collections import defaultdict, deque
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from najimi.adaptation.base_model.stages import Arrays, key_of
from najimi.conversion.analysis import alignment, numerals, pieces, readings, repairs, segmentation
from najimi.conversion.dictionary.lexicon import Entry
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.model import AddedWords
from najimi.conversion.tokens import CLASS_TOKENS, word_of
from najimi.errors import InputError
from najimi.lm.arrayfile import Array, digest_of, pack_lines, unpack_lines
from najimi.lm.vocabulary import END, RESERVED, START, numbered
from najimi.progress import Progress
from najimi.text import variant_kanji
from najimi.text.corpus import CorpusReader
from najimi.text.kana import to_hiragana
from najimi.text.sentence import Sentence, Word

CHUNK = 2_000
CHUNKS_AHEAD = 32  # Enough to keep every process busy, without holding the file in memory.

_CLASSES = frozenset(CLASS_TOKENS)


class Chunk(NamedTuple):
    tokens: list[str]
    stream: Array
    new_words: set[Entry]


def cutting_key(path: Path) -> str:
    code = alignment, numerals, pieces, readings, repairs, segmentation, variant_kanji
    return key_of(digest_of(path), system_dictionary().hash, *code)


def cut(path: Path, pool: Executor, progress: Progress) -> Arrays:
    """The file's tokens, its stream of their ids, and the words that the dictionary lacks.

    A class token is followed by a space and its text, so that the sentences can be told again.
    """
    ids = defaultdict(count(len(RESERVED)).__next__, zip(RESERVED, count()))
    streams, new_words = [np.empty(0, np.int32)], set()
    for done, chunk in enumerate(_cut_chunks(path, pool)):
        progress(0, f"Cutting {path.name} into words: {done * CHUNK:,} sentences")
        streams.append(np.array([ids[token] for token in chunk.tokens], np.int32)[chunk.stream])
        new_words |= chunk.new_words
    words = AddedWords().plus(new_words)
    arrays = {"tokens": pack_lines(list(ids)), "stream": np.concatenate(streams)}
    return arrays | {"spellings": words.spellings, "rows": words.rows}


def token_in(kept: str) -> str:
    return kept.partition(" ")[0]


def sentences_of(arrays: Arrays, chosen: Array) -> Iterator[Sentence]:
    """The sentences of a cut file where `chosen` is true, with the readings that were used."""
    tokens, stream = unpack_lines(arrays["tokens"]), arrays["stream"]
    starts, ends = (np.flatnonzero(stream == edge)[chosen].tolist() for edge in (START, END))
    for start, end in zip(starts, ends, strict=True):
        if words := [_word_in(tokens[at]) for at in stream[start + 1 : end].tolist()]:
            reading, text = map("".join, zip(*words, strict=True))
            yield Sentence(reading, text)


def _word_in(kept: str) -> Word:
    token, is_class, text = kept.partition(" ")
    return Word(to_hiragana(text), text) if is_class else word_of(token)


def _cut_chunks(path: Path, pool: Executor) -> Iterator[Chunk]:
    rows = _rows(path)
    pending: deque[Future[Chunk]] = deque()
    while chunk := list(islice(rows, CHUNK)):
        pending.append(pool.submit(_cut_chunk, chunk))
        if len(pending) > CHUNKS_AHEAD:
            yield pending.popleft().result()
    yield from (future.result() for future in pending)


def _rows(path: Path) -> Iterator[tuple[str, str | None]]:
    try:
        for row in CorpusReader(path):
            if isinstance(row, Sentence) and row.text:
                yield row.text, row.reading
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error


def _cut_chunk(rows: list[tuple[str, str | None]]) -> Chunk:
    gc.disable()  # This process only cuts, and makes no cycles.
    lines, new_words = [], set()
    sentences = (Sentence(reading, text) for text, reading in rows)
    for words, tokens, new, _ in segmentation.analyse(sentences, varied=True):
        if not _CLASSES.isdisjoint(tokens):
            pairs = zip(tokens, words, strict=True)
            tokens = [f"{t} {word.surface}" if t in _CLASSES else t for t, word in pairs]
        lines.append(tokens)
        new_words.update(new)
    stream, vocabulary = numbered(lines)
    return Chunk(vocabulary.tokens, stream, new_words)

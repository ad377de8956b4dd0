"""ARPA, the text format that language-model toolkits share: written strictly, read leniently.

ARPA's logs are to base 10.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from najimi.errors import InputError
from najimi.lm.arpa_parser import MAX_LOG10, Section, bad_line, parse
from najimi.lm.arrayfile import Array
from najimi.lm.ngrams import LEVELS, Ngrams, pack, unpack
from najimi.lm.trigram import NEVER, Trigram
from najimi.lm.vocabulary import END, RESERVED, START, UNKNOWN, Vocabulary
from najimi.text.containers import sources
from najimi.text.encoding.detection import detect_encoding
from najimi.text.limits import DEFAULT_LIMITS, Limits

LN_10 = math.log(10)
LINES_A_CHUNK = 1 << 14
# Nine digits bring every float32 back exactly.
NUMBER = b"%.9g"
# ARPA does not record the corpus size. This is about right for millions of words.
WORDS_A_BIGRAM = 5
UNLISTED_LOG_P = math.log(1e-7)
MAX_MASS_ERROR = 0.01
KENLM_BINARY = b"mmap lm "

_SEPARATOR = re.compile(rb"[ \t\r\v\f\x00]|(?<![^\n])\n")


def write_arpa(model: Trigram) -> Iterator[bytes]:
    """Stream the model. One that cannot be written is refused here, before the first chunk."""
    packed = model.vocabulary.packed.tobytes()
    tokens = packed.split(b"\n")[:-1]
    if found := _SEPARATOR.search(packed):
        token = tokens[packed.count(b"\n", 0, found.start())].decode()
        raise InputError(
            f"The word {token!r} is empty or holds white space, which ARPA cannot express. "
            "Remove it from the corpus and train again."
        )
    return _chunks(model, np.array(tokens, dtype=object))


def _chunks(model: Trigram, tokens: Array) -> Iterator[bytes]:
    counts = b"".join(b"ngram %d=%d\n" % pair for pair in enumerate(model.counts, 1))
    yield b"\\data\\\n" + counts
    for level in LEVELS:
        yield b"\n\\%d-grams:\n" % (level + 1)
        for start in range(0, model.counts[level], LINES_A_CHUNK):
            yield _lines(model, tokens, level, slice(start, start + LINES_A_CHUNK))
    yield b"\n\\end\\\n"


def _lines(model: Trigram, tokens: Array, level: int, rows: slice) -> bytes:
    keys = model.ngrams.keys[level][rows]
    # KenLM refuses a probability that rounding has pushed above 1.
    log_p = np.minimum(model.log_p[level][rows].astype(np.float64) / LN_10, 0)
    if level == 0:
        log_p[keys == START] = -MAX_LOG10
    columns = [log_p, *(tokens[ids] for ids in unpack(keys, level))]
    line = NUMBER + b"\t" + b" ".join([b"%b"] * (level + 1))
    if level < len(model.backoff):
        columns.append(model.backoff[level][rows].astype(np.float64) / LN_10)
        line += b"\t" + NUMBER
    # One formatting call for the chunk is several times quicker than one for each line.
    return (line + b"\n") * len(keys) % tuple(np.column_stack(columns).ravel().tolist())


def read_arpa(
    path: Path,
    *,
    corpus_size: int | None = None,
    encoding: str | None = None,
    max_bytes: int = DEFAULT_LIMITS.max_bytes,
) -> Trigram:
    """A model of order 1 to 3 that scores as the file says. Its `notes` tell what was filled in.

    `corpus_size` is the number of words behind the model, by which count merging weighs it.
    `max_bytes` applies after decompression.
    """
    if corpus_size is not None and not 1 <= corpus_size <= np.iinfo(np.int64).max:
        raise InputError("`corpus_size` must be the number of words behind the model: 1 or more.")
    tokens, sections = _parse_file(path, encoding, Limits(max_bytes=max_bytes))
    tokens, new_ids = _adopt_reserved(tokens, sections[0])
    listed = [_sorted(sections.pop(0), level, new_ids) for level in LEVELS]
    notes = [
        f"The file lists no {RESERVED[index]}, so it was added as a very rare word."
        for index in (UNKNOWN, END)
        if index not in listed[0].keys[: len(RESERVED)]
    ]
    model = _assemble(Vocabulary.of(tokens), listed)
    if filled := model.counts[1] - len(listed[1].keys):
        notes.append(f"Bigrams that only trigrams mention were filled in ({filled:,} of them).")
    if abs((mass := np.exp(model.log_p[0], dtype=np.float64).sum()) - 1) > MAX_MASS_ERROR:
        notes.append(f"The file's unigram probabilities sum to {mass:.3g}, not 1.")
    if corpus_size is None:
        corpus_size = WORDS_A_BIGRAM * max(model.counts[:2])
        notes.append(
            f"The corpus size was guessed to be {corpus_size:,} words. "
            "If you know it, give `corpus_size`: count merging depends on it."
        )
    frequency = _chained_frequency(model, corpus_size)
    return replace(model, frequency=frequency, size=float(corpus_size), notes=tuple(notes))


def _parse_file(
    path: Path, encoding: str | None, limits: Limits
) -> tuple[list[str], list[Section]]:
    parsed = None
    for source in sources(path, limits):
        if parsed is not None:
            raise InputError("The zip holds more than one file. Send the ARPA file alone.")
        if source.head().startswith(KENLM_BINARY):
            raise InputError("This is a KenLM binary. Send the ARPA file that it was built from.")
        parsed = parse(source, detect_encoding(source, encoding))
    if parsed is None:
        raise InputError("The zip is empty. Send an ARPA file.")
    return parsed


def _adopt_reserved(tokens: list[str], unigrams: Section) -> tuple[list[str], Array]:
    """Let <UNK>, <S> and </S> stand for the reserved tokens that the file does not list."""
    target = np.arange(len(tokens))
    for index, token in enumerate(RESERVED):
        if index not in unigrams.keys and token.upper() in tokens:
            target[tokens.index(token.upper())] = index
    kept, new_ids = np.unique(target, return_inverse=True)
    return [tokens[index] for index in kept], new_ids


class _Listed(NamedTuple):
    keys: Array
    log_p: Array
    backoff: Array


def _sorted(section: Section, level: int, new_ids: Array) -> _Listed:
    """The section in key order and natural logs, with each n-gram once."""
    words = [new_ids[ids] for ids in unpack(np.asarray(section.keys), level)]
    # Some toolkits list n-grams such as "</s> <s>", which no sentence can hold.
    possible = np.ones(len(section.keys), bool)
    for before, after in pairwise(words):
        possible &= (before != END) & (after != START)
    keys = pack(*words)
    rows = np.flatnonzero(possible)
    rows = rows[np.argsort(keys[rows], kind="stable")]
    log_p = np.clip(section.log_p, -MAX_LOG10, 0)[rows] * LN_10
    backoff = np.maximum(section.backoff, -MAX_LOG10)[rows] * LN_10

    first = np.diff(keys[rows], prepend=-1) != 0
    conflicts = np.flatnonzero(~first[1:] & ((np.diff(log_p) != 0) | (np.diff(backoff) != 0)))
    if len(conflicts):
        earlier, later = (section.lines[rows[conflicts[0] + step]] for step in (0, 1))
        raise bad_line(later, f"line {earlier} has this n-gram with other numbers. Remove one.")
    return _Listed(keys[rows][first], log_p[first], backoff[first])


def _assemble(vocabulary: Vocabulary, listed: Sequence[_Listed]) -> Trigram:
    """Add what a `Trigram` needs and the file left out, without changing any listed score."""
    unigrams, bigrams, trigrams = listed
    words = len(vocabulary)
    # An unknown word must not be likelier than any that is known.
    rarest = unigrams.log_p[unigrams.log_p > NEVER].min(initial=UNLISTED_LOG_P)
    log_p, backoff = np.full(words, rarest), np.zeros(words)
    log_p[unigrams.keys], backoff[unigrams.keys] = unigrams.log_p, unigrams.backoff
    log_p[START] = NEVER
    sparse = Trigram(
        vocabulary,
        Ngrams((np.arange(words), bigrams.keys, trigrams.keys)),
        log_p=[log_p, bigrams.log_p, trigrams.log_p],
        backoff=[backoff, bigrams.backoff],
        frequency=[np.zeros(words), np.zeros(len(bigrams.keys))],
        size=1,
    )
    return sparse.listing(Ngrams.closed(words, bigrams.keys, trigrams.keys))


def _chained_frequency(model: Trigram, size: int) -> list[Array]:
    """C(u) = size * P(u), and C(u v) = C(u) * P(v | u). Each sentence that ends also started."""
    unigrams = size * np.exp(model.log_p[0], dtype=np.float64)
    unigrams[START] = unigrams[END]
    return [unigrams, unigrams[model.ngrams.history[1]] * np.exp(np.minimum(model.log_p[1], 0))]

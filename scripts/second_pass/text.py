"""The background as subwords, and the batches that the network learns from."""

import gzip
import io
import lzma
import random
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sentencepiece import SentencePieceProcessor as Tokenizer
from sentencepiece import SentencePieceTrainer

from najimi.conversion.analysis.readings import read_aloud
from najimi.conversion.second_pass.subwords import MAX_LENGTH, START
from najimi.lm.arrayfile import Array

SUBWORDS = 24_000
SAMPLED_LINES = 250_000
HOMOPHONES = 8  # The commonest subwords of each reading learn to tell one another apart.
LONGEST = 64
# People convert a part of a sentence too, so some passages lack their start or their end.
WITHOUT_START, WITHOUT_END = 0.15, 0.15
GOES_ON = 0.35  # The chance that a passage takes the document's next sentence too.

# No subword spans a place where a word is sure to end, so that those of one reading are rivals.
_SURE_BREAK = re.compile(r"(?<=[ぁ-ゖ])(?=[^ぁ-ゖー])|(?<=[一-鿿]{2}|[ァ-ヺー]{2})(?=[ぁ-ゖ])")


class Text(NamedTuple):
    """Line `n` is `ids[starts[n]:starts[n + 1]]`. An empty one ends a document."""

    ids: Array
    starts: Array
    weights: Array

    @property
    def counts(self) -> Array:
        return np.bincount(self.ids, np.repeat(self.weights, np.diff(self.starts)), SUBWORDS)


def read_lines(path: Path) -> list[str]:
    unpack = {".gz": gzip.decompress, ".xz": lzma.decompress}.get(path.suffix, bytes)
    return unpack(path.read_bytes()).decode().splitlines()


def learn_subwords(sources: Mapping[Path, float]) -> Tokenizer:
    """A SentencePiece model (Kudo 2018), from a sample that follows the sources' weights."""
    rng = random.Random(0)
    lines = [
        line
        for path, weight in sources.items()
        for line in read_lines(path)
        if line and rng.random() < weight
    ]
    sample = rng.sample(lines, min(len(lines), SAMPLED_LINES))
    model = io.BytesIO()
    SentencePieceTrainer.train(
        sentence_iterator=(_SURE_BREAK.sub("||||", line) for line in sample),
        model_writer=model,
        vocab_size=SUBWORDS,
        character_coverage=0.9999,
        max_sentencepiece_length=MAX_LENGTH,
        pretokenization_delimiter="||||",
        split_digits=True,
        add_dummy_prefix=False,
        bos_id=START,
        eos_id=-1,
        minloglevel=2,
    )
    return Tokenizer(model_proto=model.getvalue())


def encoded(sources: Mapping[Path, float], tokenizer: Tokenizer) -> Text:
    ids, lengths, weights = [], [], []
    for path, weight in sources.items():
        lines = tokenizer.encode([*read_lines(path), ""])
        ids.append(np.fromiter(chain.from_iterable(lines), np.int16))
        lengths += map(len, lines)
        weights += [weight] * len(lines)
    return Text(np.concatenate(ids), np.cumsum([0, *lengths]), np.array(weights, np.float32))


def homophones(subwords: Sequence[str], counts: Array) -> Array:
    """For each subword, the others that are read as it is, and then -1s."""
    by_reading = defaultdict(list)
    for at in np.argsort(-counts, kind="stable").tolist():
        by_reading["".join(piece.reading for piece in read_aloud(subwords[at]))].append(at)
    rivals = np.full((len(subwords), HOMOPHONES - 1), -1)
    for group in by_reading.values():
        for at in (commonest := group[:HOMOPHONES]):
            rivals[at, : len(commonest) - 1] = [other for other in commonest if other != at]
    return rivals


def batches(text: Text, size: int, rng: np.random.Generator) -> Iterator[Array]:
    """Without end. A batch has about `size` subwords, in passages of one length."""
    while True:
        starts, ends = _passages(text, rng)
        lengths, firsts = ends - starts, []
        for length in range(2, LONGEST + 1):
            alike = rng.permutation(starts[lengths == length])
            rows = size // length
            firsts += [(alike[at : at + rows], length) for at in range(0, len(alike), rows)]
        for at in rng.permutation(len(firsts)):
            first, length = firsts[at]
            yield text.ids[first[:, None] + np.arange(length)].astype(np.int64)


def _passages(text: Text, rng: np.random.Generator) -> tuple[Array, Array]:
    """One pass's passages: a sample of them, by their sources' weights."""
    lines = len(text.weights)
    is_empty = np.diff(text.starts) == 0
    begins = np.flatnonzero((rng.random(lines) > GOES_ON) | is_empty | np.roll(is_empty, 1))
    starts, ends = text.starts[begins], text.starts[[*begins[1:], lines]]
    is_kept = (rng.random(len(begins)) < text.weights[begins]) & (ends > starts)
    starts, ends = starts[is_kept], ends[is_kept]

    def cut(share: float) -> Array:
        lost: Array = rng.integers(0, (ends - starts + 1) // 2)
        return np.where(rng.random(len(lost)) < share, lost, 0)

    starts, ends = starts + cut(WITHOUT_START), ends - cut(WITHOUT_END)
    parts = -(-(ends - starts) // LONGEST)
    owner = np.repeat(np.arange(len(parts)), parts)
    part = np.arange(len(owner)) - np.repeat(np.cumsum(parts) - parts, parts)
    first, length, parts = starts[owner], (ends - starts)[owner], parts[owner]
    return first + length * part // parts, first + length * (part + 1) // parts

"""The background: every source's words, numbered by one vocabulary."""

import multiprocessing
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import chain, count
from pathlib import Path

import numpy as np

from najimi.adaptation.base_model.cutting import cut, cutting_key, token_in
from najimi.adaptation.base_model.stages import Arrays, Stages, key_of
from najimi.conversion.dictionary.lexicon import Entry
from najimi.conversion.model import AddedWords
from najimi.conversion.numbers import classes, counters, folding, numerals, quantities, sounds
from najimi.conversion.tokens import CLASS_TOKENS
from najimi.errors import InputError
from najimi.lm.arrayfile import Array, pack_lines, unpack_lines
from najimi.lm.vocabulary import RESERVED, START, Vocabulary
from najimi.progress import Progress

FIXED_TOKENS = (*RESERVED, *CLASS_TOKENS, *classes.NUMBER_TOKENS)
# Each source sets at most this much aside, so that the largest does not set the style.
MAX_WORDS_ASIDE, MAX_SHARE_ASIDE = 600_000, 0.3
BLOCK = 200  # Sentences stay with their neighbours, which share their rare words.
GOLDEN_RATIO = 0.6180339887  # Its multiples spread the chosen blocks evenly.


@dataclass(frozen=True)
class Source:
    """One file. `stream` has its numbers folded into classes, and `cut` has them as written."""

    name: str
    weight: float
    stream: Array
    cut: Arrays

    @property
    def aside(self) -> Array:
        """For each sentence, whether it is among those that adjustments are learned from."""
        share = min(MAX_SHARE_ASIDE, self.weight * MAX_WORDS_ASIDE / len(self.stream))
        blocks = 1 + np.arange(np.count_nonzero(self.stream == START)) // BLOCK
        aside: Array = blocks * GOLDEN_RATIO % 1 < share
        return aside

    def without_aside(self) -> Array:
        kept: Array = self.stream[~self.aside[np.cumsum(self.stream == START) - 1]]
        return kept


@dataclass(frozen=True)
class Background:
    """`key` is a hash of the words and their weights, so later stages outlast a change of code
    that leaves those as they were.
    """

    sources: list[Source]
    vocabulary: Vocabulary
    new_words: set[Entry]
    key: str


def read_background(
    paths: Sequence[Path], weights: Mapping[str, float], stages: Stages, progress: Progress
) -> Background:
    files = list(_files(paths))
    _check(weights, files)
    cutting, folding_numbers = progress.split(20, 1)
    keys = [cutting_key(path) for path in files]
    cuts = list(_cuts(files, keys, stages, cutting))
    if not any(len(arrays["stream"]) for arrays in cuts):
        raise InputError("The sources hold no text. Give files, or folders of files, of sentences.")
    table = Path(counters.__file__).with_suffix(".tsv").read_bytes()
    key = key_of(keys, table, classes, counters, folding, numerals, quantities, sounds)
    merged = stages.kept("background", key, partial(_merged, cuts, folding_numbers))
    sources = [
        Source(_name(path), weights.get(_name(path), 1), merged[f"stream{at}"], arrays)
        for at, (path, arrays) in enumerate(zip(files, cuts, strict=True))
        if len(arrays["stream"])
    ]
    new_words = {e for a in cuts for e in AddedWords(a["spellings"], a["rows"]).entries()}
    key = key_of(*merged.values(), *(s.aside for s in sources), [s.weight for s in sources])
    return Background(sources, Vocabulary(merged["tokens"]), new_words, key)


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        found = sorted(path.rglob("[!.]*")) if path.is_dir() else [path]
        yield from (file for file in found if file.is_file())


def _name(path: Path) -> str:
    return path.name.partition(".")[0]


def _check(weights: Mapping[str, float], files: list[Path]) -> None:
    names = sorted(set(map(_name, files)))
    for name, weight in weights.items():
        if name not in names:
            raise InputError(
                f"There is a weight for {name!r}, and no such source. Name a file up to its first "
                f"dot: {', '.join(names)}."
            )
        if not 0 < weight <= 1:
            raise InputError(f"The weight of {name} is {weight}. Give one above 0, and up to 1.")


def _cuts(
    files: list[Path], keys: list[str], stages: Stages, progress: Progress
) -> Iterator[Arrays]:
    parts = progress.split(*(1 + path.stat().st_size for path in files))
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        for path, key, part in zip(files, keys, parts, strict=True):
            yield stages.kept("cut", key, partial(cut, path, pool, part))


def _merged(cuts: list[Arrays], progress: Progress) -> Arrays:
    ids = defaultdict(count(len(FIXED_TOKENS)).__next__, zip(FIXED_TOKENS, count()))
    streams = []
    for arrays in progress.over(cuts, "Folding numbers into classes"):
        tokens = [*map(token_in, unpack_lines(arrays["tokens"]))]
        distinct = Vocabulary.of(chain(FIXED_TOKENS, tokens))
        stream = distinct.ids_of(tokens).astype(np.int32)[arrays["stream"]]
        stream, tokens = folding.fold_stream(stream, distinct.tokens)
        streams.append(np.array([ids[token] for token in tokens], np.int32)[stream])
    named = {f"stream{at}": stream for at, stream in enumerate(streams)}
    return {"tokens": pack_lines(list(ids)), **named}

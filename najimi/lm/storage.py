"""The trigram's file, which is memory-mapped, and its compact form, which is shipped."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from najimi.lm.arrayfile import Array, ArrayFile, Format, damaged
from najimi.lm.ngrams import LEVELS, Ngrams, last_word, locate, pack, without_first, without_last
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import RESERVED, Vocabulary

FORMAT = Format("trigram", 1)
COMPACT_FORMAT = Format("compact trigram", 1)
STEPS_PER_NAT = 8  # Compact log probabilities are within 1/16 of the real ones.


def save_trigram(model: Trigram, folder: Path) -> Path:
    """Write the model under its hash. One that came from a file is not written again."""
    return model.path or trigram_file(model).save(folder)


def trigram_file(model: Trigram) -> ArrayFile:
    arrays = {"tokens": model.vocabulary.packed}
    arrays |= {f"keys{n}": model.ngrams.keys[n] for n in (1, 2)}
    arrays |= {f"log_p{n}": model.log_p[n] for n in LEVELS}
    arrays |= {f"backoff{n}": model.backoff[n] for n in (0, 1)}
    arrays |= {f"frequency{n}": model.frequency[n] for n in (0, 1)}
    return ArrayFile(FORMAT, {"size": model.size, "notes": model.notes}, arrays)


def open_trigram(path: Path) -> Trigram:
    model = trigram_of(ArrayFile.open(path, FORMAT), path.name)
    object.__setattr__(model, "path", path)
    return model


def trigram_of(file: ArrayFile, name: str) -> Trigram:
    try:
        arrays = file.arrays
        model = Trigram(
            Vocabulary(arrays["tokens"]),
            Ngrams((np.arange(len(arrays["log_p0"])), arrays["keys1"], arrays["keys2"])),
            log_p=[arrays[f"log_p{n}"] for n in LEVELS],
            backoff=[arrays[f"backoff{n}"] for n in (0, 1)],
            frequency=[arrays[f"frequency{n}"] for n in (0, 1)],
            size=float(file.facts["size"]),
            notes=tuple(map(str, file.facts["notes"])),
        )
    except (KeyError, TypeError, ValueError) as error:
        raise damaged(name, f"a part is missing or malformed ({error})") from error
    if not _shapes_agree(model):
        raise damaged(name, "its arrays do not line up")
    return model


def find_fault(model: Trigram) -> str | None:
    """Read the whole model, and say what is wrong with it if anything is."""
    try:
        tokens = model.vocabulary.tokens
    except UnicodeDecodeError:
        return "its words are not UTF-8"
    if tuple(tokens[: len(RESERVED)]) != RESERVED or len(set(tokens)) != len(tokens):
        return "its vocabulary repeats a word or lacks the reserved ones"
    numbers = (*model.log_p, *model.backoff, *model.frequency, np.array(model.size))
    if not all(np.isfinite(array).all() for array in numbers) or model.size <= 0:
        return "it holds a number that is not finite"
    for level in (1, 2):
        keys, lower = model.ngrams.keys[level], model.ngrams.keys[level - 1]
        halves = np.concatenate([without_last(keys), without_first(keys, level)])
        if (np.diff(keys) <= 0).any() or not locate(lower, halves)[1].all():
            return "its n-grams are out of order, or name words that it lacks"
    return None


def _shapes_agree(model: Trigram) -> bool:
    keys = model.ngrams.keys
    columns = [*enumerate(model.log_p), *enumerate(model.backoff), *enumerate(model.frequency)]
    return (
        model.vocabulary.packed.dtype == np.uint8
        and len(model.vocabulary) == len(keys[0]) >= len(RESERVED)
        and all(level.dtype == np.int64 and level.ndim == 1 for level in keys)
        and all(column.shape == keys[level].shape for level, column in columns)
    )


def compact(model: Trigram) -> ArrayFile:
    """Round the model, and lay it out as runs of small numbers that compress well."""
    ngrams = model.ngrams
    # A trigram's last word is named by its rank among the bigrams of its middle word.
    first_bigram = np.searchsorted(ngrams.history[1], ngrams.keys[0])
    ranks = ngrams.shorter[2] - first_bigram[ngrams.history[1][ngrams.shorter[2]]]
    columns = {f"log_p{n}": np.rint(-model.log_p[n] * STEPS_PER_NAT) for n in LEVELS}
    for n, followers in ((0, ngrams.shorter[1]), (1, ranks)):
        columns[f"backoff{n}"] = np.rint(-model.backoff[n] * STEPS_PER_NAT)
        columns[f"frequency{n}"] = np.rint(model.frequency[n])
        columns[f"followers{n}"] = np.bincount(ngrams.history[n + 1], None, len(ngrams.keys[n]))
        restarts = np.diff(ngrams.history[n + 1], prepend=-1) != 0
        columns[f"gaps{n}"] = np.where(restarts, followers, np.diff(followers, prepend=0))
    arrays = {name: _byte_planes(column) for name, column in columns.items()}
    facts = {"size": model.size, "notes": model.notes}
    return ArrayFile(COMPACT_FORMAT, facts, {"tokens": model.vocabulary.packed, **arrays})


def expand(file: ArrayFile) -> Trigram:
    """The model that `compact` was given, rounded and normalised again."""
    columns = {name: _join_planes(a) for name, a in file.arrays.items() if name != "tokens"}
    first, second = _undo_gaps(columns["followers0"], columns["gaps0"])
    bigrams = pack(first, second)
    history, ranks = _undo_gaps(columns["followers1"], columns["gaps1"])
    first_bigram = np.cumsum(columns["followers0"]) - columns["followers0"]
    trigrams = pack(bigrams[history], last_word(bigrams[first_bigram[second[history]] + ranks]))
    rounded = Trigram(
        Vocabulary(file.arrays["tokens"]),
        Ngrams((np.arange(len(first_bigram)), bigrams, trigrams)),
        log_p=[columns[f"log_p{n}"] / -STEPS_PER_NAT for n in LEVELS],
        backoff=[columns[f"backoff{n}"] / -STEPS_PER_NAT for n in (0, 1)],
        frequency=[columns[f"frequency{n}"] for n in (0, 1)],
        size=file.facts["size"],
    )
    return replace(rounded.renormalised(), notes=tuple(file.facts["notes"]))


def _byte_planes(column: Array) -> Array:
    """All the lowest bytes, then the next, so that the nearly constant ones stand together."""
    return column.astype("<i4").view(np.uint8).reshape(-1, 4).T


def _join_planes(planes: Array) -> Array:
    return np.ascontiguousarray(planes.T).view("<i4").reshape(-1).astype(np.int64)


def _undo_gaps(followers: Array, gaps: Array) -> tuple[Array, Array]:
    history = np.repeat(np.arange(len(followers)), followers)
    running = np.concatenate([[0], np.cumsum(gaps)])
    return history, running[1:] - running[np.cumsum(followers) - followers][history]

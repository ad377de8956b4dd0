"""Finds words by the beginning of their reading, in a trigram or in a lexicon."""

import threading
from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from najimi.conversion.dictionary.lexicon import EDGE, Lexicon
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import code_points, join_keys, look_up, string_keys
from najimi.conversion.tables.compiler import Tables
from najimi.conversion.tokens import word_of
from najimi.lm.arrayfile import Array, unpack_lines
from najimi.lm.ngrams import last_word, locate, without_last
from najimi.lm.storage import open_trigram
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import ID_BITS, UNKNOWN
from najimi.text.kana import has_kana

INDEXED_BYTES = 18  # Of UTF-8: six kana.
CHUNK = 1 << 13  # Tokens at a time while the index is built, so that building takes little memory.
NGRAM_CHUNK = 1 << 17
MAX_DEPTH, MAX_BRANCHES = 12, 32  # Of a walk through a lexicon.

# A follower is kept if it is this likely, and the corpus held it about this often.
LEAST_LIKELY, LEAST_SEEN = 0.02, 1.5

_KANA = "".join(map(chr, range(ord("ぁ"), ord("ゖ") + 1))) + "ー"

History = tuple[int, int]  # The ids of the last two tokens.


class CompletionIndex:
    """What prediction needs of a trigram, as a few arrays. `keys` go by token id."""

    def __init__(self, trigram: Trigram) -> None:
        self._packed = trigram.vocabulary.packed.copy()
        self._starts = np.append(0, np.flatnonzero(self._packed == ord("\n")) + 1).astype(np.int32)
        self.keys, readings, in_kana = self._spellings()
        self._by_key = np.argsort(self.keys)
        self._by_reading = np.argsort(readings).astype(np.int32)
        self._readings = readings[self._by_reading]
        self._followers = [_likely_ngrams(trigram, level, in_kana) for level in (2, 1)]

    def ids_of(self, keys: Array) -> Array:
        rows = np.searchsorted(self.keys, keys, sorter=self._by_key)
        ids = self._by_key[np.minimum(rows, len(self.keys) - 1)]
        return np.where(self.keys[ids] == keys, ids, UNKNOWN)

    def reading(self, token: int) -> str:
        spelled = self._packed[self._starts[token] : self._starts[token + 1] - 1]
        return word_of(spelled.tobytes().decode()).reading

    def beginning_with(self, prefix: str) -> Array:
        """The ids of the tokens whose reading begins so."""
        start = prefix.encode()[:INDEXED_BYTES]
        bounds = np.array([start, start.ljust(INDEXED_BYTES, b"\xff")], self._readings.dtype)
        first = np.searchsorted(self._readings, bounds[0])
        ids = self._by_reading[first : np.searchsorted(self._readings, bounds[1], "right")]
        if len(prefix.encode()) > INDEXED_BYTES:
            return ids[[self.reading(token).startswith(prefix) for token in ids.tolist()]]
        return ids

    def followers(self, history: History) -> list[tuple[int, float]]:
        """The tokens that often come next, and their log probabilities."""
        both, last = history[0] << ID_BITS | history[1], history[1]
        for key, (keys, log_p) in zip((both, last), self._followers, strict=True):
            rows = slice(*keys.searchsorted([key << ID_BITS, key + 1 << ID_BITS]).tolist())
            if tokens := last_word(keys[rows]).tolist():
                return list(zip(tokens, log_p[rows].tolist(), strict=True))
        return []

    def _spellings(self) -> tuple[Array, Array, Array]:
        size = len(self._starts) - 1
        keys, readings = np.empty(size, np.uint64), np.empty(size, f"S{INDEXED_BYTES}")
        in_kana = np.empty(size, bool)
        for first in range(0, size, CHUNK):
            last = min(first + CHUNK, size)
            tokens = unpack_lines(self._packed[self._starts[first] : self._starts[last]])
            spoken = [word_of(token).reading for token in tokens]
            keys[first:last] = string_keys(tokens)
            readings[first:last] = [reading.encode() for reading in spoken]
            in_kana[first:last] = [has_kana(reading) for reading in spoken]
        return keys, readings, in_kana


_indexes: WeakKeyDictionary[Trigram, CompletionIndex] = WeakKeyDictionary()
_building = threading.Lock()


def completion_index(trigram: Trigram) -> CompletionIndex:
    """Built on first use, in about a second, and let go with the trigram."""
    if trigram not in _indexes:
        with _building:
            if trigram not in _indexes:
                # Read through a mapping of its own, whose pages go when the index is built.
                on_disk = trigram.path and trigram.path.is_file() and open_trigram(trigram.path)
                _indexes[trigram] = CompletionIndex(on_disk or trigram)
    return _indexes[trigram]


def _likely_ngrams(trigram: Trigram, level: int, in_kana: Array) -> tuple[Array, Array]:
    keys, log_p, kept = trigram.ngrams.keys[level], trigram.log_p[level], [np.empty(0, int)]
    for first in range(0, len(keys), NGRAM_CHUNK):
        rows = first + np.flatnonzero(np.exp(log_p[first : first + NGRAM_CHUNK]) >= LEAST_LIKELY)
        histories, _ = locate(trigram.ngrams.keys[level - 1], without_last(keys[rows]))
        seen = np.exp(log_p[rows]) * trigram.frequency[level - 1][histories]
        kept.append(rows[(seen >= LEAST_SEEN) & in_kana[last_word(keys[rows])]])
    rows = np.concatenate(kept)
    return keys[rows], log_p[rows]


def highest(values: Array, count: int) -> Array:
    """The places of the highest values, in no order."""
    if len(values) <= count:
        return np.arange(len(values))
    return np.argpartition(values, -count)[-count:]


def readings_after(tables: Tables, lexicon: Lexicon, prefix: str) -> Iterator[tuple[str, float]]:
    """Longer readings, each with the dictionary score of its likeliest word on its own.

    A lexicon keeps no readings, only a key for each beginning of one. So try every next kana.
    """
    readings, keys = [prefix], string_keys([prefix])
    codes = code_points(_KANA).astype(np.uint64)
    for _ in range(MAX_DEPTH):
        keys = join_keys(keys[:, None], codes).ravel()
        slots = look_up(lexicon.prefixes, keys)
        live = np.flatnonzero(slots >= 0)[:MAX_BRANCHES]
        if not len(live):
            return
        readings = [readings[at // len(_KANA)] + _KANA[at % len(_KANA)] for at in live.tolist()]
        keys, firsts = keys[live], lexicon.prefixes["word"][slots[live]].tolist()
        for reading, first in zip(readings, firsts, strict=True):
            if first >= 0:
                yield reading, _score_alone(tables, lexicon, first)


def _score_alone(tables: Tables, lexicon: Lexicon, first: int) -> float:
    starts = lexicon.words["entry"]
    entries = lexicon.entries[starts[first] : starts[first + lexicon.words["homophones"][first]]]
    costs = entries["cost"].astype(int) + tables.connections[EDGE, entries["left"]]
    return -int((costs + tables.connections[entries["right"], EDGE]).min()) / COST_PER_NAT

"""One user's features, each a word or a pair of words, numbered as they first turn up."""

from typing import NamedTuple

import numpy as np

from najimi.adaptation.online.batch import Batch
from najimi.adaptation.online.update import END, START
from najimi.conversion.hashing import (
    EMPTY,
    LOAD,
    OVERFLOW,
    build_table,
    claim,
    code_points,
    frozen,
    join,
    string_keys,
)
from najimi.conversion.numbers.classes import NUMBER_TOKENS
from najimi.conversion.weights import NO_WORD
from najimi.jit import inlined, kernel
from najimi.lm.arrayfile import Array

MAX_KANA = 8  # A longer reading is learned no faster.
MIN_STEP_KANA = 3  # A shorter reading takes steps no smaller: 見る and 出る would never be learned.
NUMBER_KANA = 6  # A spelling of numbers is learned like a word this long, but is never cached.
PLACES_A_FEATURE = 5  # In a long log, about. Only for guessing how much room to make.

FEATURE = np.dtype(
    [
        ("first", "u8"),  # NO_WORD for a single word.
        ("word", "u8"),
        ("doubt", "f8"),  # The sum over its steps so far.
        ("weight", "i4"),
        ("sent", "i4"),  # The weight that the search's table has.
        ("chosen_at", "i4"),  # The number of the last choice that had it.
        ("difference", "i4"),  # During a rivalry: its count in the choice, less that in the rival.
        ("count", "u1"),
        ("kana", "u1"),
        ("step_kana", "u1"),
        ("is_changed", "?"),
        ("is_edge", "?"),  # A pair with the start or the end of the input.
    ]
)
_TOKEN = np.dtype(
    [
        ("key", "u8"),
        ("start", "i4"),
        ("end", "i4"),
        ("kana", "u1"),
        ("step_kana", "u1"),
        ("is_edge", "?"),
    ]
)
_NUMBERED = np.dtype([("key", "u8"), ("number", "i4")])


class Places(NamedTuple):
    """For each place of a batch: its token, and the features of the word and the pair it ends."""

    token: Array
    word: Array
    pair: Array
    is_new: Array
    tokens: Array  # Each one's reading is `readings[start:end]`.
    readings: Array


class Features:
    def __init__(self) -> None:
        self.rows = np.zeros(0, FEATURE)
        self._numbers = build_table(_NUMBERED, np.empty(0, np.uint64))
        self._count = 0

    @property
    def nbytes(self) -> int:
        return self.rows.nbytes + self._numbers.nbytes

    def places_of(self, batch: Batch) -> Places:
        """Number the batch's features. `rows` may become another array."""
        word, pair = (np.zeros(len(batch.places), np.int32) for _ in range(2))
        places = Places(batch.places, word, pair, batch.is_new, *_tokens(batch))
        begins = np.zeros(len(word), bool)
        begins[batch.choices["start"]] = begins[batch.rivalries["rival_start"]] = True
        done = 0
        while True:
            done, self._count = _number(self._numbers, self.rows, self._count, places, begins, done)
            if done == len(word):
                return places
            self._grow(len(word) - done)

    def _grow(self, places_left: int) -> None:
        size = len(self.rows) * 3 // 2 + places_left // PLACES_A_FEATURE + OVERFLOW
        self.rows = np.concatenate([self.rows, np.zeros(size - len(self.rows), FEATURE)])
        used = self._numbers[self._numbers["key"] != EMPTY]
        slots = int(size / LOAD) + OVERFLOW
        self._numbers = build_table(_NUMBERED, used["key"], slots, number=used["number"])


def _tokens(batch: Batch) -> tuple[Array, Array]:
    """A class of unknown text has no reading, and so gets no weight as a word."""
    readings = [token.partition("/")[2] for token in batch.tokens]
    lengths = np.fromiter(map(len, readings), np.int32, len(readings))
    is_number = [token in NUMBER_TOKENS for token in batch.tokens]
    tokens = np.zeros(len(readings), _TOKEN)
    tokens["key"], tokens["end"] = batch.keys, lengths.cumsum()
    tokens["start"], tokens["kana"] = tokens["end"] - lengths, np.minimum(lengths, MAX_KANA)
    at_least = np.where(is_number, NUMBER_KANA, MIN_STEP_KANA * (lengths > 0))
    tokens["step_kana"] = np.maximum(tokens["kana"], at_least)
    tokens["is_edge"] = np.isin(batch.keys, string_keys([START, END]))
    return frozen(tokens), frozen(code_points("".join(readings)))


@kernel
def _number(
    numbers: Array, rows: Array, count: int, places: Places, begins: Array, start: int
) -> tuple[int, int]:
    """Stop when either array is full. Gives the places done, and the features that there are."""
    for at in range(start, len(begins)):
        if count + 2 > len(rows) or numbers[-3].key != EMPTY or numbers[-2].key != EMPTY:
            return at, count
        token = places.tokens[places.token[at]]
        places.word[at], count = _number_of(numbers, token.key, count)
        word = rows[places.word[at]]
        word.first, word.word = NO_WORD, token.key
        word.kana, word.step_kana = token.kana, token.step_kana
        if not begins[at]:
            first = places.tokens[places.token[at - 1]]
            places.pair[at], count = _number_of(numbers, join(first.key, token.key), count)
            pair = rows[places.pair[at]]
            pair.first, pair.word = first.key, token.key
            pair.is_edge = first.is_edge or token.is_edge
    return len(begins), count


@inlined
def _number_of(numbers: Array, key: np.uint64, count: int) -> tuple[int, int]:
    slot, is_new = claim(numbers, key)
    if is_new:
        numbers[slot].number = count
    return numbers[slot].number, count + is_new

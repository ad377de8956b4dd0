"""The costs of bigrams and trigrams by key: most of a version's memory, so eight bytes a slot.

A key's high half chooses its home slot, and only its low half is kept. A few searches in a
billion therefore find a stranger's cost.
"""

import numpy as np

from najimi.conversion.hashing import LOAD, MISSING, OVERFLOW, Key, frozen, home
from najimi.jit import inlined, kernel, prefetch
from najimi.lm.arrayfile import Array

# A bigram that begins no trigram has a back-off of 0, and is not worth remembering as a history.
NGRAM = np.dtype([("check", "u4"), ("cost", "i2"), ("backoff", "i2")])
FREE = 0
PREFETCH_DISTANCE = 32


def build_ngram_table(keys: Array, costs: Array, backoffs: Array) -> Array:
    """`backoffs` goes with the first keys; the others have none."""
    size = int(len(keys) / LOAD) + OVERFLOW
    while not _fill(table := np.zeros(size, NGRAM), frozen(keys), costs, backoffs):
        size += size // 8
    return table


def look_up_ngrams(table: Array, keys: Array) -> Array:
    """`find_ngram` for many keys."""
    slots = np.empty(len(keys), np.int64)
    _find_all(frozen(table), frozen(keys), slots)
    return slots


@inlined
def find_ngram(table: Array, key: Key) -> int:
    """The key's slot, or MISSING."""
    slot: int = home(key, len(table))
    while table[slot].check != _check(key):
        if table[slot].check == FREE:
            return MISSING
        slot += 1
    return slot


@inlined
def _check(key: Key) -> Key:
    return np.uint32(key | np.uint64(1))


@kernel
def _find_all(table: Array, keys: Array, slots: Array) -> None:
    for at in range(len(keys)):
        slots[at] = find_ngram(table, keys[at])


@kernel
def _fill(table: Array, keys: Array, costs: Array, backoffs: Array) -> bool:
    """False if the last slot would be taken: it is what stops every search."""
    for at in range(len(keys)):
        prefetch(table, home(keys[min(at + PREFETCH_DISTANCE, len(keys) - 1)], len(table)))
        slot: int = home(keys[at], len(table))
        while table[slot].check != FREE:
            slot += 1
        if slot == len(table) - 1:
            return False
        table[slot].check, table[slot].cost = _check(keys[at]), costs[at]
        table[slot].backoff = backoffs[at] if at < len(backoffs) else 0
    return True

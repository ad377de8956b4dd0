"""64-bit keys for strings and n-grams, and the hash table that the kernels find them in.

A table is a structured array with a `key` field, kept in key order: a key stands at its home
slot or just after it, so a failed search stops at the first larger key.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from najimi.jit import Record, inlined, kernel
from najimi.lm.arrayfile import Array

Key = Any  # A uint64, or an array of them.

SEED = np.uint64(0x243F6A8885A308D3)
EMPTY = np.uint64(2**64 - 1)
MISSING = -1  # The slot of a key that a table lacks.
LOAD = 0.7
OVERFLOW = 64  # Slots after the last home, so that a search never has to wrap round.
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_HALF = np.uint64(32)
_ONE, _LOW_SIX = np.uint64(1), np.uint64(63)


def join_keys(first: Key, second: Key) -> Key:
    """The key of a sequence: a string and one more character, or an n-gram and one more word."""
    mixed = ((first ^ first >> _HALF) * _MULTIPLIER + second) * _MULTIPLIER
    return mixed ^ mixed >> _HALF


def signature_bits(keys: Key) -> Key:
    """One of 64 bits. A set of words is summed up as the union of its words' bits."""
    return _ONE << (keys & _LOW_SIX)


def _homes(keys: Key, slots: int) -> Key:
    return np.int64((keys >> _HALF) * np.uint64(slots - OVERFLOW) >> _HALF)


join, signature_bit, home = inlined(join_keys), inlined(signature_bits), inlined(_homes)


@inlined
def seek(table: Array, key: Key) -> int:
    """The slot that holds the key if any does; it is also where the key would be inserted."""
    slot: int = home(key, len(table))
    while table[slot].key < key:
        slot += 1
    return slot


@inlined
def find(table: Array, key: Key) -> int:
    """The key's slot, or MISSING."""
    slot = seek(table, key)
    return slot if table[slot].key == key else MISSING


@inlined
def claim(table: Array, key: Key) -> tuple[int, bool]:
    """The key's slot, and whether it is new. If so, the caller sets its other fields."""
    slot = free = seek(table, key)
    if table[slot].key == key:
        return slot, False
    while table[free].key != EMPTY:
        free += 1
    for at in range(free, slot, -1):
        table[at] = table[at - 1]
    table[slot].key = key
    return slot, True


def build_table(dtype: np.dtype[Any], keys: Array, size: int = 0, **fields: Array) -> Array:
    """A table of distinct keys, with at least `size` slots."""
    size = max(size, int(len(keys) / LOAD) + OVERFLOW)
    while not _arrange(frozen(keys), slots := _empty_slots(size)):
        size += size // 8
    table = np.zeros(size, dtype)
    table["key"] = slots["key"]
    for name, values in fields.items():
        table[name] = np.append(values, values.dtype.type(0))[slots["row"]]
    return table


def _empty_slots(size: int) -> Array:
    slots = np.full(2 * size, EMPTY)
    return slots.view([("key", "u8"), ("row", "i8")])


def look_up(table: Array, keys: Array) -> Array:
    """`find` for many keys."""
    slots = np.empty(len(keys), np.int64)
    _find_all(frozen(table), frozen(keys), slots)
    return slots


def code_points(text: str) -> Array:
    return np.frombuffer(text.encode("utf-32-le"), np.uint32)


def decode(codes: Array) -> str:
    return codes.tobytes().decode("utf-32-le")


def prefix_keys(strings: Sequence[str]) -> tuple[Array, Array]:
    """The key of every beginning of every string, and where each string's beginnings end."""
    ends = np.cumsum(np.fromiter(map(len, strings), np.int64, len(strings)))
    codes = code_points("".join(strings))
    keys = np.empty(len(codes), np.uint64)
    _hash_prefixes(codes, ends, keys)
    return keys, ends


def string_keys(strings: Sequence[str]) -> Array:
    """The key of each string; none may be empty."""
    keys, ends = prefix_keys(strings)
    whole: Array = keys[ends - 1]
    return whole


def split_keys(text: str) -> Array:
    """`string_keys` for the strings of a text in which a space or a line feed ends each."""
    codes = code_points(text)
    is_end = (codes == ord(" ")) | (codes == ord("\n"))
    ends = np.flatnonzero(is_end)
    ends -= np.arange(len(ends))
    keys = np.empty(len(codes), np.uint64)
    _hash_prefixes(frozen(codes[~is_end]), ends, keys)
    whole: Array = keys[ends - 1]
    return whole


def frozen(array: Array) -> Array:
    """A read-only view. Numba would compile a kernel twice, for mapped and for fresh arrays."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


@kernel
def _hash_prefixes(codes: Array, ends: Array, keys: Array) -> None:
    start = 0
    for end in ends:
        key = SEED
        for at in range(start, end):
            key = join(key, np.uint64(codes[at]))
            keys[at] = key
        start = end


@kernel
def _find_all(table: Array, keys: Array, slots: Array) -> None:
    for at in range(len(keys)):
        slots[at] = find(table, keys[at])


@kernel
def _arrange(keys: Array, slots: Array) -> bool:
    """Insert each key with its index, moving larger keys up. False if the end gets crowded."""
    for first in range(len(keys)):
        key, index, at = keys[first], first, home(keys[first], len(slots))
        while key != EMPTY:
            slot: Record = slots[at]
            if key < slot.key:
                key, index, slot.key, slot.row = slot.key, slot.row, key, index
            at += 1
        if at > len(slots) - OVERFLOW // 2:
            return False
    return True

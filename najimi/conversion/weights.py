"""Feature weights: by name as they are stored, and by key as the search reads them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.tables.hashing import (
    EMPTY,
    LOAD,
    OVERFLOW,
    Key,
    build_table,
    claim,
    frozen,
    join_keys,
    seek,
    signature_bits,
    string_keys,
)
from najimi.jit import inlined, kernel
from najimi.lm.arrayfile import Array, pack_lines, unpack_lines

WORD, PAIR = "word", "pair"  # A token; two tokens with a space between them.
MAX_WEIGHT = 40.0  # More than any word needs to win, and no path's cost can overflow.

# A word's slot also sums up the pairs that end in it, so that most of them need no search:
# `before` has the signature bits of their first words, and none costs less than `min_pair_cost`.
WEIGHT = np.dtype([("key", "u8"), ("before", "u8"), ("cost", "i4"), ("min_pair_cost", "i4")])
NO_WORD = np.uint64(0)


@dataclass(frozen=True, eq=False)
class Weights:
    """For each kind of feature, packed names and what each occurrence adds to the score."""

    by_kind: Mapping[str, tuple[Array, Array]] = field(default_factory=dict)

    def __len__(self) -> int:
        return sum(len(values) for _, values in self.by_kind.values())

    def named(self, kind: str) -> dict[str, float]:
        if kind not in self.by_kind:
            return {}
        names, values = self.by_kind[kind]
        return dict(zip(unpack_lines(names), values.tolist(), strict=True))

    def plus(self, changes: Mapping[str, Mapping[str, float]]) -> "Weights":
        by_kind = dict(self.by_kind)
        for kind, change in changes.items():
            total = self.named(kind)
            for name, value in change.items():
                total[name] = total.get(name, 0) + value
            names = sorted(name for name, value in total.items() if value)
            values = np.array([total[n] for n in names], np.float32).clip(-MAX_WEIGHT, MAX_WEIGHT)
            by_kind[kind] = pack_lines(names), values
        return Weights(by_kind)

    def table(self) -> "WeightTable":
        words, pairs = self.named(WORD), self.named(PAIR)
        halves = string_keys([token for pair in pairs for token in pair.split(" ")])
        firsts = np.concatenate([np.full(len(words), NO_WORD), halves[::2]])
        seconds = np.concatenate([string_keys(list(words)), halves[1::2]])
        table = WeightTable()
        table.add(firsts, seconds, np.array([*words.values(), *pairs.values()]))
        return table


class WeightTable:
    """Weights by key, open to additions, each of which takes constant time on average.

    A feature is a pair of word keys; for a single word, the first is NO_WORD.
    """

    def __init__(self) -> None:
        self._slots = build_table(WEIGHT, np.empty(0, np.uint64))
        self._used = 0
        self.slots = frozen(self._slots)

    def copy(self) -> "WeightTable":
        twin = WeightTable()
        twin._slots, twin._used = self._slots.copy(), self._used
        twin.slots = frozen(twin._slots)
        return twin

    def add(self, firsts: Array, seconds: Array, weights: Array) -> None:
        """Add to the features' weights. Do not call while another thread searches with them."""
        is_pair = firsts != NO_WORD
        costs = np.rint(-COST_PER_NAT * weights).astype(np.int32)
        keys = np.where(is_pair, join_keys(firsts, seconds), seconds)
        bits = np.where(is_pair, signature_bits(firsts), NO_WORD)
        pending = [keys, frozen(seconds), bits, costs]
        crowded = self._used + 2 * len(keys) > LOAD * (len(self._slots) - OVERFLOW)
        while left := len(pending[0]):
            if crowded:
                self._grow(2 * left)
            done, claimed = _add(self._slots, *pending)
            self._used += claimed
            pending, crowded = [column[done:] for column in pending], True

    def _grow(self, more: int) -> None:
        used = self._slots[self._slots["key"] != EMPTY]
        size = int(max(2 * len(used), len(used) + more) / LOAD) + OVERFLOW + 1
        fields = {name: used[name] for name in ("before", "cost", "min_pair_cost")}
        self._slots = build_table(WEIGHT, used["key"], size, **fields)
        self.slots = frozen(self._slots)


@kernel
def _add(table: Array, keys: Array, words: Array, bits: Array, costs: Array) -> tuple[int, int]:
    """Stop when the table's end fills up. Gives the features added and the slots claimed."""
    claimed = 0
    for at in range(len(keys)):
        if table[-3].key != EMPTY or table[-2].key != EMPTY:
            return at, claimed
        claimed += _claim(table, keys[at]) + _claim(table, words[at])
        feature, word = table[seek(table, keys[at])], table[seek(table, words[at])]
        feature.cost += costs[at]
        if bits[at]:
            word.before |= bits[at]
            word.min_pair_cost = min(word.min_pair_cost, feature.cost)
    return len(keys), claimed


@inlined
def _claim(table: Array, key: Key) -> int:
    slot, is_new = claim(table, key)
    if is_new:
        table[slot].before, table[slot].cost, table[slot].min_pair_cost = NO_WORD, 0, 0
    return int(is_new)

"""Feature weights: by name as they are stored, and by key as the search reads them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import (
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
    split_keys,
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

    def by_name(self) -> dict[str, dict[str, float]]:
        return {kind: self.named(kind) for kind in self.by_kind}

    @property
    def kinds(self) -> list[str]:
        return sorted(self.by_kind)

    def arrays(self) -> dict[str, Array]:
        return {
            f"{kind} {part}": array
            for kind in self.kinds
            for part, array in zip(("names", "values"), self.by_kind[kind], strict=True)
        }

    @classmethod
    def of(cls, kinds: Iterable[str], arrays: Mapping[str, Array]) -> "Weights":
        return cls({kind: (arrays[f"{kind} names"], arrays[f"{kind} values"]) for kind in kinds})

    def find_fault(self, kinds: Mapping[str, int]) -> str | None:
        """`kinds` has those that are allowed, each with the number of parts in its names."""
        for kind, (names, values) in self.by_kind.items():
            if kind not in kinds:
                return f"its weights of the kind {kind!r} need a later release"
            parts = [name.split(" ") for name in unpack_lines(names)]
            if (
                values.shape != (len(parts),)
                or not (np.abs(values) <= MAX_WEIGHT).all()
                or not all(len(name) == kinds[kind] and all(name) for name in parts)
            ):
                return f"a {kind} weight is malformed"
        return None

    def table(self) -> "WeightTable":
        return weight_table(self)


def weight_table(*parts: Weights) -> "WeightTable":
    """The sum of the parts' word and pair weights."""
    table = WeightTable()
    for by_kind in (part.by_kind for part in parts):
        if PAIR in by_kind:
            halves = split_keys(by_kind[PAIR][0].tobytes().decode())
            table.add(halves[::2], halves[1::2], by_kind[PAIR][1].astype(np.float64))
        if WORD in by_kind:
            words = split_keys(by_kind[WORD][0].tobytes().decode())
            table.add(np.full(len(words), NO_WORD), words, by_kind[WORD][1].astype(np.float64))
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

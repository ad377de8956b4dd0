"""A lexicon that takes new words in time that does not depend on its size."""

from collections.abc import Collection

import numpy as np

from najimi.conversion.dictionary.lexicon import Entry, Lexicon, build_lexicon, entries_of
from najimi.conversion.hashing import (
    EMPTY,
    LOAD,
    OVERFLOW,
    build_table,
    claim,
    frozen,
    look_up,
    string_keys,
)
from najimi.jit import kernel
from najimi.lm.arrayfile import Array


class DynamicLexicon:
    """Starts as another lexicon, whose arrays it shares until the first addition.

    A reading's words must lie together, so they are all written again at the end of the arrays,
    and the reading is pointed there. The arrays have room to spare, and double when it runs out.
    """

    def __init__(self, start: Lexicon) -> None:
        self._arrays = start
        self._words = len(start.words) - 1  # Also the index of the row that closes the last word.
        self._prefixes = int(np.count_nonzero(start.prefixes["key"] != EMPTY))

    @property
    def own_bytes(self) -> int:
        return sum(array.nbytes for array in self._arrays if array.flags.writeable)

    def view(self) -> Lexicon:
        """Valid until the next addition."""
        prefixes, words, entries, surfaces = self._arrays
        return Lexicon(*map(frozen, (prefixes, words[: self._words + 1], entries, surfaces)))

    def add(self, entries: Collection[Entry]) -> None:
        self.edit((), entries)

    def edit(self, removed: Collection[Entry], added: Collection[Entry]) -> None:
        """An entry is removed whatever its cost."""
        if not (removed or added):
            return
        view, gone = self.view(), {entry._replace(cost=0) for entry in removed}
        readings = {entry.reading for entry in (*removed, *added)} if self._words else set()
        known = (entry for reading in readings for entry in entries_of(view, reading))
        # Sorted, so that ties between homophones do not depend on the order of additions.
        entries = sorted({*(e for e in known if e._replace(cost=0) not in gone), *added})
        self._append(build_lexicon(entries))
        if emptied := list(readings.difference(entry.reading for entry in entries)):
            slots = look_up(self._arrays.prefixes, string_keys(emptied))
            self._arrays.prefixes["word"][slots[slots >= 0]] = -1

    def _append(self, more: Lexicon) -> None:
        prefixes, words, entries, surfaces = self._arrays
        entry, surface = (int(words[field][self._words]) for field in ("entry", "surface"))
        new_words = more.words.copy()
        new_words["entry"] += entry
        new_words["surface"] += surface
        new_prefixes = more.prefixes[more.prefixes["key"] != EMPTY]
        new_prefixes["word"][new_prefixes["word"] >= 0] += self._words
        self._arrays = Lexicon(
            self._with_prefixes(prefixes, new_prefixes),
            _written(words, self._words, new_words),
            _written(entries, entry, more.entries),
            _written(surfaces, surface, more.surfaces),
        )
        self._words += len(new_words) - 1

    def _with_prefixes(self, table: Array, rows: Array) -> Array:
        crowded = self._prefixes + len(rows) > LOAD * (len(table) - OVERFLOW)
        table = table if table.flags.writeable else _copy(table, len(table), len(table))
        while len(rows):
            if crowded:
                used = table[table["key"] != EMPTY]
                size = int(1.5 * (len(used) + len(rows)) / LOAD) + OVERFLOW
                table = build_table(table.dtype, used["key"], size, word=used["word"])
            done, claimed = _insert(table, rows)
            self._prefixes += claimed
            rows, crowded = rows[done:], True
        return table


def _written(array: Array, at: int, rows: Array) -> Array:
    end = at + len(rows)
    if end > len(array) or not array.flags.writeable:
        array = _copy(array, at, end + at // 2)
    array[at:end] = rows
    return array


def _copy(array: Array, used: int, size: int) -> Array:
    """As bytes: NumPy copies a structured array field by field, many times slower."""
    copy = np.zeros(size, array.dtype)
    copy[:used].view(np.uint8)[:] = array[:used].view(np.uint8)
    return copy


@kernel
def _insert(table: Array, rows: Array) -> tuple[int, int]:
    """Stop when the table's end fills up. Gives the rows done and the slots claimed."""
    claimed = 0
    for at in range(len(rows)):
        if table[-2].key != EMPTY:
            return at, claimed
        slot, is_new = claim(table, rows[at].key)
        if is_new or rows[at].word >= 0:
            table[slot] = rows[at]
        claimed += is_new
    return len(rows), claimed

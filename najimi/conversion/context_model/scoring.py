"""The kernel that sums up how well each word of a path fits among the others."""

import math
from typing import NamedTuple

import numba
import numpy as np

from najimi.conversion.context_model.vectors import (
    BAG,
    FIRST_NEIGHBOUR,
    NEIGHBOURS,
    OUTPUT,
    ROLES,
    WINDOWS,
    dot,
    neighbour,
)
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import EMPTY, MISSING, Key, find, home, join
from najimi.jit import Record, inlined, kernel, prefetch
from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import END, START, UNKNOWN

# Each is a sum over a path's words. `fit` is a word's logit; `misfit` is its log-sigmoid.
FEATURE_NAMES = (
    "content_fit",
    "content_misfit",
    "content_bag",
    "other_fit",
    "other_misfit",
    "words",
    "content_words",
    "unknown_words",
    "log_frequency",
)
FEATURES = np.dtype([(name, "f8") for name in FEATURE_NAMES])
# The neighbours' part of a word's fit, by a hash of the word and its neighbours.
NEAR = np.dtype([("key", "u8"), ("fit", "f4")])
KNOWN_SLOTS = 256
LONE_WORD = 3  # The places that it takes, with the sentence's start and end.
MAX_COST = 1 << 29  # Added to a path's other costs, it still fits 32 bits.


class ContextTables(NamedTuple):
    rows: Array  # A word's row, by its key.
    words: Array
    vectors: Array
    weights: Array  # One for each feature.


class Around(NamedTuple):
    """The keys of the words on each side of a stretch, in reading order."""

    before: Array
    after: Array


class Room(NamedTuple):
    """Scratch space for the longest path with its surroundings."""

    rows: Array
    counts: Array  # Of the content words before each place.
    sums: Array  # Of the bag vectors of the first so many content words.
    known: Array  # Of NEAR. Rival paths share most of their words, and so most of these.


@kernel
def measure(
    tables: ContextTables, around: Around, steps: Array, found: Array, room: Room, features: Array
) -> None:
    """Each path's features, and in the last row those of the words before it on their own.

    With one path and a row to spare for every word, those around it included, each gets its own.
    """
    for slot in range(KNOWN_SLOTS):
        room.known[slot].key = EMPTY
    _fetch(tables, steps)
    start = _place(tables, room.rows, 0, around.before)
    _accumulate(tables, room, 0, start)
    _measure(tables, room, start, features[-1:])
    first = 0
    for index in range(len(found)):
        end = start
        for step in steps[first : found[index].end]:
            room.rows[end] = _row(tables, step.key)
            end += 1
        end, first = _place(tables, room.rows, end, around.after), found[index].end
        _accumulate(tables, room, start, end)
        _measure(
            tables, room, end, features[index : index + 1] if len(found) > 1 else features[:-1]
        )


@kernel
def weigh(weights: Array, features: Array, costs: Array) -> None:
    """The cost of each row of features. NumPy's several calls would take longer than this one."""
    for at in range(len(costs)):
        score = 0.0
        for index in range(len(weights)):
            score += weights[index] * features[at, index]
        costs[at] = round(max(min(score * -COST_PER_NAT, MAX_COST), -MAX_COST))


@inlined
def _row(tables: ContextTables, key: Key) -> int:
    slot = find(tables.rows, key)
    return tables.rows[slot].row if slot != MISSING else UNKNOWN


@inlined
def _fetch(tables: ContextTables, steps: Array) -> None:
    """Ask for the words' rows, and then for their vectors, so that the waits for memory overlap."""
    for step in steps:
        prefetch(tables.rows, home(step.key, len(tables.rows)))
    for step in steps:
        row = _row(tables, step.key)
        prefetch(tables.words, row)
        for role in range(ROLES):
            prefetch(tables.vectors[row, role], 0)


@inlined
def _place(tables: ContextTables, rows: Array, start: int, keys: Array) -> int:
    for at in range(len(keys)):
        rows[start + at] = _row(tables, keys[at])
    return start + len(keys)


@inlined
def _accumulate(tables: ContextTables, room: Room, start: int, end: int) -> None:
    """Extend the running sums of the content words' bag vectors."""
    if not start:
        room.counts[0], room.sums[0] = 0, 0
    for at in range(start, end):
        word = tables.words[room.rows[at]]
        count, vector = room.counts[at], tables.vectors[room.rows[at], BAG]
        room.counts[at + 1] = count + word.is_content
        if word.is_content:
            before, after, scale = room.sums[count], room.sums[count + 1], word.scales[BAG]
            for k in range(len(after)):
                after[k] = before[k] + scale * np.float32(vector[k])


@inlined
def _measure(tables: ContextTables, room: Room, length: int, features: Array) -> None:
    rows = room.rows[:length]
    is_alone = length == LONE_WORD and rows[0] == START and rows[-1] == END
    if is_alone and tables.words[rows[1]].is_content:
        return  # It has no context to fit. Judged as a whole sentence, it would lose to small talk.
    for at in range(length):
        if rows[at] in (START, END):
            continue
        word, output = tables.words[rows[at]], tables.vectors[rows[at], OUTPUT]
        bag = word.scales[OUTPUT] * _bag_fit(output, room.sums, room.counts[: length + 1], at)
        sums = features[min(at, len(features) - 1)]
        _count(sums, word, _near(tables, room.known, rows, at) + bag + word.bias, bag)
        sums.unknown_words += rows[at] == UNKNOWN


@numba.njit(fastmath={"reassoc", "contract"}, forceinline=True, _nrt=False)  # type: ignore[untyped-decorator]
def _bag_fit(output: Array, sums: Array, counts: Array, at: int) -> float:
    """The product with the bag of both windows, each of which leaves out the word itself."""
    near, far, last = *WINDOWS, len(counts) - 1
    a, b = counts[max(at - near, 0)], counts[min(at + near + 1, last)]
    c, d = counts[max(at - far, 0)], counts[min(at + far + 1, last)]
    own, past = counts[at], counts[at + 1]
    total = np.float32(0)
    for k in range(len(output)):
        windows = sums[b, k] - sums[a, k] + sums[d, k] - sums[c, k]
        total += np.float32(output[k]) * (windows - np.float32(2) * (sums[past, k] - sums[own, k]))
    return total / math.sqrt(2 + b - a + d - c - 2 * (past - own))  # type: ignore[return-value]


@inlined
def _near(tables: ContextTables, known: Array, rows: Array, at: int) -> float:
    key = np.uint64(rows[at])
    for index in range(len(NEIGHBOURS)):
        key = join(key, np.uint64(neighbour(rows, at, index)))
    slot = known[key % np.uint64(KNOWN_SLOTS)]
    if slot.key != key:
        output, total = tables.vectors[rows[at], OUTPUT], 0.0
        for index in range(len(NEIGHBOURS)):
            row, role = neighbour(rows, at, index), FIRST_NEIGHBOUR + index
            total += tables.words[row].scales[role] * dot(output, tables.vectors[row, role])
        slot.key, slot.fit = key, total * tables.words[rows[at]].scales[OUTPUT]
    fit: float = slot.fit
    return fit


@inlined
def _count(features: Record, word: Record, fit: float, bag: float) -> None:
    misfit = min(fit, 0) - math.log(np.float32(1) + math.exp(np.float32(-abs(fit))))
    features.words += 1
    features.log_frequency += word.log_frequency
    if word.is_content:
        features.content_words += 1
        features.content_fit += fit
        features.content_misfit += misfit
        features.content_bag += bag
    else:
        features.other_fit += fit
        features.other_misfit += misfit

"""How each candidate's features differ from those of the first in its list.

A feature is two keys: NO_WORD and a word, two words, or two connection classes counted from 1.
"""

import numpy as np

from najimi.conversion.dictionary.lexicon import CLASSES
from najimi.conversion.hashing import Key, frozen
from najimi.conversion.model import DICTIONARY_CLASSES
from najimi.conversion.search.costs import Edges
from najimi.conversion.search.decoder import Paths, copy_records
from najimi.conversion.token_names import TokenNames
from najimi.conversion.weights import NO_WORD, PAIR, WORD
from najimi.jit import Record, inlined, kernel
from najimi.lm.arrayfile import Array

# One occurrence of a feature that a candidate has (+1) or lacks (-1).
DIFFERENCE = np.dtype([("first", "u8"), ("second", "u8"), ("candidate", "i2"), ("sign", "i1")])
PAST_THE_END = 1 << 30


def differences(paths: Paths, edges: Edges, classes: bool = False) -> Array:
    ends = paths.found["end"].astype(np.int64)
    out = np.empty(3 * (len(paths.steps) + len(ends) * (ends[0] + 2)), DIFFERENCE)
    return copy_records(out[: _differ(frozen(paths.steps), ends, edges, classes, out)])


def name_of(first: int, second: int, tokens: TokenNames) -> tuple[str, str]:
    """The kind and the name under which a feature's weight is stored."""
    if first == NO_WORD:
        return WORD, tokens[second]
    if first <= CLASSES:
        return DICTIONARY_CLASSES, f"{first - 1} {second - 1}"
    return PAIR, f"{tokens[first]} {tokens[second]}"


@kernel
def _differ(steps: Array, ends: Array, edges: Edges, classes: bool, out: Array) -> int:
    """Walk each candidate beside the first, in reading order."""
    count = 0
    for candidate in range(1, len(ends)):
        i, j, before_i, before_j = 0, ends[candidate - 1], edges.lead[-1], edges.lead[-1]
        while i <= ends[0]:
            at_i, step_i = (
                (steps[i].start, steps[i]) if i < ends[0] else (PAST_THE_END, edges.tail[0])
            )
            at_j, step_j = (
                (steps[j].start, steps[j]) if j < ends[candidate] else (PAST_THE_END, edges.tail[0])
            )
            shared = _shared((before_i, step_i), (before_j, step_j), at_i == at_j, classes)
            if at_i <= at_j:
                count = _note(out, count, (candidate, -1), (before_i, step_i), shared)
                i, before_i = i + 1, step_i
            if at_j <= at_i:
                count = _note(out, count, (candidate, 1), (before_j, step_j), shared)
                j, before_j = j + 1, step_j
    return count


@inlined
def _shared(
    one: tuple[Record, Record], other: tuple[Record, Record], together: bool, classes: bool
) -> tuple[bool, bool, bool]:
    """Whether the word, the word pair and the class pair cancel out."""
    word = together and one[1].key == other[1].key
    connection = together and one[0].right == other[0].right and one[1].left == other[1].left
    return word, word and one[0].key == other[0].key, connection or not classes


@inlined
def _note(
    out: Array,
    count: int,
    cell: tuple[int, int],
    steps: tuple[Record, Record],
    shared: tuple[bool, bool, bool],
) -> int:
    before, step = steps
    firsts: tuple[Key, ...] = NO_WORD, before.key, np.uint64(before.right + 1)
    seconds: tuple[Key, ...] = step.key, step.key, np.uint64(step.left + 1)
    for kind in range(3):
        if not shared[kind]:
            noted, count = out[count], count + 1
            noted.first, noted.second = firsts[kind], seconds[kind]
            noted.candidate, noted.sign = cell
    return count

"""Many updates as arrays, so that kernels can replay a long log in one pass."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from najimi.adaptation.online.update import END, Update
from najimi.conversion.tables.hashing import frozen, string_keys
from najimi.conversion.tokens import spell
from najimi.lm.arrayfile import Array

# A span is a run of places. Its first and last tokens are only neighbours.
_SPAN = [("start", "i4"), ("end", "i4")]
CHOICE = np.dtype([*_SPAN, ("rivalries_end", "i4")])
RIVALRY = np.dtype([*_SPAN, ("rival_start", "i4"), ("rival_end", "i4"), ("gap", "f8")])


class Batch(NamedTuple):
    """Each choice's span is followed by those of its rivals."""

    updates: Sequence[Update]
    tokens: list[str]  # Distinct.
    keys: Array  # Of the tokens.
    places: Array  # Indexes into the tokens.
    is_new: Array  # By place: whether its choice added that word to the dictionary.
    choices: Array
    rivalries: Array


def batch_of(updates: Sequence[Update]) -> Batch:
    """
    >>> from najimi.adaptation.online.update import Rivalry
    >>> rain = Update("あめ", "雨", ["<s>"], ["雨/あめ"], [], [Rivalry(0, 1, ["飴/あめ"], 0.5)])
    >>> batch = batch_of([rain])
    >>> batch.tokens, batch.places.tolist(), batch.rivalries.tolist()
    (['<s>', '雨/あめ', '</s>', '飴/あめ'], [0, 1, 2, 0, 3, 2], [(0, 3, 3, 6, 0.5)])
    """
    spans: list[str] = []
    choices, rivalries, new_places = [], [], []
    for update in updates:
        at, chosen = len(spans), [update.lead[-1], *update.tokens, END]
        spans += chosen
        for start, end, rival, gap in update.rivalries:
            rival_start = len(spans)
            spans += chosen[start], *rival, chosen[end + 1]
            rivalries.append((at + start, at + end + 2, rival_start, len(spans), gap))
        choices.append((at, at + len(chosen), len(rivalries)))
        if new := {spell(entry.word) for entry in update.new_words}:
            new_places += [place for place, token in enumerate(chosen, at) if token in new]
    numbers: dict[str, int] = defaultdict(count().__next__)
    places = np.fromiter(map(numbers.__getitem__, spans), np.int32, len(spans))
    is_new, tokens = np.zeros(len(spans), bool), list(numbers)
    is_new[new_places] = True
    arrays = places, is_new, np.array(choices, CHOICE), np.array(rivalries, RIVALRY)
    return Batch(updates, tokens, *map(frozen, (string_keys(tokens), *arrays)))

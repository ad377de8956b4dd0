"""Many updates as arrays, so that kernels can replay a long log in one pass."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from najimi.adaptation.online.update import END, Span, Update
from najimi.conversion.dictionary.lexicon import Entry
from najimi.conversion.hashing import frozen, string_keys
from najimi.conversion.tokens import spell, word_of
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Word

# A span is a run of places. Its first and last tokens are only neighbours.
_SPAN = [("start", "i4"), ("end", "i4")]
CHOICE = np.dtype([*_SPAN, ("rivalries_end", "i4"), ("is_unclassed", "?")])
RIVALRY = np.dtype([*_SPAN, ("rival_start", "i4"), ("rival_end", "i4"), ("gap", "f8")])

Lead = tuple[str, ...]


class Batch(NamedTuple):
    """The places hold each choice's span, and then each rival's."""

    written: list[tuple[str, str, Lead]]  # Each choice's reading, text and lead.
    new_words: set[Entry]
    picked: dict[int, list[Span]]  # By choice, for those that are known to be picks.
    dictionary_words: dict[int, Sequence[Word]]  # By choice.
    tokens: list[str]  # Distinct.
    keys: Array  # Of the tokens.
    places: Array  # Indexes into the tokens.
    is_new: Array  # By place: whether its choice added that word to the dictionary.
    choices: Array
    rivalries: Array

    def words_of(self, choice: int) -> list[Word]:
        start, end, *_ = self.choices.item(choice)
        return [word_of(self.tokens[at]) for at in self.places[start + 1 : end - 1].tolist()]


class BatchBuilder:
    """Keeps numbers, not the updates: their many small objects would keep Python's collector busy.

    >>> from najimi.adaptation.online.update import Rivalry
    >>> builder = BatchBuilder()
    >>> candy = Rivalry(0, 1, ["飴/あめ"], 0.5)
    >>> builder.add(Update("あめ", "雨", ["<s>"], ["雨/あめ"], [], [candy]))
    >>> batch = builder.build()
    >>> batch.tokens, batch.places.tolist(), batch.rivalries.tolist()
    (['<s>', '雨/あめ', '</s>', '飴/あめ'], [0, 1, 2, 0, 3, 2], [(0, 3, 3, 6, 0.5)])
    """

    def __init__(self) -> None:
        self._numbers: dict[str, int] = defaultdict(count().__next__)
        self._written: list[tuple[str, str, Lead]] = []
        self._choices: list[tuple[int, int, int, bool]] = []
        self._picked: dict[int, list[Span]] = {}
        self._dictionary_words: dict[int, Sequence[Word]] = {}
        self._new_words: set[Entry] = set()
        self._new_places: list[int] = []
        self._chosen: list[int] = []
        self._rivals: list[int] = []
        self._rival_sizes: list[int] = []
        self._starts: list[int] = []
        self._ends: list[int] = []
        self._gaps: list[float] = []

    def __len__(self) -> int:
        return len(self._written)

    def add(self, update: Update) -> None:
        number, at = self._numbers.__getitem__, len(self._chosen)
        if update.picked:
            self._picked[len(self)] = list(update.picked)
        if update.dictionary_words:
            self._dictionary_words[len(self)] = update.dictionary_words
        self._written.append((update.reading, update.text, tuple(update.lead)))
        self._chosen += map(number, [update.lead[-1], *update.tokens, END])
        if update.rivalries:
            starts, ends, rivals, gaps = zip(*update.rivalries, strict=True)
            self._starts += starts
            self._ends += ends
            self._gaps += gaps
            self._rivals += map(number, chain.from_iterable(rivals))
            self._rival_sizes += map(len, rivals)
        self._choices.append((at, len(self._chosen), len(self._gaps), update.picked is None))
        if update.new_words:
            self._new_words.update(update.new_words)
            new = {spell(entry.word) for entry in update.new_words}
            self._new_places += [n for n, token in enumerate(update.tokens, at + 1) if token in new]

    def build(self) -> Batch:
        choices, sizes = np.array(self._choices, CHOICE), np.array(self._rival_sizes, np.int32)
        rivalries = self._rivalries(choices, sizes)
        places = np.empty(len(self._chosen) + (sizes + 2).sum(), np.int32)
        places[: len(self._chosen)] = self._chosen
        places[insides(rivalries["rival_start"], rivalries["rival_end"])] = self._rivals
        places[rivalries["rival_start"]] = places[rivalries["start"]]
        places[rivalries["rival_end"] - 1] = places[rivalries["end"] - 1]
        is_new, tokens = np.zeros(len(places), bool), list(self._numbers)
        is_new[self._new_places] = True
        arrays = map(frozen, (string_keys(tokens), places, is_new, choices, rivalries))
        known = self._written, self._new_words, self._picked, self._dictionary_words
        return Batch(*known, tokens, *arrays)

    def _rivalries(self, choices: Array, sizes: Array) -> Array:
        rivalries = np.zeros(len(sizes), RIVALRY)
        offsets = np.repeat(choices["start"], np.diff(choices["rivalries_end"], prepend=0))
        rivalries["start"], rivalries["end"] = offsets + self._starts, offsets + self._ends + 2
        rivalries["rival_end"] = len(self._chosen) + (sizes + 2).cumsum()
        rivalries["rival_start"], rivalries["gap"] = rivalries["rival_end"] - sizes - 2, self._gaps
        return rivalries


def insides(starts: Array, ends: Array) -> Array:
    """The places of these spans, without their neighbours."""
    sizes = ends - starts - 2
    places: Array = np.arange(sizes.sum()) + np.repeat(starts + 1 + sizes - sizes.cumsum(), sizes)
    return places

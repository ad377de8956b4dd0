"""Turns events into what each of the grammar's five distributions observes."""

import sys
from collections.abc import Sequence

import numpy as np

from najimi.grammar.events import (
    CHILD,
    CHILD_HEAD,
    GRANDPARENT,
    HEAD,
    LABEL,
    NONE,
    PARENT,
    RESERVED,
    SECOND_SIBLING,
    SIBLING,
    SIBLING_HEAD,
    UNCLE,
    Events,
    Floats,
    Rows,
)
from najimi.grammar.smoothing import Indices, Observations
from najimi.grammar.word_classes import WordClasses

# What each step is conditioned on. Smoothing drops the last feature first. A saved grammar has a
# weight for each feature, so a change here needs a new version of the file's format.
FEATURES = {
    "first_child": (LABEL, HEAD, PARENT, UNCLE, GRANDPARENT),
    "next_child": (LABEL, SIBLING, PARENT, SECOND_SIBLING, SIBLING_HEAD, HEAD, GRANDPARENT, UNCLE),
    "head": (CHILD, LABEL, SIBLING, SIBLING_HEAD, SECOND_SIBLING, PARENT, HEAD),
}
CHARACTERS = sys.maxunicode + 2  # And the end of a word.
MAX_SPELLED = 12  # Characters at a word's end. The product of many more could underflow.


class Vocabulary:
    """Numbers for the symbols, words and word classes of a grammar's samples."""

    def __init__(self, samples: Sequence[Events]) -> None:
        symbols = {symbol for events in samples for symbol in events.symbols} - set(RESERVED)
        self.symbols = [*RESERVED, *sorted(symbols)]
        self.is_tag = np.array([is_tag for _, is_tag in self.symbols])
        self.classes = WordClasses(samples)
        self._symbol_ids = {symbol: index for index, symbol in enumerate(self.symbols)}
        words = dict.fromkeys(word for events in samples for word in events.words)
        self._word_ids = {word: index for index, word in enumerate(words)}

    def encode(self, events: Events) -> Rows:
        """The events with these numbers, and with classes for words."""
        unknown = len(self.symbols)
        symbols = np.array([self._symbol_ids.get(s, unknown) for s in events.symbols], np.int32)
        return events.renumbered(symbols, self.classes.of(events.words))

    def observe(self, events: Events) -> tuple[dict[str, Observations], Indices]:
        """By distribution. Then, for each observation of `spelling`, its observation of `word`."""
        rows = self.encode(events)
        first = (rows[:, SIBLING] == NONE) & (rows[:, HEAD] != NONE)  # It shares its parent's head.
        steps = {
            "first_child": (first, CHILD),
            "next_child": (~first, CHILD),
            "head": (~first & (rows[:, CHILD] != NONE), CHILD_HEAD),
        }
        observed = {
            name: Observations(rows[at][:, FEATURES[name]], rows[at, outcome], events.counts[at])
            for name, (at, outcome) in steps.items()
        }
        tagged, size = events.tagged(), len(events.words)
        keys = rows[tagged, CHILD].astype(np.int64) * size + events.rows[tagged, CHILD_HEAD]
        pairs, pair = np.unique(keys, return_inverse=True)
        counts = np.bincount(pair, events.counts[tagged]).astype(np.float64)
        lexical, owners = self.observe_words(events.words, pairs % size, pairs // size, counts)
        return observed | lexical, owners

    def observe_words(
        self, words: Sequence[str], which: Indices, tags: Indices, counts: Floats
    ) -> tuple[dict[str, Observations], Indices]:
        """The same for `words[which]` under `tags`.

        A word is spelled from its end, where most languages inflect, and its class stands for the
        character before the first. Each word is spelled once, however common: new words look like
        rare ones.
        """
        classes = self.classes.of(words)
        ids = np.array([self._word_ids.get(word, len(self._word_ids)) for word in words])
        context = classes[which] * (len(self.symbols) + 1) + tags
        spellings = [[*map(ord, word[::-1][:MAX_SPELLED]), CHARACTERS - 1] for word in words]
        sizes = np.array(list(map(len, spellings)))
        characters, starts = np.concatenate(spellings), np.cumsum(sizes) - sizes
        before = np.roll(characters, 1)
        before[starts] = CHARACTERS + classes
        lengths = sizes[which]
        owners = np.repeat(np.arange(len(which)), lengths)
        at = np.arange(len(owners)) + (starts[which] - np.cumsum(lengths) + lengths)[owners]
        features = np.column_stack([np.zeros_like(at), tags[owners], before[at]])
        return {
            "word": Observations(context[:, None], ids[which], counts),
            "spelling": Observations(features, characters[at], np.minimum(counts, 1)[owners]),
        }, owners

"""What rules see of a word: a common word is itself, and any other is its shape."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from najimi.grammar.events import CHILD_HEAD, NONE, Events, Rows

OTHER = 1  # The class of a word whose very script is rare.
MIN_COUNT = 20
MIN_SHARE = 0.0005  # Of a sample's words.


class WordClasses:
    """A class that is common in any one sample is kept, so a small domain has its own."""

    def __init__(self, samples: Iterable[Events]) -> None:
        names = sorted({name for events in samples for name in _common_names(events)})
        self._ids = {name: index for index, name in enumerate(names, OTHER + 1)}

    def __len__(self) -> int:
        return len(self._ids) + OTHER + 1

    def of(self, words: Sequence[str]) -> Rows:
        return np.array([self._class(word) if word else NONE for word in words], np.int32)

    def _class(self, word: str) -> int:
        return next((self._ids[name] for name in _names(word) if name in self._ids), OTHER)


def _names(word: str) -> tuple[str, str, str]:
    """From the finest to the coarsest. Only the shapes hold a space, which no word does."""
    kind = _kind(word[-1]) + " capital" * word[0].isupper()
    return word, f"{kind} {word[-1]}", f"{kind} "


def _kind(character: str) -> str:
    """A letter's script, such as CJK or LATIN, or else the Unicode category."""
    if not character.isalpha():
        return unicodedata.category(character)
    return unicodedata.name(character, "").replace("-", " ").partition(" ")[0]


def _common_names(events: Events) -> Iterable[str]:
    tagged = events.tagged()
    counts = np.bincount(events.rows[tagged, CHILD_HEAD], events.counts[tagged], len(events.words))
    least = max(MIN_COUNT, MIN_SHARE * counts.sum())
    left = [(_names(word), n) for word, n in zip(events.words, counts.tolist(), strict=True) if n]
    for level in range(3):
        totals: Counter[str] = Counter()
        for names, count in left:
            totals[names[level]] += count
        yield from (name for name, total in totals.items() if total >= least)
        left = [(names, count) for names, count in left if totals[names[level]] < least]

"""The words that a user chose over those offered: for each reading, the latest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import compress

import numpy as np

from najimi.adaptation.online.batch import Batch
from najimi.adaptation.online.reading_index import ReadingIndex
from najimi.adaptation.online.update import PUNCTUATION, Span
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Word

MAX_PARTNER_DISTANCE = 3  # Words. The nearest converted word within this makes a phrase with it.
MAX_OTHER_WORDS = 1  # Converted ones, in a short input.
HONORIFICS = frozenset(["さん", "さま", "くん", "ちゃん", "どの", "せんせい"])  # As they are read.


class Setting(IntEnum):
    """What a word was picked in. The less there was around it, the more it says of the word."""

    SENTENCE = 0
    PHRASE = 1
    ALONE = 2


@dataclass(slots=True)
class Pick:
    word: Word
    time: int  # The number of the choice.
    setting: Setting
    is_titled: bool  # Whether an honorific followed.
    upheld_by: int | None  # How many unclassed choices it has been held against; None if it fell.


class Picks:
    """One thread may learn while others read."""

    def __init__(self) -> None:
        self._index: ReadingIndex[Pick] = ReadingIndex()
        self._unclassed: list[tuple[str, str]] = []
        self._time = 0

    def __len__(self) -> int:
        return len(self._index.values)

    def may_be_within(self, reading: str) -> bool:
        return any(self._index.within(reading))

    def within(self, reading: str) -> list[tuple[int, int, Pick]]:
        """The latest first and, of one choice's, a phrase before its word."""
        found = [match for match in self._index.within(reading) if self._stands(match[2])]
        return sorted(found, key=lambda match: (-match[2].time, match[0] - match[1]))

    def learn(self, batch: Batch, picked: dict[int, list[Span]]) -> None:
        is_unclassed = batch.choices["is_unclassed"]
        seen = (len(self._unclassed) + is_unclassed.cumsum()).tolist()
        self._unclassed += [each[:2] for each in compress(batch.written, is_unclassed.tolist())]
        for number, spans in sorted(picked.items()):
            words, time = batch.words_of(number), self._time + number
            for word, setting, is_titled in _picks_among(words, spans):
                self._index.put(word.reading, Pick(word, time, setting, is_titled, seen[number]))
        self._time += len(batch.written)

    def _stands(self, pick: Pick) -> bool:
        """A later choice that spells it otherwise, and does not say what was offered, may have
        been made against it. Most picks are never typed again, so this waits until one is."""
        checked, count = pick.upheld_by, len(self._unclassed)
        if checked is not None and checked < count:
            (reading, surface), later = pick.word, self._unclassed[checked:count]
            has_fallen = any(surface not in text for typed, text in later if reading in typed)
            checked = pick.upheld_by = None if has_fallen else count
        return checked is not None


def picked_spans(batch: Batch, leads: Array) -> dict[int, list[Span]]:
    """By choice. One that does not say what was offered has picked wherever a rival was ahead."""
    picked = defaultdict(list, batch.picked)
    lost = np.flatnonzero(leads < 0)
    lost = lost[np.argsort(leads[lost], kind="stable")]
    numbers = np.searchsorted(batch.choices["rivalries_end"], lost, side="right")
    offsets = batch.choices["start"][numbers]
    starts, ends = (
        batch.rivalries["start"][lost] - offsets,
        batch.rivalries["end"][lost] - offsets - 2,
    )
    for number, start, end in zip(numbers.tolist(), starts.tolist(), ends.tolist(), strict=True):
        if all(last <= start or end <= first for first, last in picked[number]):
            picked[number].append((start, end))
    return picked


def joined_words(words: Sequence[Word]) -> Word | None:
    """None if one is a class, such as a number, which has no reading of its own."""
    if not words or not all(word.reading for word in words):
        return None
    return Word.joined(words)


def _picks_among(
    words: Sequence[Word], spans: Sequence[Span]
) -> Iterator[tuple[Word, Setting, bool]]:
    """Each with whether an honorific followed."""
    for start, end in spans:
        setting = _setting([*words[:start], *words[end:]])
        if end - start > 1 and words[end - 1].reading in HONORIFICS:
            yield from ((w, setting, True) for w in filter(None, [joined_words(words[start:end])]))
            end -= 1
        if word := joined_words(words[start:end]):
            yield word, setting, end < len(words) and words[end].reading in HONORIFICS
            yield from ((phrase, setting, False) for phrase in _phrases(words, start, end))


def _setting(others: Sequence[Word]) -> Setting:
    if not others:
        return Setting.ALONE
    converted = sum(word.reading != word.surface for word in others)
    return Setting.PHRASE if converted <= MAX_OTHER_WORDS else Setting.SENTENCE


def _phrases(words: Sequence[Word], start: int, end: int) -> Iterator[Word]:
    """The pick with its partner on each side, which is then no evidence against it."""
    if before := _reach(words[:start][::-1]):
        yield from filter(None, [joined_words(words[start - before : end])])
    if after := _reach(words[end:]):
        yield from filter(None, [joined_words(words[start : end + after])])


def _reach(words: Sequence[Word]) -> int:
    """How many of these words lead up to the first converted one; 0 if none is near."""
    for count, word in enumerate(words[:MAX_PARTNER_DISTANCE], 1):
        if word.surface in PUNCTUATION:
            break
        if word.surface != word.reading:
            return count
    return 0

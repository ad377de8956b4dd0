"""The conversions that a team has fixed. They outrank what a user has merely accepted."""

import re
import weakref
from collections.abc import Iterable, Iterator

from najimi.adaptation.online.reading_index import ReadingIndex
from najimi.conversion.candidate import Candidate
from najimi.conversion.corrections import Correction
from najimi.conversion.differences import differences, part, replaced
from najimi.conversion.model import Model

_CONTENT = re.compile("[^ぁ-ゖ\\W]+")


class Pins:
    """Immutable."""

    def __init__(self, pins: Iterable[Correction] = ()) -> None:
        self._texts: ReadingIndex[set[str]] = ReadingIndex()
        self._contents: set[tuple[str, ...]] = set()
        for pin in pins:
            reading, _ = pin.input
            self._texts.put(reading, {pin.text, *self._texts.values.get(reading, ())})
            self._contents.add(tuple(_CONTENT.findall(pin.text)))

    def within(self, reading: str) -> Iterator[tuple[int, int, set[str]]]:
        return self._texts.within(reading)

    def prefer(self, text: str, other: str) -> bool:
        """Whether only `text` has all of some pin's content words, whatever lies between them."""
        return any(
            all(word in text for word in words) and not all(word in other for word in words)
            for words in self._contents
        )


_OF_MODELS: weakref.WeakKeyDictionary[Model, Pins] = weakref.WeakKeyDictionary()


def corrections_of(model: Model) -> Pins:
    if (pins := _OF_MODELS.get(model)) is None:
        pins = _OF_MODELS[model] = Pins(model.corrections)
    return pins


def with_pins(
    best: Candidate, unlearned: Candidate, pins: Iterable[tuple[int, int, set[str]]]
) -> Candidate:
    """Wherever the version keeps a pin, its words replace the user's. Not scored."""
    kept = [(a, z) for a, z, texts in pins if any(text in unlearned.text for text in texts)]
    offsets = unlearned.offsets
    for own, pinned in reversed(list(differences(best, unlearned))):
        if any(a < offsets[pinned.stop] and offsets[pinned.start] < z for a, z in kept):
            best = replaced(best, own, part(unlearned, pinned))
    return best

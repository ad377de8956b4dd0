"""Conversions that a version was made to get right, and its style, as it stores them."""

import json
from collections.abc import Mapping, Sequence
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from najimi.conversion.dictionary.lexicon import CLASSES, Entry
from najimi.lm.arrayfile import Array, ArrayFile, Format, damaged
from najimi.text.kana import normalise_reading
from najimi.text.sentence import Word
from najimi.text.style import Style

FORMAT = Format("rules", 2)  # Version 2 added the style. A file has the lowest that holds it.


class Correction(NamedTuple):
    """`text` is to be the first candidate for `reading`, after `context`."""

    reading: str
    text: str
    context: str = ""

    @property
    def input(self) -> tuple[str, str]:
        """Two corrections with the same input cannot differ."""
        return normalise_reading(self.reading), self.context

    def __str__(self) -> str:
        return f"{self.reading} → {self.text}" + (
            f" (after {self.context})" if self.context else ""
        )


class Stem(NamedTuple):
    """Words as they are written or, if it `inflects`, what each form of one begins with."""

    reading: str
    surface: str
    inflects: bool = False


class Collocation(NamedTuple):
    """Two content words that are written so when only particles and endings lie between them.

    `link` is what lay between the stems in the correction, and `gap` is how far its text was
    behind. With no `first`, the second is written so wherever it is about as close a call.
    """

    first: Stem | None
    link: str
    second: Stem
    gap: float


class Rule(NamedTuple):
    """A correction, and what it teaches about other input.

    promoted     the words that it puts in the place of others
    new_words    those that no lexicon had
    any_context  whether its own reading gives its text after any context, or only after its own
    """

    correction: Correction
    collocations: tuple[Collocation, ...] = ()
    promoted: tuple[Word, ...] = ()
    new_words: tuple[Entry, ...] = ()
    any_context: bool = False


def rules_file(rules: Sequence[Rule], style: Style | None = None) -> ArrayFile:
    if style is None:
        return ArrayFile(FORMAT._replace(version=1), {}, {"rules": pack(rules)})
    return ArrayFile(FORMAT, {}, {"rules": pack(rules), "style": pack(style.as_json())})


def style_among(arrays: Mapping[str, Array], name: str) -> Style | None:
    try:
        return Style.of(json.loads(arrays["style"].tobytes())) if "style" in arrays else None
    except (ValueError, RecursionError) as error:
        raise damaged(name, "its style is malformed") from error


def rules_among(arrays: Mapping[str, Array], name: str) -> tuple[Rule, ...]:
    """The rules in a file of rules, or of a model's parameters. Every value is checked."""
    try:
        return tuple(map(_rule, json.loads(arrays["rules"].tobytes()))) if "rules" in arrays else ()
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise damaged(name, f"a correction is malformed ({error})") from error


def pack(rows: Sequence[Correction] | Sequence[Rule] | Mapping[str, Any]) -> Array:
    return np.frombuffer(json.dumps(rows, ensure_ascii=False).encode(), np.uint8)


def unpack_corrections(packed: Array) -> tuple[Correction, ...]:
    return tuple(map(_correction, json.loads(packed.tobytes())))


def _rule(row: Any) -> Rule:
    correction, collocations, promoted, new_words, any_context = row
    words = tuple(Word(*map(_text, word)) for word in promoted)
    entries = tuple(map(_entry, new_words))
    found = tuple(map(_collocation, collocations))
    return Rule(_correction(correction), found, words, entries, bool(any_context))


def _correction(row: Any) -> Correction:
    reading, text, context = row
    return Correction(_text(reading), _text(text), _text(context, may_be_empty=True))


def _collocation(row: Any) -> Collocation:
    first, link, second, gap = row
    if not isfinite(gap):
        raise ValueError("a gap is not a number")
    return Collocation(first and _stem(first), _text(link, may_be_empty=True), _stem(second), gap)


def _stem(row: Any) -> Stem:
    reading, surface, inflects = row
    return Stem(_text(reading), _text(surface), bool(inflects))


def _entry(row: Any) -> Entry:
    reading, surface, *numbers = row
    left, right, cost = map(int, numbers)
    if not (0 <= min(left, right) <= max(left, right) < CLASSES and abs(cost) < 2**15):
        raise ValueError("a word's class or cost is out of range")
    return Entry(_text(reading), _text(surface), left, right, cost)


def _text(value: object, may_be_empty: bool = False) -> str:
    if not isinstance(value, str) or not (value.encode() or may_be_empty):
        raise ValueError("a part is not text")
    return value

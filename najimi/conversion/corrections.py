"""Conversions that a version was made to get right, as it stores them."""

import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from najimi.lm.arrayfile import Array
from najimi.text.kana import normalise_reading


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


def pack_corrections(corrections: Sequence[Correction]) -> Array:
    return np.frombuffer(json.dumps(corrections, ensure_ascii=False).encode(), np.uint8)


def unpack_corrections(packed: Array) -> tuple[Correction, ...]:
    corrections = tuple(map(Correction._make, json.loads(packed.tobytes())))
    if not all(isinstance(field, str) for correction in corrections for field in correction):
        raise ValueError("a correction is not text")
    return corrections

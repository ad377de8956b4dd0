"""In-domain text beside the parent's trigram, ready to be combined at any weight."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from najimi.lm.arrayfile import Array
from najimi.lm.kneser_ney import Counts, estimate_stream
from najimi.lm.mixing import aligned
from najimi.lm.ngrams import LEVELS
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import Tokens


class Sample:
    """`background` and `domain` list the same n-grams: those of either."""

    def __init__(self, parent: Trigram, sentences: Sequence[Tokens]) -> None:
        vocabulary = parent.vocabulary.extended(sentences)
        self.parent = parent
        self._stream = vocabulary.encode(sentences)
        self.background, self.domain = aligned(parent, estimate_stream(self._stream, vocabulary))

    @cached_property
    def counts(self) -> list[Array]:
        """How often the text has each of the listed n-grams, by level."""
        own, keys = Counts.of(self._stream, len(self.domain.vocabulary)), self.domain.ngrams.keys
        counts = [np.zeros(len(keys[level]), np.float32) for level in LEVELS]
        for level in LEVELS:
            counts[level][np.searchsorted(keys[level], own.ngrams.keys[level])] = own.raw[level]
        return counts

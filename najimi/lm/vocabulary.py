"""Tokens and their ids."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, count, repeat

import numpy as np

from najimi.errors import InputError
from najimi.lm.arrayfile import Array, pack_lines, unpack_lines

UNKNOWN, START, END = 0, 1, 2
RESERVED = ("<unk>", "<s>", "</s>")
ID_BITS = 21  # Three ids fit one int64.
MAX_TOKENS = 1 << ID_BITS

Tokens = Sequence[str]


class Vocabulary:
    """The reserved tokens, then the rest. It only ever grows, so a child keeps its parent's ids.

    The strings stay packed until someone asks for them: converting never does.
    """

    def __init__(self, packed: Array) -> None:
        self.packed = packed
        self._size = int(np.count_nonzero(packed == ord("\n")))

    @classmethod
    def of(cls, tokens: Iterable[str] = ()) -> "Vocabulary":
        """Number the distinct tokens in order of first appearance."""
        distinct = list(dict.fromkeys(chain(RESERVED, tokens)))
        if len(distinct) > MAX_TOKENS:
            raise InputError(
                f"The text has {len(distinct):,} distinct words, and a model holds at most "
                f"{MAX_TOKENS:,}. Replace the rarest with <unk>, or use less text.",
                "corpus_too_large",
            )
        vocabulary = cls(pack_lines(distinct))
        if len(vocabulary) != len(distinct):
            raise InputError("A word contains a line feed. Put each sentence on its own line.")
        vocabulary.tokens = distinct
        return vocabulary

    def __len__(self) -> int:
        return self._size

    @cached_property
    def tokens(self) -> list[str]:
        return unpack_lines(self.packed)

    @cached_property
    def ids(self) -> dict[str, int]:
        return dict(zip(self.tokens, count()))

    def ids_of(self, tokens: Sequence[str]) -> Array:
        return np.fromiter(map(self.ids.get, tokens, repeat(UNKNOWN)), np.int64, len(tokens))

    def extended(self, sentences: Iterable[Tokens]) -> "Vocabulary":
        known = self.ids
        new = [t for t in dict.fromkeys(chain.from_iterable(sentences)) if t not in known]
        return Vocabulary.of(chain(self.tokens, new)) if new else self

    def encode(self, sentences: Sequence[Tokens]) -> Array:
        """One stream of ids, with each sentence between START and END."""
        ids = map(self.ids.get, chain.from_iterable(sentences), repeat(UNKNOWN))
        lengths = np.fromiter(map(len, sentences), np.int64, len(sentences))
        return framed(np.fromiter(ids, np.int32, int(lengths.sum())), lengths)


def numbered(sentences: Iterable[Tokens]) -> tuple[Array, Vocabulary]:
    """The sentences' stream of ids and their vocabulary, in one pass that keeps no strings."""
    ids = defaultdict(count(len(RESERVED)).__next__, zip(RESERVED, count()))
    lengths: list[int] = []

    def measured(tokens: Tokens) -> Tokens:
        lengths.append(len(tokens))
        return tokens

    stream = np.fromiter(
        map(ids.__getitem__, chain.from_iterable(map(measured, sentences))), np.int32
    )
    return framed(stream, np.array(lengths, np.int64)), Vocabulary.of(ids)


def framed(ids: Array, lengths: Array) -> Array:
    """Cut `ids` into sentences of the given lengths, and put each between START and END."""
    ends = np.cumsum(lengths + 2) - 1
    stream = np.full(len(ids) + 2 * len(lengths), UNKNOWN, np.int32)
    stream[ends - lengths - 1], stream[ends] = START, END
    # A literal "<s>" in the text is a word like any other, not a sentence edge.
    stream[stream == UNKNOWN] = np.where(ids <= END, UNKNOWN, ids)
    return stream

"""Cuts and joins paths, so that part of a sentence can be searched in its context."""

from collections.abc import Sequence

import numpy as np

from najimi.conversion.candidate import Candidate
from najimi.conversion.context_model.vectors import REACH
from najimi.conversion.dictionary.lexicon import NOUN
from najimi.conversion.hashing import frozen, string_keys
from najimi.conversion.search.costs import NOWHERE, STEP
from najimi.conversion.search.decoder import Edges
from najimi.conversion.tokens import token_of
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Word

HISTORY = 2  # Words: a trigram sees no further.


def edges_between(edges: Edges, before: Array, after: Array) -> Edges:
    """The edges of a stretch that has these steps between itself and the sentence's edges."""
    lead, tail = (
        _concatenated([edges.lead, before[-REACH:]]),
        _concatenated([after[:REACH], edges.tail]),
    )
    earlier = np.concatenate([edges.earlier, lead["key"][:-HISTORY]])[-REACH:]
    later = np.concatenate([tail["key"][HISTORY:], edges.later])[:REACH]
    return Edges(*map(frozen, (lead[-HISTORY:], tail[:HISTORY], earlier, later)))


def joined(parts: Sequence[Candidate], score: float, base_score: float) -> Candidate:
    path = _concatenated([part.path for part in parts])
    first = reading_offset = text_offset = 0
    for part in parts:
        steps = path[first : first + len(part.path)]
        steps["start"] += reading_offset
        steps["end"] += reading_offset
        steps["text_end"] += text_offset
        first += len(steps)
        reading_offset += len(part.reading)
        text_offset += len(part.text)
    text, reading = "".join(p.text for p in parts), "".join(p.reading for p in parts)
    return Candidate(text, score, base_score, reading, frozen(path))


def as_one_word(word: Word, score: float = 0, base_score: float = 0) -> Candidate:
    """A candidate that the search did not find. It connects to its neighbours as a noun."""
    path = np.zeros(1, STEP)
    path["key"], path["source"] = string_keys([token_of(word)]), NOWHERE
    path["left"] = path["right"] = NOUN
    path["end"], path["text_end"] = len(word.reading), len(word.surface)
    return Candidate(word.surface, score, base_score, word.reading, frozen(path))


def _concatenated(paths: Sequence[Array]) -> Array:
    """As bytes: NumPy joins structured arrays many times slower."""
    return np.frombuffer(bytearray().join(path.tobytes() for path in paths), STEP)

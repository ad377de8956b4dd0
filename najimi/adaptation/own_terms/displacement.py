"""Whether a term would displace an everyday word.

A user dictionary has no scope: its input method puts an entry first in every kind of text.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import entries_of
from najimi.conversion.tokens import token_of
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import START, UNKNOWN
from najimi.text.sentence import Word

MIN_KANA = 3  # A shorter reading turns up inside too many phrases.
RIVAL_PHRASES = 3
# In a million words of the base's text.
COMMON_WORD, COMMON_PHRASE, ATTESTED = 15.0, 0.3, 0.3
# Mozc's costs come from the web, and so know daily words, such as 歯ブラシ, that are rare there.
COMMON_COST = 6_000
# Even for someone who writes such text only this much of the time, a term must beat its rivals.
LEAST_USE = 0.01

_PARTICLES = frozenset("かがだでとなにのはへもやを")


def displaces(term: Word, share: float, base: Converter) -> bool:
    """`share` is the term's in its corpus, or 0 if that is not known."""
    if len(term.reading) < MIN_KANA:
        return True
    use = 1e6 * share * LEAST_USE or math.inf
    return any(
        _per_million(words, base.model.trigram) >= min(use, common)
        for words, common in _rivals(term, base)
    )


def _rivals(term: Word, base: Converter) -> Iterator[tuple[list[Word], float]]:
    """The words and phrases that are read alike, each with the rate that makes it everyday."""
    for entry in entries_of(base.dictionary.lexicon, term.reading):
        if entry.word != term:
            yield [entry.word], ATTESTED if entry.cost <= COMMON_COST else COMMON_WORD
    for rival in base.convert(term.reading, RIVAL_PHRASES, fast=True).candidates:
        if rival.text != term.surface and len(rival.words) > 1:
            yield rival.words, COMMON_PHRASE
            # Any noun takes any particle, whatever the base has seen: 有効化 displaces 有効か.
            if rival.words[-1].surface in _PARTICLES:
                yield rival.words[:-1], COMMON_WORD


def _per_million(words: Sequence[Word], trigram: Trigram) -> float:
    ids = trigram.vocabulary.ids_of(list(map(token_of, words)))
    if (ids == UNKNOWN).any():
        return 0.0
    share = trigram.frequency[0][ids[0]] / trigram.size
    later = trigram.word_scores(np.r_[START, ids])[1:]
    return float(1e6 * share * np.exp(later.sum()))

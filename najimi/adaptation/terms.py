"""Finds a corpus's terms that the dictionary lacks, and that cutting into words has split."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from najimi.conversion.analysis.segmentation import NEW_WORD_COST, Analysis
from najimi.conversion.dictionary.lexicon import NOUN, Entry
from najimi.conversion.tokens import spell, word_of
from najimi.lm.ngrams import locate, pack
from najimi.lm.trigram import Trigram
from najimi.text.sentence import Word

MIN_OCCURRENCES = 3
MIN_TOGETHER = 0.3  # Of the rarer kanji's occurrences.

_LONE_KANJI = re.compile("(?![〇一二三四五六七八九十百千万億兆])[一-鿿]/.+")

Pair = tuple[str, str]


def split_terms(analyses: Sequence[Analysis], background: Trigram) -> dict[Pair, Entry]:
    """Terms like 再校, which are cut into two kanji for want of an entry.

    Left so, a term would promote its kanji in every other word, and be hard to reach itself.
    """
    singles = Counter(token for analysis in analyses for token in analysis.tokens)
    kanji = set(filter(_LONE_KANJI.fullmatch, singles))
    pairs = Counter(
        pair for analysis in analyses for pair in pairwise(analysis.tokens) if {*pair} <= kanji
    )
    recurring = [
        pair
        for pair, count in pairs.items()
        if count >= max(MIN_OCCURRENCES, MIN_TOGETHER * min(map(singles.__getitem__, pair)))
    ]
    ids = (background.vocabulary.ids_of([pair[side] for pair in recurring]) for side in (0, 1))
    _, is_known = locate(background.ngrams.keys[1], pack(*ids))
    return {recurring[at]: _entry(recurring[at]) for at in np.flatnonzero(~is_known).tolist()}


def with_terms(tokens: Sequence[str], terms: dict[Pair, Entry]) -> Iterator[str]:
    at = 0
    while at < len(tokens):
        term = terms.get((tokens[at], tokens[at + 1])) if at + 1 < len(tokens) else None
        yield spell(term.word) if term else tokens[at]
        at += 2 if term else 1


def _entry(pair: Pair) -> Entry:
    first, second = map(word_of, pair)
    word = Word(first.reading + second.reading, first.surface + second.surface)
    return Entry(*word, NOUN, NOUN, NEW_WORD_COST)

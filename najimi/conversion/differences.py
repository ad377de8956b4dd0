"""A text that the search may not have found, as a candidate, and where it differs from another."""

from collections.abc import Iterator
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from najimi.conversion.analysis.folded import analysis_of
from najimi.conversion.analysis.segmentation import NEW_WORD_COST
from najimi.conversion.candidate import Candidate
from najimi.conversion.dictionary.lexicon import NOUN, Entry, entries_of
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import frozen, string_keys
from najimi.conversion.numbers.tables import number_tokens
from najimi.conversion.paths import joined
from najimi.conversion.reranking.ranker import Ranker
from najimi.conversion.search.costs import NOWHERE, STEP, Scorer, lexicons_of
from najimi.conversion.search.decoder import Paths, Query
from najimi.conversion.search.nbest import PATH
from najimi.conversion.tokens import CLASS_TOKENS, spell
from najimi.text.kana import to_narrow
from najimi.text.sentence import Word


class Difference(NamedTuple):
    """Words of two candidates that are read alike and written otherwise."""

    got: slice
    expected: slice


def spelled(word: Word, folded: bool) -> Candidate:
    """The text cut into words, or as one noun where they cannot be laid over it. Not scored."""
    path = analysis_of(word.surface, word.reading, folded=folded).path
    if len(path) and (path["end"][-1], path["text_end"][-1]) == tuple(map(len, word)):
        return Candidate(word.surface, 0, 0, word.reading, path)
    return from_entry(Entry(*word, NOUN, NOUN, NEW_WORD_COST))


def from_entry(entry: Entry) -> Candidate:
    path = np.zeros(1, STEP)
    path["key"], path["source"] = string_keys([spell(entry.word)]), NOWHERE
    path["left"], path["right"], path["cost"] = entry.left, entry.right, entry.cost
    path["end"], path["text_end"] = map(len, entry.word)
    return Candidate(entry.surface, 0, 0, entry.reading, frozen(path))


def scored(ranker: Ranker, query: Query, candidate: Candidate) -> Candidate:
    found = np.zeros(1, PATH)
    found["end"] = len(candidate.path)
    found["text_end"] = len(candidate.text)
    paths = ranker.scored(query, Paths(found, candidate.path, candidate.text))
    total, weighted, *_ = paths.found.item(0)
    scores = -total / COST_PER_NAT, (weighted - total) / COST_PER_NAT
    return Candidate(candidate.text, *scores, candidate.reading, candidate.path)


def missing_entries(scorer: Scorer, word: Word) -> list[Entry]:
    """The words of a text that none of the scorer's lexicons has."""
    analysis = analysis_of(word.surface, word.reading, folded=scorer.tables.numbers.is_used)
    lexicons = lexicons_of(scorer)
    return [
        entry
        for entry in dict.fromkeys(analysis.new_words)
        if all(e.word != entry.word for known in lexicons for e in entries_of(known, entry.reading))
    ]


def differences(got: Candidate, expected: Candidate) -> Iterator[Difference]:
    """From left to right. Neighbouring words that both differ are one difference."""
    ends = [
        {0: 0} | {e: at for at, e in enumerate(c.path["end"].tolist(), 1)} for c in (got, expected)
    ]
    pieces = [
        Difference(*(slice(index[start], index[end]) for index in ends))
        for start, end in pairwise(sorted(ends[0].keys() & ends[1].keys()))
    ]

    def differs(piece: Difference) -> bool:
        return part(got, piece.got).text != part(expected, piece.expected).text

    for is_different, group in groupby(pieces, differs):
        if is_different:
            run = list(group)
            yield Difference(
                *(slice(a.start, b.stop) for a, b in zip(run[0], run[-1], strict=True))
            )


def part(candidate: Candidate, words: slice) -> Candidate:
    """Some of its words, as a candidate for their own reading. Not scored."""
    first, last, _ = words.indices(len(candidate.path))
    offsets = [(0, 0), *candidate.path[["end", "text_end"]].tolist()]
    (start, text_start), (end, text_end) = offsets[first], offsets[last]
    path = np.frombuffer(bytearray(candidate.path[words].tobytes()), STEP)
    path["start"] -= start
    path["end"] -= start
    path["text_end"] -= text_start
    return Candidate(candidate.text[text_start:text_end], 0, 0, candidate.reading[start:end], path)


def replaced(candidate: Candidate, words: slice, other: Candidate) -> Candidate:
    """With another's words in the place of these. Not scored."""
    before, after = part(candidate, slice(words.start)), part(candidate, slice(words.stop, None))
    return joined([before, other, after], 0, 0)


def tokens_of(candidate: Candidate, words: slice = slice(None)) -> list[str]:
    """The tokens that score its words."""
    keys, classes = candidate.path["key"][words].tolist(), _class_tokens()
    return [
        classes.get(key) or spell(Word(to_narrow(word.reading), to_narrow(word.surface)))
        for key, word in zip(keys, candidate.words[words], strict=True)
    ]


@cache
def _class_tokens() -> dict[int, str]:
    classes = zip(string_keys(CLASS_TOKENS).tolist(), CLASS_TOKENS, strict=True)
    return dict(classes) | number_tokens()

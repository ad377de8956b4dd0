"""Everyday text that the base itself generates, to show what a version does outside its domain.

Some is drawn freely from the base's trigram. Most is aimed: phrases around the everyday words
whose homophones the version promotes (最高裁判所, where a corpus has 再校), since those are the
places that break. A phrase is for tuning or for reports by its hash, and never for both.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from najimi.conversion.dictionary.lexicon import Lexicon, entries_of
from najimi.conversion.tokens import spell, word_of
from najimi.evaluation.scores import fingerprint
from najimi.lm.arrayfile import Array
from najimi.lm.generation import Sampler
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import END, START, UNKNOWN
from najimi.text.sentence import Sentence, Word

Purpose = Literal["tuning", "report"]

SEED = 1999
FREE_SENTENCES, AIMED_PHRASES = 1_200, 2_000  # For both purposes together.
PHRASES_OF_A_TARGET = 25  # Or one close call between two words would fill the whole text.
MIN_KANA, MAX_KANA = 6, 60  # Of a free sentence.
PROMOTED = 2.0  # Times as frequent in the corpus as in the base.
MAX_PROMOTED = 1_500
MAX_TARGETS = 300
MIN_TARGET_KANA = 2
MAX_WORDS_BEFORE, MAX_WORDS_AFTER = 4, 7

_LEANS_BACK = re.compile("[ぁ-ゖー]+")  # Such a word seldom begins a phrase.
_STOP = re.compile(r"\W+")


class GeneralText(NamedTuple):
    """`words` are the everyday words that the aimed phrases are built around, commonest first."""

    sentences: list[Sentence]
    words: list[Word]


def general_text(
    base: Trigram, corpora: Sequence[Trigram], dictionary: Lexicon, purpose: Purpose
) -> GeneralText:
    """Distinct sentences, the likeliest first. Equal models give equal text."""
    generator = _Generator(base)
    rivals = (_outranked(base, corpus, dictionary) for corpus in corpora)
    targets = sorted(
        {word for some in rivals for word in some}, key=lambda w: -base.frequency[0][w]
    )
    targets = targets[:MAX_TARGETS]
    count = min(AIMED_PHRASES, PHRASES_OF_A_TARGET * len(targets))
    drawn = Counter([*generator.around(np.array(targets, np.int64), count), *generator.sentences()])
    sentences = [
        sentence
        for sentence, _ in drawn.most_common()
        if fingerprint(sentence) % 2 == (purpose == "tuning")
    ]
    return GeneralText(sentences, list(map(generator.word, targets)))


def around_homophones(
    base: Trigram, readings: Iterable[str], dictionary: Lexicon, count: int, besides: Set[str]
) -> list[Sentence]:
    """Up to `count` phrases, the likeliest first, around the base's words that are read so.

    `besides` holds the tokens of those to pass over.
    """
    long = (reading for reading in readings if len(reading) >= MIN_TARGET_KANA)
    tokens = {spell(entry.word) for reading in long for entry in entries_of(dictionary, reading)}
    ids = base.vocabulary.ids_of(sorted(tokens - besides))
    ids = ids[ids != UNKNOWN]
    if not len(targets := ids[np.argsort(-base.frequency[0][ids], kind="stable")[:MAX_TARGETS]]):
        return []
    drawn = Counter(_Generator(base).around(targets.astype(np.int64), AIMED_PHRASES))
    return [sentence for sentence, _ in drawn.most_common(count)]


def _outranked(base: Trigram, corpus: Trigram, dictionary: Lexicon) -> Iterator[int]:
    """The base's ids of the words that lead a homophone there, and trail it in the corpus."""
    tokens, own = corpus.vocabulary.tokens, corpus.frequency[0]
    ids = base.vocabulary.ids_of(tokens)
    usual = np.where(ids == UNKNOWN, 0, base.frequency[0][ids])
    promoted = np.flatnonzero(own / corpus.size > PROMOTED * usual / base.size)
    for index in promoted[np.argsort(-own[promoted], kind="stable")[:MAX_PROMOTED]].tolist():
        reading = word_of(tokens[index]).reading
        if len(reading) >= MIN_TARGET_KANA:
            rivals = sorted({spell(entry.word) for entry in entries_of(dictionary, reading)})
            in_base, in_corpus = (model.vocabulary.ids_of(rivals) for model in (base, corpus))
            was_ahead = (in_base != UNKNOWN) & (base.frequency[0][in_base] > usual[index])
            yield from in_base[was_ahead & (own[in_corpus] < own[index])].tolist()


class _Generator:
    def __init__(self, base: Trigram) -> None:
        self._base, self._sampler = base, Sampler(base, SEED)
        self._random = self._sampler.random
        self._words: dict[int, Word] = {}

    def word(self, index: int) -> Word:
        """A class of words, or an edge of the sentence, has no reading."""
        if index not in self._words:
            self._words[index] = word_of(self._base.vocabulary.tokens[index])
        return self._words[index]

    def sentences(self) -> Iterator[Sentence]:
        """Each drawn sentence as far as its first class word, which stands for no one text."""
        for ids in self._sampler.sentences(FREE_SENTENCES):
            spelled, words = next(groupby(map(self.word, ids), _has_reading), (False, iter(())))
            if (
                spelled
                and MIN_KANA <= len((sentence := _joined([*words])).reading or "") <= MAX_KANA
            ):
                yield sentence

    def around(self, targets: Array, count: int) -> Iterator[Sentence]:
        """Phrases of a bunsetsu or two. A commoner word gets more, but every word gets some."""
        if not len(targets):
            return
        weights = np.sqrt(self._base.frequency[0][targets], dtype=np.float64)
        columns = [self._random.choice(targets, count, p=weights / weights.sum())]
        for _ in range(MAX_WORDS_BEFORE):
            columns.insert(0, self._sampler.preceding(columns[0]))
        starts_there = self._random.random(count) < 0.5
        columns[-2] = np.where(starts_there, START, columns[-2])
        for _ in range(MAX_WORDS_AFTER):
            columns.append(self._sampler.following(columns[-2], columns[-1]))
        for row in np.column_stack(columns).tolist():
            target, after = self.word(row[MAX_WORDS_BEFORE]), row[MAX_WORDS_BEFORE + 1 :]
            before = self._beginning(row[MAX_WORDS_BEFORE - 1 :: -1])
            if len(words := [*before, target, *self._ending(after)]) > 1:
                yield _joined(words)

    def _beginning(self, nearest_first: list[int]) -> list[Word]:
        """Back to the nearest word that can begin a phrase."""
        words: list[Word] = []
        for word in map(self.word, nearest_first):
            if not word.reading or _STOP.fullmatch(word.surface):
                break
            words.insert(0, word)
            if not _LEANS_BACK.fullmatch(word.surface):
                return words
        return []

    def _ending(self, ids: list[int]) -> list[Word]:
        """Up to where the last whole bunsetsu among these words ends."""
        words: list[Word] = []
        whole = 0
        for index in ids:
            word = self.word(index)
            if index == END or _STOP.fullmatch(word.surface):
                return words
            if not word.reading:
                break
            if words and not _LEANS_BACK.fullmatch(word.surface):
                whole = len(words) if _LEANS_BACK.fullmatch(words[-1].surface) else whole
            words.append(word)
        return words[:whole]


def _has_reading(word: Word) -> bool:
    return bool(word.reading)


def _joined(words: Sequence[Word]) -> Sentence:
    return Sentence("".join(w.reading for w in words), "".join(w.surface for w in words))

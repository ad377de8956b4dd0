"""Everyday text that the base itself generates, to show what a version does outside its domain.

Sentences are drawn freely from the base's trigram. Phrases are aimed: they hold given words, as
最高の一日 holds 最高 where a corpus has 再校, since those are the places that break. Some end in
the word, where its only neighbour on the right is the end of the input. A text is for tuning or
for reports by its hash. Only the words alone are for both.
"""

import re
from collections.abc import Iterable, Sequence, Set
from functools import cache
from itertools import takewhile
from math import inf
from typing import Literal

import numpy as np

from najimi.conversion.dictionary.lexicon import SURU_NOUN, Lexicon, entries_of
from najimi.conversion.tokens import spell, word_of
from najimi.evaluation.at_risk import MIN_KANA as MIN_WORD_KANA
from najimi.evaluation.at_risk import homophones
from najimi.evaluation.scores import fingerprint
from najimi.lm.arrayfile import Array
from najimi.lm.generation import Sampler
from najimi.lm.ngrams import locate, pack, windows
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import END, RESERVED, START
from najimi.text.sentence import Sentence, Word

Purpose = Literal["tuning", "report"]

SEED = 1999
FREE_SENTENCES = 800  # Draws, for both purposes together.
PHRASES, ENDINGS = 500, 800
DRAWS_OF_A_TEXT = 6  # Many repeat, or are the other purpose's.
DRAWS_OF_A_WORD = 800  # More would add only odd phrases.
MIN_KANA, MAX_KANA = 6, 60  # Of a free sentence.
MAX_WORDS_BEFORE, MAX_WORDS_AFTER = 3, 7
# A word is drawn by this power of its frequency. Other text leans less on the base's own commonest.
FLATTENING = 0.75
MIN_TIMES_SEEN = 2
NOUNS = range(SURU_NOUN, 1936)  # Mozc's classes of nouns, without its suffixes.

_LEANS_BACK = re.compile("[ぁ-ゖー]+")  # Such a word seldom begins a phrase.
_STOP = re.compile(r"\W+")
# Shapes that read as a phrase: N is a noun, V a verb's dictionary form, and p a particle.
_WELL_FORMED = re.compile("N(N|のN)?[pの]?|N[pの]V")
_PARTICLE = re.compile("[がでとにはへもを。]|から|まで|です")
_DICTIONARY_FORM = re.compile(".+[うくぐすつぶむるい]")


class GeneralText:
    """Each call gives distinct texts. Equal calls give equal texts.

    Words are given by their ids in the base. With no `purpose`, the text of both is given.
    """

    def __init__(self, base: Trigram, dictionary: Lexicon, purpose: Purpose | None) -> None:
        self._base, self._dictionary, self._purpose = base, dictionary, purpose
        self._sampler = Sampler(base, SEED)
        self.word = cache(lambda index: word_of(base.vocabulary.tokens[index]))

    def sentences(self) -> list[Sentence]:
        """Each drawn sentence as far as its first class word, which stands for no one text."""
        self._start_again()
        drawn = []
        for ids in self._sampler.sentences(FREE_SENTENCES):
            words = list(takewhile(_has_reading, map(self.word, ids)))
            if MIN_KANA <= sum(len(word.reading) for word in words) <= MAX_KANA:
                drawn.append(words)
        return self._first(drawn, FREE_SENTENCES)

    def phrases(self, words: Array, count: int = PHRASES) -> list[Sentence]:
        """A bunsetsu or two that go on after one of the words. Half begin with it."""
        columns = self._leading_to(words, count)
        begins = self._sampler.random.random(len(columns[0])) < 0.5
        columns[-2] = np.where(begins, START, columns[-2])
        for _ in range(MAX_WORDS_AFTER):
            columns.append(self._sampler.following(columns[-2], columns[-1]))
        rows, at = map(self._words, np.column_stack(columns).tolist()), MAX_WORDS_BEFORE
        drawn = (
            [*beginning(row[:at]), row[at], *after]
            for row in rows
            if (after := rest(row[at + 1 :]))
        )
        return self._first(drawn, count)

    def endings(self, words: Array, count: int = ENDINGS) -> list[Sentence]:
        """Up to four words that end in one of these, and now and then that word alone."""
        last = [index for index in words.tolist() if self.stands_alone(self.word(index))]
        columns = self._leading_to(np.array(last, np.int64), count)
        rows = map(self._words, np.column_stack(columns).tolist())
        return self._first(([*beginning(row[:-1]), row[-1]] for row in rows), count)

    def lone_words(self, words: Array) -> list[Sentence]:
        """All that someone would convert alone, whatever the purpose."""
        alone = filter(self.stands_alone, map(self.word, words.tolist()))
        return [_joined([word]) for word in alone]

    def stands_alone(self, word: Word) -> bool:
        """Whether someone would stop after it to convert: not after a stem or a suffix."""
        if _LEANS_BACK.fullmatch(word.surface):
            return False
        return bool(_DICTIONARY_FORM.fullmatch(word.surface)) or self._is_noun(word)

    def times_seen(self, sentence: Sentence) -> float:
        """How often the base saw its rarest pair of words. 0 if it may be a chance chain of words.

        A generated phrase must have a plain shape, and runs of words that the base lists.
        """
        words = sentence.words
        if len(words) <= 1:  # A word alone is no chain, and the probe's sentences have no words.
            return 1 if words else inf
        if len(words[0].surface) == 1 or not _WELL_FORMED.fullmatch(
            "".join(map(self._role, words))
        ):
            return 0
        ids, keys = self._base.vocabulary.ids_of(list(map(spell, words))), self._base.ngrams.keys
        rows, found = locate(keys[1], pack(ids[:-1], ids[1:]))
        times = float((self._base.frequency[1][rows] * found).min())
        return times if times >= MIN_TIMES_SEEN and locate(keys[2], windows(ids, 2))[1].all() else 0

    def _role(self, word: Word) -> str:
        if _PARTICLE.fullmatch(word.surface):
            return "p"
        if not self.stands_alone(word):
            return word.surface
        return "N" if self._is_noun(word) else "V"

    def _is_noun(self, word: Word) -> bool:
        entries = entries_of(self._dictionary, word.reading)
        return any(entry.surface == word.surface and entry.right in NOUNS for entry in entries)

    def _start_again(self) -> None:
        self._sampler.random = np.random.default_rng(SEED)

    def _first(self, drawn: Iterable[Sequence[Word]], count: int) -> list[Sentence]:
        found: dict[str | None, Sentence] = {}
        for sentence in map(_joined, drawn):
            if not self._purpose or fingerprint(sentence) % 2 == (self._purpose == "tuning"):
                found.setdefault(sentence.text, sentence)
            if len(found) == count:
                break
        return list(found.values())

    def _leading_to(self, words: Array, count: int) -> list[Array]:
        """Columns of ids. The last holds the words: a commoner one more often, but each some."""
        self._start_again()
        if not len(words):
            return [words] * (MAX_WORDS_BEFORE + 1)
        sampler, draws = self._sampler, min(DRAWS_OF_A_TEXT * count, DRAWS_OF_A_WORD * len(words))
        weights = self._base.frequency[0][words].astype(np.float64) ** FLATTENING
        columns = [sampler.random.choice(words, draws, p=weights / weights.sum())]
        columns.insert(0, sampler.preceding(columns[0]))
        columns.insert(0, sampler.preceding_pairs(columns[0], columns[1]))
        while len(columns) <= MAX_WORDS_BEFORE:
            columns.insert(0, sampler.preceding(columns[0]))
        return columns

    def _words(self, ids: Sequence[int]) -> list[Word]:
        return list(map(self.word, ids))


def beginning(before: Sequence[Word]) -> list[Word]:
    """From the last of these words that can begin a phrase."""
    words: list[Word] = []
    for word in reversed(before[-MAX_WORDS_BEFORE:]):
        if not word.reading or _STOP.fullmatch(word.surface):
            break
        words.insert(0, word)
        if not _LEANS_BACK.fullmatch(word.surface):
            return words
    return []


def rest(after: Sequence[Word]) -> list[Word]:
    """Up to where the last whole bunsetsu among these words ends."""
    words: list[Word] = []
    whole = 0
    for word in after[:MAX_WORDS_AFTER]:
        if word.surface == "。":
            return [*words, word]
        if word.surface == RESERVED[END] or _STOP.fullmatch(word.surface):
            return words
        if not word.reading:
            break
        if words and not _LEANS_BACK.fullmatch(word.surface):
            whole = len(words) if _LEANS_BACK.fullmatch(words[-1].surface) else whole
        words.append(word)
    return words[:whole]


def around_homophones(
    base: Trigram, readings: Iterable[str], dictionary: Lexicon, count: int, besides: Set[str]
) -> list[Sentence]:
    """Up to `count` phrases around the base's words that are read so.

    `besides` holds the tokens of those to pass over.
    """
    long = (reading for reading in readings if len(reading) >= MIN_WORD_KANA)
    words = homophones(base, long, dictionary, besides)
    return GeneralText(base, dictionary, None).phrases(words, count) if len(words) else []


def _has_reading(word: Word) -> bool:
    return bool(word.reading)


def _joined(words: Sequence[Word]) -> Sentence:
    return Sentence(*Word.joined(words), words=tuple(words))

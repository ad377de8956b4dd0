"""The words that a version and its user have learned, for reconversion to read a text by."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from najimi.conversion.converter import Converter
from najimi.conversion.model import Model
from najimi.conversion.tokens import word_of
from najimi.lm.ngrams import unpack
from najimi.lm.trigram import Trigram
from najimi.text.kana import has_kanji
from najimi.text.sentence import Word

Index = dict[str, list[Word]]  # By a surface's first character.

_by_model: WeakKeyDictionary[Model, tuple[Index, Index]] = WeakKeyDictionary()


def learned_words(converter: Converter, text: str) -> list[Word]:
    """Those that the text holds: the version's, and then the user's."""
    words = _in_text(_indexes(converter)[0], text)
    return words + (converter.user.learned_words(text) if converter.user else [])


def learned_runs(converter: Converter, text: str) -> list[Word]:
    """Runs of single kanji that the text holds. A version learns many a rare name so."""
    return _in_text(_indexes(converter)[1], text)


def _indexes(converter: Converter) -> tuple[Index, Index]:
    if (model := converter.model) not in _by_model:
        runs = {run for layer in model.layers for run in _runs(layer.component.trigram)}
        _by_model[model] = _indexed(_beyond(model, converter.base.model)), _indexed(runs)
    return _by_model[model]


def _indexed(words: set[Word]) -> Index:
    index: Index = {}
    for word in sorted(words):
        index.setdefault(word.surface[0], []).append(word)
    return index


def _in_text(index: Index, text: str) -> list[Word]:
    return [w for first in sorted(set(text)) for w in index.get(first, ()) if w.surface in text]


def _runs(trigram: Trigram) -> Iterator[Word]:
    words = list(map(word_of, trigram.vocabulary.tokens))
    is_kanji = np.array(
        [len(w.surface) == 1 and has_kanji(w.surface) and w.reading != "" for w in words]
    )
    for level in (1, 2):
        grams = np.column_stack(unpack(trigram.ngrams.keys[level], level))
        for gram in grams[is_kanji[grams].all(axis=1)].tolist():
            yield Word(*map("".join, zip(*(words[index] for index in gram), strict=True)))


def _beyond(model: Model, base: Model) -> set[Word]:
    """Words that the dictionary lacks, and those of its words that the base has never seen used."""
    if model is base:
        return set()
    added = [model.words, *(layer.words for layer in model.layers)]
    words = {word for each in added for word in each.words()}
    words |= {entry.word for entry in model.new_words}
    words -= base.words.words()
    trigrams = [layer.component.trigram for layer in model.layers]
    trigrams += [model.trigram] if model.trigram is not base.trigram else []
    tokens = {token for trigram in trigrams for token in trigram.vocabulary.tokens}
    used = map(word_of, tokens.difference(base.trigram.vocabulary.tokens))
    return words | {word for word in used if word and word.reading and has_kanji(word.surface)}

"""Adjustments to the dictionary's costs, learned from the base's own mistakes.

Mozc's costs were made to stand alone. Beside a trigram, some words and some pairs of classes are
counted twice, and others not enough. The perceptron finds which, on text that the trigram is
made without.
"""

from dataclasses import replace

import numpy as np

from najimi.adaptation.base_model.background import Background
from najimi.adaptation.base_model.cutting import sentences_of
from najimi.adaptation.discriminative import perceptron
from najimi.adaptation.discriminative.nbest_lists import Example, Listing, Lists, generate_lists
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import ARABIC_NUMERAL, CLASSES, LAST_NUMERAL
from najimi.conversion.model import DICTIONARY_CLASSES, DICTIONARY_WORD, Model
from najimi.conversion.numbers.classes import NUMBER_TOKENS
from najimi.conversion.numbers.quantities import quantity_of
from najimi.conversion.tokens import word_of
from najimi.conversion.weights import WORD, Weights
from najimi.progress import Progress

LEAST_LISTS, LEAST_WEIGHT = 3, 0.01
LISTING = Listing(12, classes=True)
TRAINING = perceptron.PerceptronParams(passes=3, margin=4, learning_rate=0.005, max_step=0.02)

_NUMERALS = frozenset(map(str, range(ARABIC_NUMERAL, LAST_NUMERAL + 1)))


def learn_adjustments(background: Background, model: Model, progress: Progress) -> Weights:
    """`model` is made without the sentences that each source sets aside."""
    sources = [source for source in background.sources if source.cut]
    examples = [Example(s) for source in sources for s in sentences_of(source.cut, source.aside)]
    if not examples:
        return Weights()
    lists = generate_lists([(Converter(model), examples)], LISTING, progress)
    lists = _common_words_and_classes(lists)
    *_, (_, weights) = perceptron.learn(lists, TRAINING)
    named = lists.named(np.where(np.abs(weights) < LEAST_WEIGHT, 0, weights.round(3)))
    words = {w: weight for w, weight in named.pop(WORD, {}).items() if not _is_number(w)}
    pairs = named.pop(DICTIONARY_CLASSES, {}).items()
    classes = {pair: weight for pair, weight in pairs if _NUMERALS.isdisjoint(pair.split())}
    return Weights().plus({DICTIONARY_WORD: words, DICTIONARY_CLASSES: classes})


def _is_number(token: str) -> bool:
    """Only numbers in kanji are converted from kana here, so all that is learned favours those."""
    return token in NUMBER_TOKENS or bool(quantity_of(word_of(token)))


def _common_words_and_classes(lists: Lists) -> Lists:
    """Word pairs are left out: the final trigram will have seen this text, and they its pairs."""
    features, cells = np.asarray(lists.features), lists.matrix.tocoo()
    in_list = np.unique(lists.owner[cells.row].astype(np.int64) << 32 | cells.col)
    common = np.bincount(in_list & 0xFFFFFFFF, minlength=len(features)) >= LEAST_LISTS
    kept = np.flatnonzero(common & (features[:, 0] <= CLASSES))
    return replace(lists, matrix=lists.matrix[:, kept], features=features[kept])

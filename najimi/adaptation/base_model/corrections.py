"""Corrections to the dictionary's costs, learned from the base's own mistakes.

Mozc's costs were made to stand alone. Beside a trigram, some words and some pairs of classes are
counted twice, and others not enough. The perceptron finds which, on text that the trigram is
made without.
"""

from dataclasses import replace

import numpy as np

from najimi.adaptation.base_model.background import Background, Source
from najimi.adaptation.base_model.counting import estimate_model
from najimi.adaptation.discriminative import perceptron
from najimi.adaptation.discriminative.nbest_lists import Example, Listing, Lists, generate_lists
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import CLASSES
from najimi.conversion.model import DICTIONARY_WORD
from najimi.conversion.weights import WORD, Weights
from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import START
from najimi.progress import Progress

# Each source gives at most this much, so that the largest does not set the style.
MAX_WORDS_PER_SOURCE, MAX_SHARE = 700_000, 0.3
BLOCK = 200  # Sentences stay with their neighbours, which share their rare words.
GOLDEN_RATIO = 0.6180339887  # Its multiples spread the chosen blocks evenly.
LEAST_LISTS, LEAST_WEIGHT = 3, 0.01
LISTING = Listing(12, classes=True)
TRAINING = perceptron.PerceptronParams(passes=3, margin=4, learning_rate=0.005, max_step=0.02)


def learn_corrections(background: Background, max_ngrams: int, progress: Progress) -> Weights:
    estimating, listing = progress.split(1, 4)
    estimating(0, "Estimating a trigram without the text to learn from")
    examples, streams = [], []
    for source in background.sources:
        aside = _set_aside(source)
        examples += [Example(source.sentences[at]) for at in np.flatnonzero(aside)]
        streams.append(source.stream[~aside[np.cumsum(source.stream == START) - 1]])
    if not examples:
        return Weights()
    converter = Converter(estimate_model(background, np.concatenate(streams), max_ngrams))
    lists = _common_words_and_classes(generate_lists([(converter, examples)], LISTING, listing))
    *_, (_, weights) = perceptron.learn(lists, TRAINING)
    named = lists.named(np.where(np.abs(weights) < LEAST_WEIGHT, 0, weights.round(3)))
    return Weights().plus({DICTIONARY_WORD: named.pop(WORD, {}), **named})


def _set_aside(source: Source) -> Array:
    share = min(MAX_SHARE, MAX_WORDS_PER_SOURCE / len(source.stream))
    blocks = 1 + np.arange(len(source.sentences)) // BLOCK
    aside: Array = blocks * GOLDEN_RATIO % 1 < share
    return aside


def _common_words_and_classes(lists: Lists) -> Lists:
    """Word pairs are left out: the final trigram will have seen this text, and they its pairs."""
    features, cells = np.asarray(lists.features), lists.matrix.tocoo()
    in_list = np.unique(lists.owner[cells.row].astype(np.int64) << 32 | cells.col)
    common = np.bincount(in_list & 0xFFFFFFFF, minlength=len(features)) >= LEAST_LISTS
    kept = np.flatnonzero(common & (features[:, 0] <= CLASSES))
    return replace(lists, matrix=lists.matrix[:, kept], features=features[kept])

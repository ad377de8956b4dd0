"""Compression by relative entropy (Reichl, section 2.3)."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from najimi.lm.arrayfile import Array
from najimi.lm.ngrams import LEVELS, Ngrams, pack, unpack
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import Vocabulary


class Pruner:
    """Ranks a model's bigrams and trigrams by what it would lose without each."""

    def __init__(self, model: Trigram) -> None:
        self.model = model
        self.trigram_worth = _distance(model, 2)
        # A bigram has to stay for as long as any trigram that it is half of.
        self.bigram_worth = _distance(model, 1)
        for rows in (model.ngrams.history[2], model.ngrams.shorter[2]):
            np.maximum.at(self.bigram_worth, rows, self.trigram_worth)

    def threshold_for_trigrams(self, most: int) -> float:
        return threshold_for_trigrams([self], most)

    def threshold_for_ngrams(self, most: int) -> float:
        return threshold_for_ngrams([self], most)

    def prune(self, threshold: float) -> Trigram:
        """Drop what is worth no more than `threshold`; its mass goes to the back-off weights."""
        model = self.model
        bigrams, trigrams = self.bigram_worth > threshold, self.trigram_worth > threshold
        keys = model.ngrams.keys
        smaller = replace(
            model,
            ngrams=Ngrams((keys[0], keys[1][bigrams], keys[2][trigrams])),
            frequency=[model.frequency[0], model.frequency[1][bigrams]],
        )
        log_p = model.log_p
        return smaller.with_log_p([log_p[0], log_p[1][bigrams], log_p[2][trigrams]])


def restricted(model: Trigram, kept: Sequence[Array]) -> Trigram:
    """With only the marked n-grams of each level, and so with fewer words.

    The reserved tokens must be marked, and both halves of each marked n-gram.
    """
    ids, keys = np.cumsum(kept[0]) - 1, model.ngrams.keys
    smaller = replace(
        model,
        vocabulary=Vocabulary.of(compress(model.vocabulary.tokens, kept[0].tolist())),
        ngrams=Ngrams(
            (
                ids[kept[0]],
                pack(*(ids[column] for column in unpack(keys[1][kept[1]], 1))),
                pack(*(ids[column] for column in unpack(keys[2][kept[2]], 2))),
            )
        ),
        frequency=[model.frequency[level][kept[level]] for level in (0, 1)],
    )
    return smaller.with_log_p([model.log_p[level][kept[level]] for level in LEVELS])


def threshold_for_trigrams(pruners: Sequence[Pruner], most: int) -> float:
    return _threshold(np.concatenate([pruner.trigram_worth for pruner in pruners]), most)


def threshold_for_ngrams(pruners: Sequence[Pruner], most: int) -> float:
    """The threshold that leaves these models at most this many bigrams and trigrams in all."""
    worth = [part for pruner in pruners for part in (pruner.bigram_worth, pruner.trigram_worth)]
    return _threshold(np.concatenate(worth), most)


def _distance(model: Trigram, level: int) -> Array:
    """|P(h) P(w | h) log(P(w | h) / backed-off P(w | h))|, with back-off weights held fixed."""
    history, log_p = model.ngrams.history[level], model.log_p[level].astype(np.float64)
    backed_off = (
        model.backoff[level - 1][history] + model.log_p[level - 1][model.ngrams.shorter[level]]
    )
    p_history = model.frequency[level - 1][history] / model.size
    distance: Array = np.abs(p_history * np.exp(log_p) * (log_p - backed_off))
    return distance


def _threshold(worth: Array, most: int) -> float:
    dropped = len(worth) - most
    return float(np.partition(worth, dropped - 1)[dropped - 1]) if dropped > 0 else -1.0

"""Interpolated modified Kneser-Ney (Chen and Goodman, 1998), written in back-off form."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from najimi.errors import InputError
from najimi.lm.arrayfile import Array
from najimi.lm.ngrams import LEVELS, Ngrams, tally, windows, without_last
from najimi.lm.trigram import NEVER, Trigram
from najimi.lm.vocabulary import START, Tokens, Vocabulary, numbered

FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
LEVEL_NAMES = ("unigrams", "bigrams", "trigrams")


@dataclass(frozen=True)
class Counts:
    """`weighted` is what `raw` comes to where some of the text counts for less than the rest."""

    ngrams: Ngrams
    raw: Sequence[Array]
    weighted: Sequence[Array] | None = None

    @classmethod
    def of(cls, stream: Array, words: int) -> "Counts":
        bigrams, bigram_counts = tally(windows(stream, 1))
        trigrams, trigram_counts = tally(windows(stream, 2))
        ngrams = Ngrams((np.arange(words), bigrams, trigrams))
        return cls(ngrams, [np.bincount(stream, minlength=words), bigram_counts, trigram_counts])

    def adjusted(self, level: int) -> Array:
        """Below the top level, an n-gram counts once for each distinct word seen before it."""
        if level == 2:
            return self.raw[2]
        counts = np.bincount(self.ngrams.shorter[level + 1], minlength=len(self.raw[level]))
        if level == 1:  # Nothing can stand before START, so those bigrams keep their own counts.
            return np.where(without_last(self.ngrams.keys[1]) == START, self.raw[1], counts)
        return counts

    def weights(self, level: int, adjusted: Array) -> Array | float:
        """What each adjusted count, and the discount that is taken from it, is multiplied by."""
        if self.weighted is None:
            return 1.0
        weights: Array = self.weighted[level] / np.maximum(self.raw[level], 1)
        if level < 2:
            extensions = np.minimum(self.weighted[level + 1], 1)
            total = np.bincount(self.ngrams.shorter[level + 1], extensions, len(adjusted))
            np.divide(total, adjusted, out=weights, where=total > 0)
        return weights


def estimate(sentences: Iterable[Tokens], vocabulary: Vocabulary | None = None) -> Trigram:
    """A trigram of the sentences, over their own words unless a vocabulary is given."""
    if vocabulary:
        return estimate_stream(vocabulary.encode(list(sentences)), vocabulary)
    return estimate_stream(*numbered(sentences))


def estimate_stream(stream: Array, vocabulary: Vocabulary, others: int = 0) -> Trigram:
    """`others` more words share the uniform distribution, each as likely as <unk>."""
    if not len(stream):
        raise InputError(
            "There is no sentence to estimate a model from. Give at least one.", "corpus_lacks_text"
        )
    return estimate_counts(Counts.of(stream, len(vocabulary)), vocabulary, others)


def estimate_counts(counts: Counts, vocabulary: Vocabulary, others: int = 0) -> Trigram:
    ngrams = counts.ngrams
    lower = np.array([1 / (len(vocabulary) + others - 1)])  # Uniform over every token but START.
    log_p, backoff, fallen_back = [], [], []
    for level in LEVELS:
        adjusted = counts.adjusted(level)
        if (by_count := discounts(adjusted)) is None:
            by_count = FALLBACK_DISCOUNTS
            fallen_back.append(LEVEL_NAMES[level])
        weights = counts.weights(level, adjusted)
        discount = np.array([0, *by_count])[np.minimum(adjusted, 3)] * weights
        adjusted = adjusted * weights
        total = ngrams.sum_by_history(level, adjusted)
        freed = ngrams.sum_by_history(level, discount)
        gamma = np.divide(freed, total, out=np.ones_like(total), where=total > 0)
        history = ngrams.history[level]
        lower = (adjusted - discount) / total[history] + gamma[history] * lower[
            ngrams.shorter[level]
        ]
        log_p.append(np.log(lower))
        backoff.append(np.log(gamma))
    log_p[0][START] = NEVER
    frequency = (counts.weighted or counts.raw)[:2]
    size = float(frequency[0].sum() - frequency[0][START])
    return Trigram(vocabulary, ngrams, log_p, backoff[1:], frequency, size, _note(fallen_back))


def discounts(adjusted: Array) -> tuple[float, float, float] | None:
    """D1, D2 and D3+ (Chen and Goodman, equation 26), or None where the counts cannot give them."""
    n = np.bincount(np.minimum(adjusted, 5), minlength=6)
    if not n[1:5].all():
        return None
    y = n[1] / (n[1] + 2 * n[2])
    one, two, more = (float(k - (k + 1) * y * n[k + 1] / n[k]) for k in (1, 2, 3))
    return (one, two, more) if min(one, two, more) > 0 else None


def _note(levels: list[str]) -> tuple[str, ...]:
    if not levels:
        return ()
    return (
        f"The text is too small or too repetitive to estimate discounts for {', '.join(levels)}; "
        f"the fallback discounts {FALLBACK_DISCOUNTS} were used.",
    )

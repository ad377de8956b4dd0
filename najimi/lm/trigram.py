"""The static back-off trigram (Bacchiani et al., equation 8).

P(w | h) = p(h, w)                    where the n-gram is listed,
           backoff(h) * P(w | h')     elsewhere; h' is h without its first word.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from najimi.lm.arrayfile import Array
from najimi.lm.ngrams import LEVELS, Ngrams, locate, pack, without_first, without_last
from najimi.lm.vocabulary import START, UNKNOWN, Tokens, Vocabulary

NEVER = -99.0  # The log probability of START, which is only ever a history.
LEAST_MASS = 1e-12
MAX_NEW_WORD_MASS = 0.01


@dataclass(frozen=True, eq=False)
class Trigram:
    """Lists run by level, and line up with `ngrams.keys`; the top level is never a history.

    `frequency` is how often each unigram and bigram occurred among the corpus's `size` words
    (sentence ends included). Kneser-Ney's lower orders are not frequencies, and count merging,
    MDI and pruning all need the real ones.
    """

    vocabulary: Vocabulary
    ngrams: Ngrams
    log_p: Sequence[Array]
    backoff: Sequence[Array]
    frequency: Sequence[Array]
    size: float
    notes: tuple[str, ...] = ()
    # Not an argument, so that `replace` never passes it on to a different model.
    path: Path | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        for name in ("log_p", "backoff", "frequency"):
            arrays = tuple(np.asarray(array, np.float32) for array in getattr(self, name))
            object.__setattr__(self, name, arrays)

    @property
    def counts(self) -> tuple[int, int, int]:
        unigrams, bigrams, trigrams = map(len, self.ngrams.keys)
        return unigrams, bigrams, trigrams

    def lookup(self, keys: Array, level: int) -> Array:
        """log P(last word | the words before it) for any keys, listed or not."""
        if level == 0:
            return self.log_p[0][keys].astype(np.float64)
        result = self.lookup(without_first(keys, level), level - 1)
        rows, found = locate(self.ngrams.keys[level - 1], without_last(keys))
        result[found] += self.backoff[level - 1][rows[found]]
        rows, found = locate(self.ngrams.keys[level], keys)
        result[found] = self.log_p[level][rows[found]]
        return result

    def word_scores(self, stream: Array) -> Array:
        """The log probability of every id but START in a stream from `Vocabulary.encode`."""
        at = np.flatnonzero(stream != START)
        scores = self.lookup(pack(stream[at - 1], stream[at]), 1)
        later = stream[at - 1] != START
        at = at[later]
        scores[later] = self.lookup(pack(stream[at - 2], stream[at - 1], stream[at]), 2)
        return scores

    def score(self, tokens: Tokens) -> float:
        """The log probability of a sentence, with its end."""
        return float(self.word_scores(self.vocabulary.encode([tokens])).sum())

    def perplexity(self, sentences: Sequence[Tokens]) -> float:
        return float(np.exp(-self.word_scores(self.vocabulary.encode(sentences)).mean()))

    def with_log_p(self, log_p: Sequence[Array]) -> "Trigram":
        """Take these listed probabilities, and back off with whatever mass they leave."""
        model = replace(self, log_p=log_p)
        return replace(model, backoff=[model._fitting_backoff(level) for level in (1, 2)])

    def renormalised(self) -> "Trigram":
        """Read the model as unnormalised weights, and divide each history's by their sum Z(h)."""
        ngrams, weights = self.ngrams, [_exp(log_p) for log_p in self.log_p]
        totals = ngrams.sum_by_history(0, weights[0])
        log_p, backoff = [self.log_p[0] - np.log(totals)], []
        for level in (1, 2):
            below = totals[ngrams.shorter[level - 1]]
            covered = ngrams.sum_by_history(level, weights[level - 1][ngrams.shorter[level]])
            backed_off = _exp(self.backoff[level - 1]) * np.maximum(below - covered, 0)
            totals = ngrams.sum_by_history(level, weights[level]) + backed_off
            log_p.append(self.log_p[level] - np.log(totals)[ngrams.history[level]])
            backoff.append(self.backoff[level - 1] + np.log(below / totals))
        return replace(self, log_p=log_p, backoff=backoff)

    def with_vocabulary(self, vocabulary: Vocabulary) -> "Trigram":
        """Admit the words that extend this vocabulary, each as unlikely as an unseen word."""
        new = len(vocabulary) - len(self.vocabulary)
        if not new:
            return self
        each = min(self.log_p[0][UNKNOWN], -np.log(self.size), np.log(MAX_NEW_WORD_MASS / new))
        old = self.log_p[0] + np.log1p(-new * np.exp(each))
        grown = replace(
            self,
            vocabulary=vocabulary,
            ngrams=Ngrams((np.arange(len(vocabulary)), *self.ngrams.keys[1:])),
            frequency=[np.pad(self.frequency[0], (0, new)), self.frequency[1]],
        )
        return grown.with_log_p([np.append(old, np.full(new, each)), *self.log_p[1:]])

    def listing(self, ngrams: Ngrams) -> "Trigram":
        """The same distribution, spelled out over a larger set of n-grams."""
        rows = [np.searchsorted(ngrams.keys[n], self.ngrams.keys[n]) for n in LEVELS]

        def spread(values: Sequence[Array]) -> list[Array]:
            result = [np.zeros(len(ngrams.keys[n]), np.float32) for n in (0, 1)]
            for n in (0, 1):
                result[n][rows[n]] = values[n]
            return result

        backoff, log_p = spread(self.backoff), [self.log_p[0]]
        for n in (1, 2):
            log_p.append(backoff[n - 1][ngrams.history[n]] + log_p[-1][ngrams.shorter[n]])
            log_p[n][rows[n]] = self.log_p[n]
        frequency = spread(self.frequency)
        return replace(self, ngrams=ngrams, log_p=log_p, backoff=backoff, frequency=frequency)

    def _fitting_backoff(self, level: int) -> Array:
        left = 1 - self.ngrams.sum_by_history(level, _exp(self.log_p[level]))
        below = _exp(self.log_p[level - 1])[self.ngrams.shorter[level]]
        unlisted = 1 - self.ngrams.sum_by_history(level, below)
        backoff: Array = np.log(np.maximum(left, LEAST_MASS) / np.maximum(unlisted, LEAST_MASS))
        return backoff


def _exp(log_values: Array) -> Array:
    values: Array = np.exp(log_values, dtype=np.float64)
    return values

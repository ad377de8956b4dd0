"""A large trigram with small ones mixed in as each word is scored, so that it is never rewritten.

    P(w | h) = (1 - share(h)) * P_below(w | h) + share(h) * P_component(w | h)

With one share that is linear interpolation (Gao, Suzuki and Yuan, equation 6). With each history's
part of the counts it is count merging (Bacchiani et al., equation 5).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from najimi.lm.arrayfile import Array
from najimi.lm.mixing import blended_frequencies, mix
from najimi.lm.ngrams import Ngrams, locate, pack, unpack
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import START, UNKNOWN, Tokens, Vocabulary

# In a merger, each part keeps at least about this much of the trigram. One that has no share at
# all is still what tells whether an input is of its kind.
LEAST_PART = 0.01


@dataclass(frozen=True, eq=False)
class Component:
    """A trigram over its own words, in which <unk> has the probability of any one other word.

    `by_history`, if given, has a share for each of its unigrams and each of its bigrams. A history
    that it does not list has the share of the next shorter one, and in the end `share`.
    """

    trigram: Trigram
    share: float = 0.0
    by_history: Sequence[Array] = ()

    @property
    def shares(self) -> list[Array]:
        """By unigram, and by bigram."""
        if self.by_history:
            return list(self.by_history)
        return [np.full(count, self.share, np.float32) for count in self.trigram.counts[:2]]

    def share_after(self, first: Array, second: Array) -> Array:
        """The share after each pair of this trigram's ids."""
        by_unigram, by_bigram = self.shares
        rows, found = locate(self.trigram.ngrams.keys[1], pack(first, second))
        shares: Array = by_unigram[second]
        shares[found] = by_bigram[rows[found]]
        return shares

    def with_trigram(self, pruned: Trigram) -> "Component":
        """The same shares, for a trigram that has lost some n-grams."""
        if not self.by_history:
            return replace(self, trigram=pruned)
        by_bigram = self.share_after(*unpack(pruned.ngrams.keys[1], 1))
        return Component(pruned, self.share, (self.by_history[0], by_bigram))

    def shares_over(self, model: Trigram) -> list[Array]:
        """The share by level, for the histories of a model that has all of this one's words."""
        own = self.trigram.vocabulary.ids_of(model.vocabulary.tokens)
        by_bigram = self.share_after(*(own[ids] for ids in unpack(model.ngrams.keys[1], 1)))
        return [np.asarray(self.share, np.float32), self.shares[0][own], by_bigram]


def by_counts(trigram: Trigram, background: Trigram, weight: float) -> Component:
    """Count merging: one of the trigram's counts is worth `weight` of the background's."""
    ids = background.vocabulary.ids_of(trigram.vocabulary.tokens)
    first, second = (ids[column] for column in unpack(trigram.ngrams.keys[1], 1))
    rows, found = locate(background.ngrams.keys[1], pack(first, second))
    found &= (first != UNKNOWN) & (second != UNKNOWN)
    others = np.where(ids != UNKNOWN, background.frequency[0][ids], 0), np.zeros(len(rows))
    others[1][found] = background.frequency[1][rows[found]]
    overall = weight * trigram.size / (weight * trigram.size + background.size)
    shares = [
        np.divide(own, own + other, out=np.full_like(own, overall), where=own > 0)
        for own, other in zip((weight * f for f in trigram.frequency), others, strict=True)
    ]
    return Component(trigram, overall, shares)


def merged(lower: Component, upper: Component) -> Component:
    """One component that does what `lower` and then `upper` do. It is exact on listed n-grams."""
    vocabulary = lower.trigram.vocabulary.extended([upper.trigram.vocabulary.tokens])
    first, second = _listed_alike(*(renumbered(c.trigram, vocabulary) for c in (lower, upper)))
    levels = list(zip(lower.shares_over(first), upper.shares_over(first), strict=True))
    totals = [below * (1 - above) + above for below, above in levels]
    parts = [
        (total - above + LEAST_PART) / (total + 2 * LEAST_PART)
        for total, (_, above) in zip(totals, levels, strict=True)
    ]
    trigram = blended_frequencies(mix(first, second, parts), second, 1 - float(parts[0]))
    return Component(trigram, float(totals[0]), totals[1:])


@dataclass(frozen=True, eq=False)
class Mixture:
    """Each component is mixed into all that comes before it."""

    static: Trigram
    components: Sequence[Component] = ()

    @property
    def trigrams(self) -> list[Trigram]:
        return [self.static, *(component.trigram for component in self.components)]

    def word_scores(self, sentences: Sequence[Tokens], missing: int = 0) -> Array:
        """The log probability of each word and sentence end.

        `missing` words that the static trigram lacks divide its unknown word's probability.
        """
        stream = self.static.vocabulary.encode(sentences)
        at, scores = np.flatnonzero(stream != START), self.static.word_scores(stream)
        scores[stream[at] == UNKNOWN] -= np.log1p(missing)
        for component in self.components:
            own = component.trigram.vocabulary.encode(sentences)
            shares = component.share_after(own[at - 2], own[at - 1]).astype(np.float64)
            with np.errstate(divide="ignore"):
                mixed_in = np.log(shares) + component.trigram.word_scores(own)
                scores = np.logaddexp(np.log1p(-shares) + scores, mixed_in)
        return scores

    def flattened(self) -> Trigram:
        """One back-off trigram with the same listed probabilities. It is as large as `static`."""
        return reduce(_mixed_in, self.components, self.static)


def renumbered(trigram: Trigram, vocabulary: Vocabulary) -> Trigram:
    """A component's trigram under the ids of a vocabulary that has all of its words."""
    ids = vocabulary.ids_of(trigram.vocabulary.tokens)
    bigrams, trigrams = (
        pack(*(ids[column] for column in unpack(trigram.ngrams.keys[level], level)))
        for level in (1, 2)
    )
    by_bigram, by_trigram = np.argsort(bigrams), np.argsort(trigrams)

    def by_word(values: Array, others: float) -> Array:
        spread = np.full(len(vocabulary), others, np.float32)
        spread[ids] = values
        return spread

    unigrams, log_p = by_word(trigram.log_p[0], trigram.log_p[0][UNKNOWN]), trigram.log_p
    return replace(
        trigram,
        vocabulary=vocabulary,
        ngrams=Ngrams((np.arange(len(vocabulary)), bigrams[by_bigram], trigrams[by_trigram])),
        log_p=[unigrams, log_p[1][by_bigram], log_p[2][by_trigram]],
        backoff=[by_word(trigram.backoff[0], 0), trigram.backoff[1][by_bigram]],
        frequency=[by_word(trigram.frequency[0], 0), trigram.frequency[1][by_bigram]],
    )


def _listed_alike(*models: Trigram) -> list[Trigram]:
    ngrams = reduce(Ngrams.union, (model.ngrams for model in models))
    return [model.listing(ngrams) for model in models]


def _mixed_in(below: Trigram, component: Component) -> Trigram:
    if component.share == 1:
        return component.trigram
    vocabulary = below.vocabulary.extended([component.trigram.vocabulary.tokens])
    # Its <unk> was shared out over about as many words as this vocabulary has, but not exactly.
    own = renumbered(component.trigram, vocabulary).renormalised()
    first, second = _listed_alike(below.with_vocabulary(vocabulary), own)
    rest = [1 - shares for shares in component.shares_over(first)]
    return blended_frequencies(mix(first, second, rest), second, component.share)

"""The probability of a tree: the product of its steps. A cost is a negative natural logarithm.

| Distribution | Generates |
|---|---|
| `first_child` | A phrase's first child, which has the same head |
| `next_child` | Each later child, or the phrase's end |
| `head` | The class of that child's head |
| `word` | A word, from its tag and class. It backs off to `spelling` |
| `spelling` | A word's characters: the model of unknown words |
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from najimi.grammar.encoding import CHARACTERS, Vocabulary
from najimi.grammar.events import Events, Floats
from najimi.grammar.priors import Prior
from najimi.grammar.smoothing import Counts, Distribution, Indices, Observations

Smoothing = Mapping[str, Floats]  # Each distribution's μ.


@dataclass(frozen=True, eq=False)
class Model:
    samples: Sequence[Events]  # The background, and then each domain that it was adapted to.
    priors: Sequence[Prior]  # One for each domain.
    vocabulary: Vocabulary
    distributions: Mapping[str, Distribution]

    @classmethod
    def estimate(
        cls, samples: Sequence[Events], priors: Sequence[Prior], smoothing: Smoothing
    ) -> "Model":
        vocabulary = Vocabulary(samples)
        observed = [vocabulary.observe(events)[0] for events in samples]
        distributions = {}
        for name in observed[0]:
            counts = Counts([sample[name] for sample in observed])
            distributions[name] = Distribution.estimate(counts, priors, smoothing.get(name))
        return cls(samples, priors, vocabulary, distributions)

    @property
    def smoothing(self) -> Smoothing:
        return {name: distribution.mu for name, distribution in self.distributions.items()}

    def with_priors(self, priors: Sequence[Prior]) -> "Model":
        """The same samples, combined otherwise. It is much quicker than estimating anew."""
        distributions = {
            name: Distribution.estimate(old.counts, priors, old.mu)
            for name, old in self.distributions.items()
        }
        return replace(self, priors=priors, distributions=distributions)

    def fitted(self, heldout: Events) -> "Model":
        """With its smoothing fitted to events that it has not counted."""
        observed, owners = self.vocabulary.observe(heldout)
        model = self
        for name in ("first_child", "next_child", "head", "spelling", "word"):
            base = model._base(name, observed, owners)
            fitted = model.distributions[name].fitted(observed[name], base)
            model = replace(model, distributions={**model.distributions, name: fitted})
        return model

    def cost(self, events: Events) -> float:
        observed, owners = self.vocabulary.observe(events)
        return sum(
            float(observed[name].counts @ self._costs(name, observed, owners))
            for name in ("first_child", "next_child", "head", "word")
        )

    def word_costs(self, words: Sequence[str]) -> Floats:
        """Each word's cost under each symbol. Under a phrase it is infinite."""
        is_tag = self.vocabulary.is_tag
        tags = np.flatnonzero(is_tag)
        which, under = np.repeat(np.arange(len(words)), len(tags)), np.tile(tags, len(words))
        observed, owners = self.vocabulary.observe_words(words, which, under, np.ones(len(which)))
        costs = np.full((len(words), len(is_tag)), np.inf)
        costs[which, under] = self._costs("word", observed, owners)
        return costs

    def uniform(self, name: str) -> float:
        """What a distribution gives each outcome when it knows nothing."""
        sizes = {"head": len(self.vocabulary.classes), "spelling": CHARACTERS}
        return 1 / sizes.get(name, len(self.vocabulary.symbols))

    def _costs(self, name: str, observed: Mapping[str, Observations], owners: Indices) -> Floats:
        features, outcomes, _ = observed[name]
        base = self._base(name, observed, owners)
        return -np.log(self.distributions[name].probabilities(features, outcomes, base))

    def _base(
        self, name: str, observed: Mapping[str, Observations], owners: Indices
    ) -> Floats | float:
        if name != "word":
            return self.uniform(name)
        return np.exp(-np.bincount(owners, self._costs("spelling", observed, owners)))

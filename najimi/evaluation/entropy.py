"""Cross entropy that is fair between models with different vocabularies."""

import math
from collections.abc import Sequence

import numpy as np

from najimi.lm.mixture import Mixture
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import Tokens


def cross_entropy(model: Trigram | Mixture, sentences: Sequence[Tokens], missing: int = 0) -> float:
    """Bits a word, sentence ends included (Gao, Suzuki and Yuan, equation 3).

    `missing` is how many words of the shared vocabulary the static trigram lacks. They split its
    unknown-word probability, or a model would look better for knowing fewer words.
    """
    return float(-np.mean(as_mixture(model).word_scores(sentences, missing))) / math.log(2)


def perplexities(models: Sequence[Trigram | Mixture], sentences: Sequence[Tokens]) -> list[float]:
    """Each model's perplexity, over the words that any of them knows."""
    mixtures = list(map(as_mixture, models))
    shared = len(set().union(*(t.vocabulary.tokens for m in mixtures for t in m.trigrams)))
    return [2 ** cross_entropy(m, sentences, shared - len(m.static.vocabulary)) for m in mixtures]


def as_mixture(model: Trigram | Mixture) -> Mixture:
    return model if isinstance(model, Mixture) else Mixture(model)

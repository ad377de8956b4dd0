"""Cross entropy that is fair between models with different vocabularies."""

import math
from collections.abc import Sequence

import numpy as np

from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import START, UNKNOWN, Tokens


def cross_entropy(model: Trigram, sentences: Sequence[Tokens], missing: int = 0) -> float:
    """Bits a word, sentence ends included (Gao, Suzuki and Yuan, equation 3).

    `missing` is how many words of the shared vocabulary the model lacks. They split its
    unknown-word probability, or a model would look better for knowing fewer words.
    """
    stream = model.vocabulary.encode(sentences)
    scores = model.word_scores(stream)
    scores[stream[stream != START] == UNKNOWN] -= math.log1p(missing)
    return float(-np.mean(scores)) / math.log(2)


def perplexities(models: Sequence[Trigram], sentences: Sequence[Tokens]) -> list[float]:
    """Each model's perplexity, over the words that any of them knows."""
    shared = len(set().union(*(model.vocabulary.tokens for model in models)))
    return [2 ** cross_entropy(m, sentences, shared - len(m.vocabulary)) for m in models]

"""The part of a layer that may be volunteered: what enough sentences support, and names no one."""

from collections.abc import Sequence

import numpy as np

from najimi.conversion.added_words import AddedWords
from najimi.conversion.layer import Layer, Public
from najimi.conversion.model import Model
from najimi.conversion.personal_data.detection import find, touched
from najimi.conversion.personal_data.names import HONORIFIC
from najimi.conversion.tokens import token_of, word_of
from najimi.conversion.weights import Weights
from najimi.lm.arrayfile import Array
from najimi.lm.mixture import Component
from najimi.lm.ngrams import unpack
from najimi.lm.pruning import restricted
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import RESERVED

MIN_SUPPORT = 3  # Distinct sentences.
SHARE_OF_A_WHOLE = 0.3  # The corpus's, where the layer's own trigram is a whole model.


def public_layer(layer: Layer, corpus: Trigram, kept: Sequence[Array]) -> Layer:
    """`kept` marks the corpus's n-grams, by level. Both halves of each must be marked too."""
    trigram, own = restricted(corpus, kept), layer.component
    is_own = own.trigram is corpus and own.by_history
    by_history = [
        shares[mask] for shares, mask in zip(own.by_history, kept, strict=False) if is_own
    ]
    component = Component(trigram, SHARE_OF_A_WHOLE if layer.replaces else own.share, by_history)
    tokens = trigram.vocabulary.tokens
    pairs = np.column_stack(unpack(trigram.ngrams.keys[1], 1)).tolist()
    known = {*tokens, *(f"{tokens[first]} {tokens[second]}" for first, second in pairs)}
    weights = {
        kind: {name: weight for name, weight in named.items() if name in known or weight < 0}
        for kind, named in layer.weights.by_name().items()
    }
    words = (entry for entry in layer.words.entries() if token_of(entry.word) in known)
    return Layer(component, AddedWords().plus(words), Weights().plus(weights), layer.scope)


def public_of(model: Model) -> Public:
    """Releases up to 0.2.0 recorded none, so theirs is estimated from the layers' counts."""
    if model.public:
        return model.public
    trained = [layer for layer in model.layers if not layer.corrections]
    layers = tuple(_estimated(layer) for layer in trained if not layer.replaces)
    return Public(layers, "limited" if trained else "full")


def _estimated(layer: Layer) -> Layer:
    """Occurrences stand for sentences, and a name is known only by the two words after it."""
    corpus = layer.component.trigram
    words, ngrams = list(map(word_of, corpus.vocabulary.tokens)), corpus.ngrams
    unigrams = corpus.frequency[0] >= MIN_SUPPORT
    is_honorific = np.array([bool(HONORIFIC.fullmatch(word.surface)) for word in words])
    triples = np.column_stack(unpack(ngrams.keys[2], 2))
    marked = triples[is_honorific[triples[:, 2]]].tolist()
    for ids in [*np.flatnonzero(unigrams)[:, None].tolist(), *marked]:
        surfaces = [words[at].surface if words[at].reading else "" for at in ids]
        flags = touched(map(len, surfaces), find("".join(surfaces)))
        # A word in kana, such as the は before a name, is too common to give anyone away.
        is_short = [len(words[at].reading) == 1 == len(words[at].surface) for at in ids]
        unigrams[np.array(ids)[np.array(flags) & ~np.array(is_short)]] = False
    unigrams[: len(RESERVED)] = True
    first, second = unpack(ngrams.keys[1], 1)
    bigrams = (corpus.frequency[1] >= MIN_SUPPORT) & unigrams[first] & unigrams[second]
    trigrams = bigrams[ngrams.history[2]] & bigrams[ngrams.shorter[2]]
    return public_layer(layer, corpus, [unigrams, bigrams, trigrams])

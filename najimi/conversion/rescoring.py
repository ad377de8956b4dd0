"""Reorders another system's hypotheses, such as a speech recogniser's, with a version."""

import weakref
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from najimi.conversion.analysis.segmentation import analyse_text
from najimi.conversion.characters import LATIN
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import join_keys, look_up, string_keys
from najimi.conversion.model import Model
from najimi.conversion.numbers.classes import has_number_classes
from najimi.conversion.numbers.folding import fold_tokens
from najimi.conversion.tokens import CLASS_TOKENS, spell, token_of, word_of
from najimi.conversion.weights import weight_table
from najimi.lm.arrayfile import Array
from najimi.lm.trigram import Trigram
from najimi.text.kana import has_kana, has_kanji, require_unicode, to_narrow
from najimi.text.numerals import read_numeral
from najimi.text.sentence import Word


class _Surfaces(NamedTuple):
    likeliest: dict[str, str]
    lists_latin: bool  # Whether Latin words are tokens of their own.

    @classmethod
    def of(cls, trigram: Trigram) -> "_Surfaces":
        tokens = trigram.vocabulary.tokens
        rarest_first = (tokens[row] for row in np.lexsort([trigram.log_p[0], trigram.frequency[0]]))
        likeliest = {word_of(token).surface: token for token in rarest_first}
        return cls(likeliest, any(token.isascii() and token.isalpha() for token in tokens))


_SURFACES: weakref.WeakKeyDictionary[Trigram, _Surfaces] = weakref.WeakKeyDictionary()
_WEIGHTS: weakref.WeakKeyDictionary[Model, Array] = weakref.WeakKeyDictionary()


def rescore(
    model: Model, hypotheses: Sequence[tuple[Sequence[str], float]], weight: float = 1.0
) -> list[tuple[int, float]]:
    """Each hypothesis's index and new score, best first.

    The new score is the old one plus `weight` times the version's: the trigram's natural log
    probability and the feature weights. Dictionary costs need a reading, and play no part.
    Every layer applies, whatever its scope.
    """
    scores, mixture, folded = [], model.mixture, has_number_classes(model.trigram)
    for words, given in hypotheses:
        tokens = [token for word in words if word for token in _tokens(mixture.trigrams, word)]
        tokens = fold_tokens(list(map(_as_numeral, tokens))) if folded else tokens
        own = float(mixture.word_scores([tokens]).sum()) + _weighted(model, tokens)
        scores.append(given + weight * own)
    return sorted(enumerate(scores), key=lambda scored: -scored[1])


def _tokens(trigrams: Sequence[Trigram], word: str) -> list[str]:
    """The word itself if it is a token; otherwise the surface with its likeliest reading.

    Japanese text that is no known word, such as a whole sentence, is cut into words.
    """
    require_unicode(word)
    if any(word in trigram.vocabulary.ids for trigram in trigrams):
        return [word]
    for trigram in trigrams:
        if trigram not in _SURFACES:
            _SURFACES[trigram] = _Surfaces.of(trigram)
    surfaces = [_SURFACES[trigram] for trigram in reversed(trigrams)]
    known = (own.likeliest.get(to_narrow(word)) for own in surfaces)
    if token := next(filter(None, known), None):
        return [token]
    if (has_kana(word) or has_kanji(word)) and not read_numeral(word):
        return analyse_text(word).tokens
    token = token_of(Word(word, word))
    # The class is common. Among English words, a misheard one would beat all that are known.
    lists_latin = any(own.lists_latin for own in surfaces)
    return [word if lists_latin and token == CLASS_TOKENS[LATIN] else token]


def _as_numeral(token: str) -> str:
    """A trigram with number classes has few numerals, and may know 三 only as a name."""
    surface = word_of(token).surface
    reading = read_numeral(surface)
    return spell(Word(reading, surface)) if reading and not surface.isascii() else token


def _weighted(model: Model, tokens: list[str]) -> float:
    if model not in _WEIGHTS:
        _WEIGHTS[model] = weight_table(
            model.weights, *(layer.weights for layer in model.layers)
        ).slots
    table, keys = _WEIGHTS[model], string_keys(["<s>", *tokens, "</s>"])
    slots = look_up(table, np.concatenate([keys[1:], join_keys(keys[:-1], keys[1:])]))
    return -float(table["cost"][slots[slots >= 0]].sum()) / COST_PER_NAT

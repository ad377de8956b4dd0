"""The nouns and compounds that a model has from its corpora, and how common each is there.

A *share* is an n-gram's frequency divided by the number of words in the text.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from najimi.adaptation.own_terms.nouns import Shape, is_whole, shape_of
from najimi.conversion.model import Model
from najimi.conversion.numbers.classes import NUMBER_TOKENS
from najimi.conversion.tokens import spell, word_of
from najimi.conversion.weights import PAIR, WORD, Weights
from najimi.lm.arrayfile import Array
from najimi.lm.ngrams import locate, pack, unpack
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import UNKNOWN
from najimi.text.sentence import Word

# What an n-gram of a mixed trigram needs to be the corpus's: times its share in the base, and a
# least share. If it was mixed into a base that is not here, that base's words look promoted too.
ON_THIS_BASE, ON_ANOTHER_BASE = (2.0, 0.0), (30.0, 3e-5)

# A run of nouns beside one of these is only part of a compound.
_NOUN_CLASSES = frozenset((*NUMBER_TOKENS, "<digits>", "<latin>", "<katakana>"))
# What follows the stem of a verb, such as 出 or 見, and never a noun.
_INFLECTION = re.compile(
    "(た|たら|たり|たい|て|ない|なかっ|なく|なけれ|ま[すしせ].*|ず|ら?れ.?|ば)/"
)
_KANA_OR_STOP = re.compile("[ぁ-ゖ、。]+/|</?s>")

Shares = Iterator[tuple[Word, float]]


def own_nouns(model: Model, base: Model) -> dict[Word, float]:
    """With their shares, commonest first. One that only a weight tells of has 0."""
    shares: defaultdict[Word, float] = defaultdict(float)
    weights: dict[Word, float] = {}
    for corpus, weighted, added in _parts(model, base):
        counted = list(corpus.shares()) if corpus else []
        for word, share in counted:
            shares[word] += share
        if not counted:
            weights.update(_by_weight(weighted, added))
    ranked = sorted({*shares, *weights}, key=lambda w: (-shares[w], -weights.get(w, 0), w))
    return {word: shares[word] for word in ranked if is_whole(word)}


def _parts(model: Model, base: Model) -> Iterator[tuple["_Corpus | None", Weights, list[Word]]]:
    """Each layer, and the static part, into which release 0.1.0 and `mdi` mix what they learn."""
    on_this_base = _extends(model.trigram, base.trigram)
    static = None if model.trigram is base.trigram else _Corpus(model.trigram, base.trigram, True)
    known = base.words.words()
    has_own = on_this_base and model.words is not base.words
    yield static, model.weights, list(model.words.words() - known) if has_own else []
    for layer in model.layers:
        corpus = _Corpus(layer.component.trigram, base.trigram, layer.replaces)
        yield corpus, layer.weights, list(layer.words.words() - known)


def _extends(trigram: Trigram, base: Trigram) -> bool:
    return trigram.vocabulary.packed.tobytes().startswith(base.vocabulary.packed.tobytes())


def _by_weight(weights: Weights, added: Sequence[Word]) -> Shares:
    """A feature gains weight only by being in a sentence's right text."""
    features = dict.fromkeys(map(spell, added), 0.0)
    for kind in (WORD, PAIR):
        features |= {name: weight for name, weight in weights.named(kind).items() if weight > 0}
    for name, weight in features.items():
        words = list(map(word_of, name.split(" ")))
        if all(shape_of(word).is_noun for word in words):
            yield Word.joined(words), weight


class _Corpus:
    """What a trigram tells of a corpus. If it `is_mixed`, it holds a base's text as well."""

    def __init__(self, trigram: Trigram, base: Trigram, is_mixed: bool) -> None:
        self._trigram, self._base, self._is_mixed = trigram, base, is_mixed
        self._tokens = trigram.vocabulary.tokens
        self._needs = ON_THIS_BASE if is_mixed and _extends(trigram, base) else ON_ANOTHER_BASE
        self._in_base = base.vocabulary.ids_of(self._tokens)
        self._pairs = unpack(trigram.ngrams.keys[1], 1)

    def shares(self) -> Shares:
        """Nouns, and runs of two or three that also occur with no further noun on either side."""
        trigram, (first, second) = self._trigram, self._pairs
        words, pairs = self._word_shares, self._pair_shares
        is_own = pairs > 0
        # Only the words of the corpus need a shape, and a mixed trigram has far more.
        shapes = np.zeros((len(words), len(Shape._fields)), bool)
        for index in np.unique(
            np.r_[np.flatnonzero(words), first[is_own], second[is_own]]
        ).tolist():
            shapes[index] = shape_of(word_of(self._tokens[index]))
        begins, is_noun, ends = shapes.T
        is_class = np.array([token in _NOUN_CLASSES for token in self._tokens])
        begins, ends = begins | is_class, ends | is_class
        inflects = np.array([bool(_INFLECTION.match(token)) for token in self._tokens])

        keys, ngrams = unpack(trigram.ngrams.keys[2], 2), trigram.ngrams
        head, tail = ngrams.history[2], ngrams.shorter[2]
        # A particle is a boundary even where the pair that it makes is as common in the base.
        is_kana = np.array([bool(_KANA_OR_STOP.match(token)) for token in self._tokens])
        before, after = is_own[head] | is_kana[keys[0]], is_own[tail] | is_kana[keys[2]]
        opens = _marked(len(pairs), tail[before & ~ends[keys[0]]])
        closes = _marked(len(pairs), head[after & ~(begins | inflects)[keys[2]]])
        stands = _marked(len(words), first[is_own & ~inflects[second]])
        nouns = is_noun[first] & is_noun[second] & is_own

        yield from self._found([np.arange(len(words))], words, is_noun & stands & (words > 0))
        yield from self._found([first, second], pairs, nouns & opens & closes)
        # Trigrams have no frequency, so those that are listed divide their history's among them.
        p = np.exp(trigram.log_p[2], dtype=np.float64)
        triples = np.minimum(pairs[head] * (p / ngrams.sum_by_history(2, p)[head]), pairs[tail])
        yield from self._found(keys, triples, (nouns & opens)[head] & (nouns & closes)[tail])

    @cached_property
    def _word_shares(self) -> Array:
        usual = np.where(self._in_base != UNKNOWN, self._base.frequency[0][self._in_base], 0)
        return self._own(self._trigram.frequency[0], usual)

    @cached_property
    def _pair_shares(self) -> Array:
        first, second = (self._in_base[ids] for ids in self._pairs)
        rows, found = locate(self._base.ngrams.keys[1], pack(first, second))
        found &= (first != UNKNOWN) & (second != UNKNOWN)
        usual = np.zeros(len(rows))
        usual[found] = self._base.frequency[1][rows[found]]
        return self._own(self._trigram.frequency[1], usual)

    def _own(self, frequency: Array, in_base: Array) -> Array:
        """The shares, with zero for those that may well be the base's."""
        shares = frequency.astype(np.float64) / max(self._trigram.size, 1)
        if not self._is_mixed:
            return shares
        times, least = self._needs
        return np.where(shares > np.maximum(times * in_base / self._base.size, least), shares, 0)

    def _found(self, columns: Sequence[Array], shares: Array, wanted: Array) -> Shares:
        rows = np.column_stack([column[wanted] for column in columns]).tolist()
        for ids, share in zip(rows, shares[wanted].tolist(), strict=True):
            yield Word.joined([word_of(self._tokens[index]) for index in ids]), share


def _marked(size: int, rows: Array) -> Array:
    return np.bincount(rows, minlength=size) > 0

"""Where to look for harm: the everyday words that sound like those that a version promotes."""

from collections.abc import Iterable, Iterator, Set
from dataclasses import replace

import numpy as np

from najimi.conversion.converter import Converter
from najimi.conversion.corrections import Correction
from najimi.conversion.dictionary.lexicon import Lexicon, entries_of
from najimi.conversion.layer import Layer
from najimi.conversion.tokens import spell, word_of
from najimi.lm.arrayfile import Array
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import UNKNOWN
from najimi.text.kana import has_kanji
from najimi.text.sentence import Word

PROMOTED = 2.0  # Times as frequent in the corpus as in the base.
MAX_PROMOTED = 1_500
MAX_WORDS = 300
MIN_KANA = 2
COMMON_WORDS = 3_000


def at_risk(old: Converter, new: Converter) -> Array:
    """The base's ids of the words that `new` may displace and `old` does not, commonest first.

    What the two share is passed over, or a trained parent would hide the harm of one correction.
    A version that promotes nothing, as a compressed one, puts any common word at risk.
    """
    base, dictionary = new.base.model.trigram, new.dictionary.lexicon
    promoted, demoted = _corrected(old, new)
    readings = {word.reading for word in promoted | demoted}
    found = [outranked(base, corpus, dictionary) for corpus in _new_corpora(old, new)]
    found.append(homophones(base, readings, dictionary, set(map(spell, promoted - demoted))))
    words = _commonest(base, np.concatenate(found).tolist(), None)
    return words if len(words) else common_words(base)


def new_corrections(old: Converter, new: Converter) -> list[Correction]:
    earlier = set(old.model.corrections)
    return [correction for correction in new.model.corrections if correction not in earlier]


def outranked(base: Trigram, corpus: Trigram, dictionary: Lexicon) -> Array:
    """The words that lead a homophone in the base, and trail it in the corpus."""
    tokens, own = corpus.vocabulary.tokens, corpus.frequency[0]
    ids = base.vocabulary.ids_of(tokens)
    usual = np.where(ids == UNKNOWN, 0, base.frequency[0][ids])
    promoted = np.flatnonzero(own / corpus.size > PROMOTED * usual / base.size)
    found = []
    for index in promoted[np.argsort(-own[promoted], kind="stable")[:MAX_PROMOTED]].tolist():
        reading = word_of(tokens[index]).reading
        if len(reading) >= MIN_KANA:
            rivals = sorted({spell(entry.word) for entry in entries_of(dictionary, reading)})
            in_base, in_corpus = (model.vocabulary.ids_of(rivals) for model in (base, corpus))
            was_ahead = (in_base != UNKNOWN) & (base.frequency[0][in_base] > usual[index])
            found += in_base[was_ahead & (own[in_corpus] < own[index])].tolist()
    return _commonest(base, found)


def homophones(
    base: Trigram, readings: Iterable[str], dictionary: Lexicon, besides: Set[str]
) -> Array:
    """The words that are read so. `besides` holds the tokens of those to pass over."""
    tokens = {
        spell(entry.word) for reading in readings for entry in entries_of(dictionary, reading)
    }
    return _commonest(base, base.vocabulary.ids_of(list(tokens - besides)).tolist())


def common_words(base: Trigram) -> Array:
    """The commonest words that are written with kanji. They depend on no version."""
    ids, tokens = np.argsort(-base.frequency[0], kind="stable"), base.vocabulary.tokens
    return np.array([at for at in ids[:COMMON_WORDS].tolist() if has_kanji(tokens[at])], np.int64)


def _commonest(base: Trigram, ids: Iterable[int], most: int | None = MAX_WORDS) -> Array:
    distinct = np.array(sorted(set(ids) - {UNKNOWN}), np.int64)
    return distinct[np.argsort(-base.frequency[0][distinct], kind="stable")[:most]]


def _corrected(old: Converter, new: Converter) -> tuple[set[Word], set[Word]]:
    """The words that the new corrections write, and those that stood in their place."""
    known = set(old.model.rules)
    brought = replace(new.model, rules=tuple(r for r in new.model.rules if r not in known))
    promoted, demoted = set(brought.corrected_words), set[Word]()
    # What is displaced may be cut otherwise, and the weights of release 0.2.0 name no words.
    for reading, _, context in new_corrections(old, new):
        before, after = (c.convert(reading, 1, context=context).candidates[0] for c in (old, new))
        demoted.update(word for word in before.words if word.surface not in after.text)
        promoted.update(word for word in after.words if word.surface not in before.text)
    return promoted, demoted


def _new_corpora(old: Converter, new: Converter) -> Iterator[Trigram]:
    known = set(map(_signature, old.model.layers))
    for layer in new.model.layers:
        if not layer.corrections and _signature(layer) not in known:
            yield layer.component.trigram
    if not any(_is_same(new.model.trigram, other.model.trigram) for other in (old, new.base)):
        yield new.model.trigram


def _signature(layer: Layer) -> tuple[object, ...]:
    """Each version has its own copy of its ancestors' layers. This tells the copies."""
    trigram, threshold = layer.component.trigram, layer.scope and layer.scope.threshold
    return trigram.counts, trigram.size, layer.component.share, len(layer.weights), threshold


def _is_same(one: Trigram, other: Trigram) -> bool:
    return one is other or bool(one.path and other.path and one.path.name == other.path.name)

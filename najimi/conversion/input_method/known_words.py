"""The words that a version and its user have learned, for reconversion to read a text by."""

from weakref import WeakKeyDictionary

from najimi.conversion.converter import Converter
from najimi.conversion.input_method.personal import Personal
from najimi.conversion.model import Model
from najimi.conversion.tokens import word_of
from najimi.text.kana import has_kanji
from najimi.text.sentence import Word

_by_model: WeakKeyDictionary[Model, dict[str, list[Word]]] = WeakKeyDictionary()


def learned_words(converter: Converter, text: str) -> list[Word]:
    """Those that the text holds: the version's, and then the user's."""
    if (index := _by_model.get(converter.model)) is None:
        index = _by_model[converter.model] = {}
        for word in sorted(_beyond(converter.model, converter.base.model)):
            index.setdefault(word.surface[0], []).append(word)
    words = [w for first in sorted(set(text)) for w in index.get(first, ()) if w.surface in text]
    return words + (converter.learned_words(text) if isinstance(converter, Personal) else [])


def _beyond(model: Model, base: Model) -> set[Word]:
    """Words that the dictionary lacks, and those of its words that the base has never seen used."""
    if model is base:
        return set()
    added = [model.words, *(layer.words for layer in model.layers)]
    words = {entry.word for each in added for entry in each.entries()}
    words -= {entry.word for entry in base.words.entries()}
    trigrams = [layer.component.trigram for layer in model.layers]
    trigrams += [model.trigram] if model.trigram is not base.trigram else []
    tokens = {token for trigram in trigrams for token in trigram.vocabulary.tokens}
    used = map(word_of, tokens.difference(base.trigram.vocabulary.tokens))
    return words | {word for word in used if word and word.reading and has_kanji(word.surface)}

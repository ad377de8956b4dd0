"""What a version may offer unasked: in a prediction, an exported term or a report's example.

Converting what was typed is no volunteering, and uses all that the version knows.
"""

from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from najimi.conversion.analysis.segmentation import analyse_text
from najimi.conversion.converter import Converter
from najimi.conversion.model import Model
from najimi.conversion.personal_data.detection import find
from najimi.conversion.personal_data.roster import Roster
from najimi.conversion.public_layers import public_of
from najimi.conversion.tokens import spell, word_of
from najimi.lm.ngrams import LEVELS, unpack
from najimi.lm.vocabulary import UNKNOWN
from najimi.text.sentence import Word

EVERYDAY_SHARE = 2e-6
EVERYDAY_COST = 3_500  # In the dictionary.


class Volunteered:
    """One version's. It holds no reference to that version's model, and so goes when that does."""

    def __init__(self, version: Converter) -> None:
        model, self._base = version.model, version.base
        self._layers = public_of(model).layers
        is_mixed = model.trigram is not self._base.model.trigram or any(
            layer.replaces for layer in model.layers
        )
        # Mixed into a whole trigram with no record of it, a corpus cannot be told from the base.
        self.is_inseparable = is_mixed and not model.public
        self._is_checked = not model.public and (is_mixed or bool(self._layers))
        corrected = (layer for layer in model.layers if layer.corrections)
        self._model = replace(
            self._base.model.static,
            layers=(*self._layers, *corrected),
            rules=model.rules,
            style=model.style,
        )
        self._has_corpus = is_mixed or bool(self._layers)

    def converter_for(self, asker: Converter) -> Converter:
        """The version without what is private, with all that the asker's user has taught."""
        if self.is_inseparable or not self._has_corpus:
            return asker
        if not asker.user:
            return self._converter
        return self._converter.for_user(
            asker.user, self._converter.scorer.with_user_of(asker.scorer)
        )

    def allows_text(self, text: str, roster: Roster, typed: int = 0) -> bool:
        """Whether it names no one, beyond its first `typed` characters."""
        found = find(text, roster) if self._is_checked else roster.within(text)
        return all(end <= typed for _, end, *_ in found)

    def allows_term(self, term: Word, roster: Roster) -> bool:
        """Whether enough of the corpora's sentences have it, or a correction does."""
        is_known = self.is_inseparable or not self._layers or term in self._phrases
        return is_known and self.allows_text(term.surface, roster)

    def is_everyday(self, word: Word) -> bool:
        """Whether the base's own text has it so often that it tells nothing of a corpus."""
        trigram = self._base.model.trigram
        [index] = trigram.vocabulary.ids_of([spell(word)])
        is_common = (
            index != UNKNOWN and trigram.frequency[0][index] >= EVERYDAY_SHARE * trigram.size
        )
        if not is_common and self._is_checked:  # Its stored report should read as it did.
            costs = analyse_text(word.surface, word.reading).path["cost"]
            is_common = costs.max(initial=0) <= EVERYDAY_COST
        return bool(is_common) and not find(word.surface)

    @cached_property
    def _converter(self) -> Converter:
        return self._base.derive(self._model)

    @cached_property
    def _phrases(self) -> set[Word]:
        found = set(self._model.corrected_words)
        for layer in self._model.layers:
            trigram = layer.component.trigram
            words = list(map(word_of, trigram.vocabulary.tokens))
            for level in LEVELS:
                rows = np.column_stack(unpack(trigram.ngrams.keys[level], level)).tolist()
                found.update(Word.joined([words[at] for at in row]) for row in rows)
        return found


_by_model: WeakKeyDictionary[Model, Volunteered] = WeakKeyDictionary()


def volunteered(version: Converter) -> Volunteered:
    if (found := _by_model.get(version.model)) is None:
        found = Volunteered(version)
        if version.base.model is not version.model:  # A base would keep itself alive.
            _by_model[version.model] = found
    return found

"""All that a version's scores depend on.

    score(W) = trigram_weight * log P(W) - dictionary_weight * dictionary_cost(W) / 500
               + the context model's score of W
               + the weights of W's words and word pairs

Logs are natural, and a higher score is better. The first two lines are the papers' base feature f0.

Among the candidates that are then close to the best, the second pass's network decides.

A model is a large *static* part, which versions share, and the small layers that adaptation adds.
A layer mixes a trigram into P, and brings words and weights, for the inputs in its scope.
A team's corrections are *rules*, which apply after the search. Its style applies last of all.
"""

import hashlib
import math
from collections.abc import Iterable
from dataclasses import asdict, astuple, dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from najimi.conversion.added_words import AddedWords as AddedWords
from najimi.conversion.context_model.model import ContextModel
from najimi.conversion.corrections import Correction, Rule, rules_among, rules_file, style_among
from najimi.conversion.dictionary.lexicon import CLASSES, Entry
from najimi.conversion.layer import MAX_LAYERS, Layer, Public, layers_file, layers_of, with_room
from najimi.conversion.second_pass.network import Network
from najimi.conversion.tokens import NAME_CLASSES
from najimi.conversion.weights import PAIR, WORD, Weights
from najimi.lm.arrayfile import DIGEST_LENGTH, ArrayFile, Format, damaged
from najimi.lm.mixture import Mixture
from najimi.lm.storage import find_fault, open_trigram, save_trigram
from najimi.lm.trigram import Trigram
from najimi.text.sentence import Word
from najimi.text.style import Style

# Version 2 added layers, 3 the context model, 4 rules, 5 classes of names, and 6 the second pass's
# network, the public layers and the style. A file has the lowest that holds it.
FORMAT = Format("parameters", 6)
MAX_SETTING = 20_000

# Adjustments to the dictionary's costs, learned with the base. They count as part of f0.
DICTIONARY_WORD = "dictionary.word"  # A token.
DICTIONARY_CLASSES = "dictionary.classes"  # A right class and the next word's left class.
# By class: the kind of weight that lists its members, each with the log of P(word | class).
MEMBERS = {name: f"members.{name.strip('<>')}" for name in NAME_CLASSES}
# Each with the parts of its names.
F0_KINDS = {DICTIONARY_WORD: 1, DICTIONARY_CLASSES: 2} | dict.fromkeys(MEMBERS.values(), 1)
KINDS = {WORD: 1, PAIR: 2} | F0_KINDS


@dataclass(frozen=True)
class Scoring:
    """Costs are on the dictionary's scale."""

    trigram_weight: float = 0.58
    dictionary_weight: float = 0.45
    unknown_word_log_p: float = -2.0  # Added to log P(<unk>) for a word that the trigram lacks.
    kana_cost: int = 12_000
    katakana_cost: int = 3_000
    katakana_spelling_weight: float = 2.3
    digits_cost: int = 2_000
    latin_cost: int = 4_000
    symbol_cost: int = 5_000
    foreign_cost: int = 4_000


class ModelFiles(NamedTuple):
    """Each file is named by the SHA-256 of its content, so versions can share a trigram."""

    trigram: Path
    parameters: Path


@dataclass(frozen=True, eq=False)
class Model:
    trigram: Trigram
    dictionary: str  # The hash of the dictionary whose costs and classes the scores assume.
    scoring: Scoring = field(default_factory=Scoring)
    words: AddedWords = field(default_factory=AddedWords)
    weights: Weights = field(default_factory=Weights)
    layers: tuple[Layer, ...] = ()
    context: ContextModel | None = None
    rules: tuple[Rule, ...] = ()
    network: Network | None = None
    public: Public | None = None
    style: Style | None = None

    @property
    def sizes(self) -> dict[str, int]:
        """Each counts the static part and the layers together."""
        trigrams = [self.trigram, *(layer.component.trigram for layer in self.layers)]
        counts = np.sum([trigram.counts for trigram in trigrams], axis=0).tolist()
        sizes = dict(zip(("unigrams", "bigrams", "trigrams"), counts, strict=True))
        added = len(self.words) + sum(len(layer.words) for layer in self.layers)
        return sizes | {
            "added_words": added + len(self.new_words),
            "weights": len(self.weights) + sum(len(layer.weights) for layer in self.layers),
            "corpus_words": round(sum(trigram.size for trigram in trigrams)),
        }

    @property
    def has_name_classes(self) -> bool:
        return not self.weights.by_kind.keys().isdisjoint(MEMBERS.values())

    @property
    def static(self) -> "Model":
        is_static = not (self.layers or self.rules or self.public or self.style)
        return self if is_static else replace(self, layers=(), rules=(), public=None, style=None)

    @property
    def corrections(self) -> list[Correction]:
        weighted = (correction for layer in self.layers for correction in layer.corrections)
        return [*weighted, *(rule.correction for rule in self.rules)]

    @property
    def corrected_words(self) -> list[Word]:
        """The words that the rules put in the place of others."""
        return list(dict.fromkeys(word for rule in self.rules for word in rule.promoted))

    @property
    def new_words(self) -> list[Entry]:
        """The words that the rules add, for all input."""
        return sorted({entry for rule in self.rules for entry in rule.new_words})

    @property
    def mixture(self) -> Mixture:
        """P with every layer mixed in, whatever its scope."""
        components = [layer.component for layer in self.layers if layer.component.share]
        return Mixture(self.trigram, components)

    @property
    def _rerankers(self) -> list[ContextModel | Network]:
        return [part for part in (self.context, self.network) if part is not None]

    def has_static_f0_of(self, other: "Model") -> bool:
        """Whether it was made from `other` by changing only layers, or word and pair weights."""
        own, others = self.weights.by_kind, other.weights.by_kind
        return (
            self.trigram is other.trigram
            and self.words is other.words
            and self.context is other.context
            and self.scoring == other.scoring
            and all(own.get(k) is others.get(k) for k in F0_KINDS)
        )

    def has_static_part_of(self, other: "Model") -> bool:
        """Whether it was made from `other` by changing only layers and rules."""
        is_same = self.weights is other.weights and self.network is other.network
        return is_same and self.has_static_f0_of(other)

    def with_layer(self, layer: Layer) -> "Model":
        return replace(self, layers=(*with_room(self.layers), layer))

    def flattened(self) -> "Model":
        """A static model that does what the layers would do if they applied everywhere."""
        model = replace(self, trigram=self.mixture.flattened(), layers=())
        for layer in self.layers:
            weights = model.weights.plus(layer.weights.by_name())
            model = replace(model.with_words(layer.words.entries()), weights=weights)
        return model

    def with_trigram(self, trigram: Trigram) -> "Model":
        return replace(self, trigram=trigram)

    def with_words(self, entries: Iterable[Entry]) -> "Model":
        return replace(self, words=self.words.plus(entries))

    def save(self, folder: Path) -> ModelFiles:
        return ModelFiles(save_trigram(self.trigram, folder), self.parameters().save(folder))

    @classmethod
    def open(cls, files: ModelFiles) -> "Model":
        parameters = ArrayFile.open(files.parameters, FORMAT)
        return cls.of(open_trigram(files.trigram), parameters, files.parameters.name)

    @classmethod
    def of(cls, trigram: Trigram, parameters: ArrayFile, name: str) -> "Model":
        facts, arrays = parameters.facts, parameters.arrays
        try:
            weights = Weights.of(facts["kinds"], arrays)
            layers, public = layers_of(parameters, name)
            words = AddedWords(arrays["spellings"], arrays["rows"])
            scoring, context = Scoring(**facts["scoring"]), ContextModel.among(arrays)
            parts = scoring, words, weights, layers, context, rules_among(arrays, name)
            later = Network.among(arrays), public, style_among(arrays, name)
            return cls(trigram, str(facts["dictionary"]), *parts, *later)
        except (KeyError, TypeError) as error:
            raise damaged(name, f"a part is missing or malformed ({error})") from error

    def parameters(self) -> ArrayFile:
        """Everything but the trigram."""
        arrays = self.words.arrays() | self.weights.arrays()
        facts: dict[str, object] = {"dictionary": self.dictionary, "scoring": asdict(self.scoring)}
        facts["kinds"] = self.weights.kinds
        for part in self._rerankers:
            arrays |= part.arrays()
        if self.layers or self.public:
            layers = layers_file(self.layers, self.public)
            facts, arrays = {**facts, **layers.facts}, {**arrays, **layers.arrays}
        if self.rules or self.style:
            arrays |= rules_file(self.rules, self.style).arrays
        version = 4 if self.rules else 3 if self.context else 2 if self.layers else 1
        version = 5 if self.has_name_classes else version
        version = 6 if self.network or self.public or self.style else version
        return ArrayFile(FORMAT._replace(version=version), facts, arrays)

    def base_feature_hash(self) -> str | None:
        """Equal for saved models with the same search tables; None if the trigram has no file."""
        if self.trigram.path is None:
            return None
        by_kind = {k: v for k, v in self.weights.by_kind.items() if k not in (WORD, PAIR)}
        digest = hashlib.sha256(self.trigram.path.name[-DIGEST_LENGTH:].encode())
        first_pass = replace(self.static, weights=Weights(by_kind), context=None, network=None)
        for chunk in first_pass.parameters().chunks():
            digest.update(chunk)
        return digest.hexdigest()

    def verify(self) -> None:
        """Check every value. Kernels trust their input, so do this to any file from outside."""
        try:
            fault = find_fault(self.trigram) or self._find_fault()
        except (ValueError, TypeError, IndexError, RecursionError) as error:
            fault = f"a part is malformed ({error})"
        if fault:
            raise damaged("that was given", fault)

    def _find_fault(self) -> str | None:
        scoring = self.scoring
        factors = (
            scoring.trigram_weight,
            scoring.dictionary_weight,
            scoring.katakana_spelling_weight,
        )
        if not all(math.fabs(value) <= MAX_SETTING for value in astuple(scoring)) or not all(
            0 <= factor <= 4 for factor in factors
        ):
            return "a scoring setting is out of range"
        public = self.public.layers if self.public else ()
        has_corrections = any(layer.corrections for layer in self.layers)
        if max(len(self.layers) - has_corrections, len(public)) > MAX_LAYERS:
            return "it has too many layers"
        for part in self._rerankers:
            if fault := part.find_fault():
                return fault
        faults = self.words.find_fault(), self.weights.find_fault(KINDS), self._find_class_fault()
        in_layers = (layer.find_fault() for layer in (*self.layers, *public))
        return next(filter(None, [*faults, *in_layers]), None)

    def _find_class_fault(self) -> str | None:
        classes = [name.split(" ") for name in self.weights.named(DICTIONARY_CLASSES)]
        in_range = np.isin(np.array(classes, int), range(CLASSES)).all()
        return None if in_range else f"a {DICTIONARY_CLASSES} weight is malformed"

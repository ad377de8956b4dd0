"""All that a version's scores depend on.

    score(W) = trigram_weight * log P(W) - dictionary_weight * dictionary_cost(W) / 500
               + the weights of W's words and word pairs

Logs are natural, and a higher score is better. The first line is the papers' base feature f0.
"""

import hashlib
import json
import math
from collections.abc import Iterable
from dataclasses import asdict, astuple, dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from najimi.conversion.dictionary.lexicon import CLASSES, ENTRY, Entry
from najimi.conversion.weights import MAX_WEIGHT, PAIR, WORD, Weights
from najimi.lm.arrayfile import Array, ArrayFile, Format, damaged, unpack_lines
from najimi.lm.storage import find_fault, open_trigram, save_trigram
from najimi.lm.trigram import Trigram

FORMAT = Format("parameters", 1)
MAX_SETTING = 20_000

# Corrections to the dictionary's costs, learned with the base. They count as part of f0.
DICTIONARY_WORD = "dictionary.word"  # A token.
DICTIONARY_CLASSES = "dictionary.classes"  # A right class and the next word's left class.
KINDS = (WORD, PAIR, DICTIONARY_WORD, DICTIONARY_CLASSES)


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


@dataclass(frozen=True, eq=False)
class AddedWords:
    """Entries that the dictionary lacks. They stay packed until the search tables are built."""

    spellings: Array = field(default_factory=lambda: np.frombuffer(b"[]", np.uint8))
    rows: Array = field(default_factory=lambda: np.empty(0, ENTRY))

    def __len__(self) -> int:
        return len(self.rows)

    def entries(self) -> list[Entry]:
        spellings = json.loads(self.spellings.tobytes())
        return [Entry(*w, *row) for w, row in zip(spellings, self.rows.tolist(), strict=True)]

    def plus(self, entries: Iterable[Entry]) -> "AddedWords":
        """A word that is here already keeps the entries that it has."""
        old = self.entries()
        known = {entry.word for entry in old}
        merged = sorted({*old, *(entry for entry in entries if entry.word not in known)})
        spellings = json.dumps([entry[:2] for entry in merged], ensure_ascii=False).encode()
        rows = np.array([entry[2:] for entry in merged], ENTRY)
        return AddedWords(np.frombuffer(spellings, np.uint8), rows)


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

    @property
    def sizes(self) -> dict[str, int]:
        sizes = dict(zip(("unigrams", "bigrams", "trigrams"), self.trigram.counts, strict=True))
        sizes |= {"added_words": len(self.words), "weights": len(self.weights)}
        return sizes | {"corpus_words": round(self.trigram.size)}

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
            weights = {k: (arrays[f"{k} names"], arrays[f"{k} values"]) for k in facts["kinds"]}
            words = AddedWords(arrays["spellings"], arrays["rows"])
            scoring = Scoring(**facts["scoring"])
            return cls(trigram, str(facts["dictionary"]), scoring, words, Weights(weights))
        except (KeyError, TypeError) as error:
            raise damaged(name, f"a part is missing or malformed ({error})") from error

    def parameters(self) -> ArrayFile:
        """Everything but the trigram."""
        arrays = {"spellings": self.words.spellings, "rows": self.words.rows}
        kinds = sorted(self.weights.by_kind)
        for kind in kinds:
            arrays[f"{kind} names"], arrays[f"{kind} values"] = self.weights.by_kind[kind]
        facts = {"dictionary": self.dictionary, "scoring": asdict(self.scoring), "kinds": kinds}
        return ArrayFile(FORMAT, facts, arrays)

    def base_feature_hash(self) -> str | None:
        """Equal for saved models with the same f0; None while the trigram has no file."""
        if self.trigram.path is None:
            return None
        by_kind = {k: v for k, v in self.weights.by_kind.items() if k not in (WORD, PAIR)}
        digest = hashlib.sha256(self.trigram.path.name.encode())
        for chunk in replace(self, weights=Weights(by_kind)).parameters().chunks():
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
        if self.words.rows.dtype != ENTRY or not all(map(_is_sound, self.words.entries())):
            return "an added word is malformed"
        for kind, (names, values) in self.weights.by_kind.items():
            if kind not in KINDS:
                return f"its weights of the kind {kind!r} need a later release"
            parts = [name.split(" ") for name in unpack_lines(names)]
            arity = 2 if kind in (PAIR, DICTIONARY_CLASSES) else 1
            if (
                values.shape != (len(parts),)
                or not (np.abs(values) <= MAX_WEIGHT).all()
                or not all(len(name) == arity and all(name) for name in parts)
                or (
                    kind == DICTIONARY_CLASSES
                    and not np.isin(np.array(parts, int), range(CLASSES)).all()
                )
            ):
                return f"a {kind} weight is malformed"
        return None


def _is_sound(entry: Entry) -> bool:
    spelled = all(isinstance(text, str) and text.encode() for text in entry.word)
    return spelled and max(entry.left, entry.right) < CLASSES

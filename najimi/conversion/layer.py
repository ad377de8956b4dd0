"""What one adaptation learned, kept beside the model that it started from, and its file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from math import isfinite
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from najimi.conversion.added_words import AddedWords
from najimi.conversion.corrections import Correction, pack, unpack_corrections
from najimi.conversion.weights import PAIR, WORD, Weights
from najimi.lm.arrayfile import Array, ArrayFile, Format, damaged
from najimi.lm.mixture import Component, merged
from najimi.lm.storage import find_fault, trigram_file, trigram_of

# Version 2 added the public layers. A file has the lowest that holds it.
FORMAT = Format("layers", 2)
# Each layer may cost a conversion one more search, and a version repeats its ancestors' layers.
# That of its corrections costs none, and does not count.
MAX_LAYERS = 3
WEIGHT_KINDS = {WORD: 1, PAIR: 2}

# `limited` is what can be done for text that a release up to 0.2.0 trained on.
Protection = Literal["full", "limited", "off"]


@dataclass(frozen=True, eq=False)
class Scope:
    """Which inputs a layer applies to: see `najimi.conversion.scope`.

    threshold  the evidence that an input needs
    share      the corpus's share in the mixture by which evidence is measured
    kana       a bit for each kana n-gram of the corpus, by its hash
    usual      how much of an input those cover, if it is more likely the corpus's kind than not
    """

    threshold: float
    share: float
    kana: Array
    usual: float


@dataclass(frozen=True, eq=False)
class Layer:
    """With no `scope`, it applies everywhere.

    Only a layer that release 0.2.0 made has `corrections`, which its weights carry out.
    """

    component: Component
    words: AddedWords = field(default_factory=AddedWords)
    weights: Weights = field(default_factory=Weights)
    scope: Scope | None = None
    corrections: tuple[Correction, ...] = ()

    @property
    def replaces(self) -> bool:
        """Whether its trigram is a whole model, which leaves the one below it no share."""
        return self.component.share == 1

    def find_fault(self) -> str | None:
        component, scope = self.component, self.scope
        shapes = [(count,) for count in component.trigram.counts[:2]]
        if [shares.shape for shares in component.shares] != shapes or not all(
            ((shares >= 0) & (shares <= 1)).all()
            for shares in (np.array(component.share), *component.shares)
        ):
            return "a layer's shares are out of range"
        if scope and not _is_sound(scope):
            return "a layer's scope is malformed"
        faults = find_fault(component.trigram), self.words.find_fault()
        return next(filter(None, faults), self.weights.find_fault(WEIGHT_KINDS))


class Public(NamedTuple):
    """Of all that a version has learned from corpora, the part that it may volunteer."""

    layers: tuple[Layer, ...]
    protection: Protection


def with_room(layers: Sequence[Layer]) -> tuple[Layer, ...]:
    """The layers, with the oldest two of one kind of scope merged until one more will fit."""
    kept = list(layers)
    while len(trained := [layer for layer in kept if not layer.corrections]) >= MAX_LAYERS:
        lower, upper = next(
            pair for pair in combinations(trained, 2) if bool(pair[0].scope) == bool(pair[1].scope)
        )
        kept[kept.index(upper)] = _merged(lower, upper)
        kept.remove(lower)
    return tuple(kept)


def layers_file(layers: Sequence[Layer], public: Public | None = None) -> ArrayFile:
    facts: dict[str, Any] = {"protection": public.protection} if public else {}
    arrays: dict[str, Array] = {}
    by_kind = {"layer": layers, "public layer": public.layers} if public else {"layer": layers}
    for kind, some in by_kind.items():
        facts[f"{kind}s"] = []
        for index, layer in enumerate(some):
            described, own = _parts(layer)
            facts[f"{kind}s"].append(described)
            arrays |= {f"{kind} {index} {name}": array for name, array in own.items()}
    return ArrayFile(FORMAT._replace(version=2 if public else 1), facts, arrays)


def layers_of(file: ArrayFile, name: str) -> tuple[tuple[Layer, ...], Public | None]:
    """The layers in a file of layers, or of a model's parameters."""
    try:
        layers, public = (tuple(_layers(file, name, kind)) for kind in ("layer", "public layer"))
        if (protection := file.facts.get("protection")) not in (None, *get_args(Protection)):
            raise ValueError(f"its protection is {protection!r}")
        return layers, Public(public, protection) if protection else None
    except (KeyError, TypeError, ValueError) as error:
        raise damaged(name, f"a layer is missing a part, or malformed ({error})") from error


def _parts(layer: Layer) -> tuple[dict[str, Any], dict[str, Array]]:
    component, scope = layer.component, layer.scope
    trigram = trigram_file(component.trigram)
    facts = {**trigram.facts, "share": component.share, "kinds": layer.weights.kinds}
    arrays = {**trigram.arrays, **layer.words.arrays(), **layer.weights.arrays()}
    arrays |= {f"shares{level}": shares for level, shares in enumerate(component.by_history)}
    if scope:
        facts["scope"] = {"threshold": scope.threshold, "share": scope.share, "usual": scope.usual}
        arrays["kana"] = scope.kana
    if layer.corrections:
        arrays["corrections"] = pack(layer.corrections)
    return facts, arrays


def _layers(file: ArrayFile, name: str, kind: str) -> Iterator[Layer]:
    for index, facts in enumerate(file.facts.get(f"{kind}s", ())):
        prefix = f"{kind} {index} "
        arrays: Mapping[str, Array] = {
            key.removeprefix(prefix): array
            for key, array in file.arrays.items()
            if key.startswith(prefix)
        }
        trigram = trigram_of(ArrayFile(file.format, facts, arrays), name)
        by_history = (arrays["shares0"], arrays["shares1"]) if "shares0" in arrays else ()
        yield Layer(
            Component(trigram, float(facts["share"]), by_history),
            AddedWords(arrays["spellings"], arrays["rows"]),
            Weights.of(facts["kinds"], arrays),
            Scope(kana=arrays["kana"], **facts["scope"]) if "scope" in facts else None,
            unpack_corrections(arrays["corrections"]) if "corrections" in arrays else (),
        )


def _is_sound(scope: Scope) -> bool:
    cells = scope.kana
    is_bit_set = cells.dtype == np.uint64 and cells.ndim == 1 and len(cells).bit_count() == 1
    return is_bit_set and isfinite(scope.threshold + scope.usual) and 0 < scope.share < 1


def _merged(lower: Layer, upper: Layer) -> Layer:
    scope = None
    if lower.scope and upper.scope:
        cells = max(len(lower.scope.kana), len(upper.scope.kana))
        kana = np.resize(lower.scope.kana, cells) | np.resize(upper.scope.kana, cells)
        threshold = min(lower.scope.threshold, upper.scope.threshold)
        scope = replace(upper.scope, threshold=threshold, kana=kana)
    words = lower.words.plus(upper.words.entries())
    weights = lower.weights.plus(upper.weights.by_name())
    return Layer(merged(lower.component, upper.component), words, weights, scope)

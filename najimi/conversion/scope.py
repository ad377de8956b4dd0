"""Which of a version's layers apply to an input.

This is a mixture at the level of the whole input (Iyer and Ostendorf), with a maximum for the sum.
An input's *evidence* for a layer is the best score that it gets with the corpus's trigram mixed
in, less the best that it gets without. The text to its left adds evidence of its own. Weights take
no part, since they are not normalised. A layer applies where the evidence passes its threshold.

The two best paths take two searches. But the evidence along the plain search's path is a lower
bound, and that along the layer's an upper one, and they are seldom far apart. So the search that
the input's kana make likelier to be needed goes first, and is the only one if its answer is clear.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce
from pathlib import Path
from typing import NamedTuple

import numpy as np

from najimi.conversion.analysis.folded import analysis_of
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import code_points, frozen
from najimi.conversion.layer import Layer, Scope
from najimi.conversion.model import Model
from najimi.conversion.reranking.ranker import Ranker
from najimi.conversion.search.costs import HYPOTHESIS, Edges, Scorer
from najimi.conversion.search.decoder import Paths, Query, sentence_edges
from najimi.conversion.search.evidence import coverage, kana_filter, weigh_path
from najimi.conversion.tables.layer_tables import LayerTables, compile_layer, share_costs
from najimi.conversion.weights import WORD, Weights, weight_table
from najimi.jit import undispatched
from najimi.lm.arrayfile import Array
from najimi.lm.kneser_ney import estimate
from najimi.lm.mixture import Component, merged

# One search is enough if its bound is this far above the threshold, or this far below it and below
# zero. On a short input the bounds are too far apart for the second of those.
CLEAR_ABOVE, CLEAR_BELOW = 3.0, 1.0
SHORT_READING = 20
CONTEXT_CHARACTERS = 64
CONTEXT_WEIGHT = 1.0
MAX_CONTEXT_EVIDENCE = 4.0  # Either way: someone may change the subject at any time.
REMEMBERED_CONTEXTS = 256

_SENTENCE = re.compile(r"[^。！？!?\n\r]+[。！？!?]*")
_weigh_path, _coverage = undispatched(weigh_path), undispatched(coverage)
_warmed_up: list[bool] = []

Active = tuple[int, ...]  # The indexes of the layers that apply, in order.


class Decision(NamedTuple):
    """The layers for one input, and the ranker that has them.

    `other` is the other side: every layer or, if that is what `active` has, only those that apply
    everywhere. `first` is the ranker's first search, if that was made on the way.
    """

    active: Active
    other: Active
    ranker: Ranker
    first: Paths | None


class _Compiled(NamedTuple):
    layer: LayerTables
    weights: Array


class Layers:
    """A model's layers, compiled in whichever combinations are asked for. Threads can share it."""

    def __init__(self, model: Model, static: Scorer, cache: Path | None = None) -> None:
        self.model, self.static, self._cache = model, static, cache
        self.per_nat = COST_PER_NAT * model.scoring.trigram_weight
        self._compiled: dict[Active, _Compiled] = {}
        if not model.new_words:
            self._compiled[()] = _Compiled(static.layer, static.weights)
        self.every: Active = tuple(range(len(model.layers)))
        self._always: Active = tuple(at for at in self.every if not model.layers[at].scope)
        self._corrections = tuple(at for at in self.every if model.layers[at].corrections)
        self.are_scoped = self._always != self.every
        self._detectors = {
            at: Detector(static, layer, layer.scope, self.per_nat, cache)
            for at, layer in enumerate(model.layers)
            if layer.scope
        }

    def apply(self, scorer: Scorer, active: Active) -> Scorer:
        """The scorer with just these layers. What it has of a user's stays."""
        if active not in self._compiled:
            self._compiled[active] = self._compile([self.model.layers[at] for at in active])
        layer, weights = self._compiled[active]
        return scorer._replace(layer=layer, weights=weights)

    def decide(self, ranker: Ranker, query: Query) -> Decision:
        searches: dict[Active, tuple[bool, Paths]] = {}

        def best(layers: Active, is_likely: bool) -> Array:
            active = tuple(sorted((*layers, *self._corrections)))
            if active not in searches:
                # A search that the conversion is likely to need as well is made in full.
                is_full = is_likely and len(self._detectors) == 1
                asked = Ranker(self.apply(ranker.scorer, active), ranker.stages if is_full else ())
                searches[active] = is_full or not ranker.stages, asked.first_search(query)
            return searches[active][1].path(0)

        active = tuple(
            at for at in self.every if at in self._always or self._matches(at, query, best)
        )
        other = self._always if active == self.every else self.every
        is_whole, paths = searches.get(active, (False, None))
        ranker = Ranker(self.apply(ranker.scorer, active), ranker.stages)
        return Decision(active, other, ranker, paths if is_whole and not query.beam else None)

    def _matches(self, index: int, query: Query, best: Callable[[Active, bool], Array]) -> bool:
        detector = self._detectors[index]
        needed = detector.scope.threshold - detector.context_evidence(query.context)
        expected = needed < 0 or detector.looks_usual(query.reading)
        first = detector.weigh(query.edges, best((index,) if expected else (), True))
        bound = evidence([first])
        if expected and bound > needed + CLEAR_ABOVE:
            return True
        is_long = len(query.reading) > SHORT_READING
        if not expected and is_long and bound < min(needed - CLEAR_BELOW, 0):
            return False
        is_turning = (bound > needed) != expected
        second = detector.weigh(query.edges, best(() if expected else (index,), is_turning))
        return evidence([first, second]) > needed

    def _compile(self, layers: Sequence[Layer]) -> _Compiled:
        mixed = [layer.component for layer in layers if layer.component.share]
        while any(component.share == 1 for component in mixed[1:]):
            del mixed[0]
        component = reduce(merged, mixed) if mixed else None
        entries = [entry for layer in layers for entry in layer.words.entries()]
        entries += self.model.new_words
        tables = compile_layer(self.static.tables, component, entries, self.per_nat, self._cache)
        weights = weight_table(self.model.weights, *(layer.weights for layer in layers))
        return _Compiled(tables, weights.slots)


class Costs(NamedTuple):
    """A path's f0 as a cost, without a layer's trigram and with it."""

    without: int
    with_layer: int


def evidence(paths: Iterable[Costs]) -> float:
    without, with_layer = zip(*paths, strict=True)
    return float(min(without) - min(with_layer)) / COST_PER_NAT


class Detector:
    """Measures evidence for one layer. `scorer` is the mixture by which it does."""

    def __init__(
        self, static: Scorer, layer: Layer, scope: Scope, per_nat: float, cache: Path | None = None
    ) -> None:
        self.scope, self._kana = scope, frozen(scope.kana)
        component = Component(layer.component.trigram, scope.share)
        tables = compile_layer(static.tables, component, (), per_nat, cache)
        self.scorer = static._replace(layer=tables)
        self._shares = share_costs(np.array([scope.share]), per_nat)

    def weigh(self, edges: Edges, path: Array) -> Costs:
        states = np.empty(1, HYPOTHESIS)
        return Costs(*_weigh_path(self.scorer, self._shares, edges, frozen(path), states))

    def looks_usual(self, reading: str) -> bool:
        return _coverage(self._kana, code_points(reading)) >= self.scope.usual

    def context_evidence(self, context: str) -> float:
        if not context:
            return 0.0
        lead, tail, *_ = sentence_edges()
        paths = _paths_of(context[-CONTEXT_CHARACTERS:], self.scorer.tables.numbers.is_used)
        total = sum(evidence([self.weigh(Edges(lead, tail[:0]), path)]) for path in paths)
        return max(-MAX_CONTEXT_EVIDENCE, min(MAX_CONTEXT_EVIDENCE, CONTEXT_WEIGHT * total))


def warm_up_scope(static: Scorer) -> None:
    """Load the kernels that a first adapted version needs, so that its first request need not."""
    if not _warmed_up:
        layer = Layer(Component(estimate([["手/て"]])), weights=Weights().plus({WORD: {"て": 1}}))
        scope = Scope(0, 0.5, kana_filter(code_points("て")), 0)
        detector, edges = Detector(static, layer, scope, COST_PER_NAT), sentence_edges()
        detector.weigh(edges, edges.tail)
        detector.looks_usual("て")
        layer.weights.table()
        _warmed_up.append(True)


@lru_cache(maxsize=REMEMBERED_CONTEXTS)  # The context stays the same while someone types.
def _paths_of(context: str, folded: bool) -> list[Array]:
    return [analysis_of(sentence, folded=folded).path for sentence in _SENTENCE.findall(context)]

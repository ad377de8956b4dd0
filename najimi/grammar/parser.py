"""From words to their likeliest trees."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from najimi.grammar.chart import MISSING, new_chart
from najimi.grammar.earley import Beam, Rules, Sentence, search
from najimi.grammar.encoding import FEATURES
from najimi.grammar.events import count_events
from najimi.grammar.lookup import Conditional
from najimi.grammar.model import Model
from najimi.grammar.nbest import Derivation, derivations
from najimi.grammar.trees import Tree

MAX_WORDS = 200  # A longer sentence is parsed in pieces.
BEAM = Beam(threshold=11.0, width=3000)
WIDENINGS = (1, 2, 4, 8)
EDGES_PER_WORD = 8192  # A search that needs more is repeated with a larger chart.


class Parse(NamedTuple):
    tree: Tree
    log_probability: float
    """The natural logarithm of the probability of the tree with its words."""


class Parser:
    """It may be used from many threads at once."""

    def __init__(self, model: Model, head_final: bool, beam: Beam = BEAM) -> None:
        self._model, self._head_final, self._beam = model, head_final, beam
        conditionals = {
            name: Conditional(
                model.distributions[name].table, np.array(columns, np.int32), model.uniform(name)
            )
            for name, columns in FEATURES.items()
        }
        self._rules = Rules(**conditionals, is_tag=model.vocabulary.is_tag)

    def parse(self, words: Sequence[str], n_best: int = 1, at_least: int = 1) -> list[Parse]:
        """The likeliest first. The beam widens while it holds fewer trees than `at_least`."""
        if len(words) > MAX_WORDS:
            return [self._in_pieces(words)]
        ordered = words[::-1] if self._head_final else words
        costs = self._model.word_costs(ordered)
        # Every tree pays at least this for each word, so the beam need not make room for it.
        least = costs.min(axis=1, keepdims=True)
        relative = np.where(self._rules.is_tag, np.exp(least - costs), 1.0)
        sentence = Sentence(self._model.vocabulary.classes.of(ordered), relative)
        for widening in WIDENINGS:
            beam = self._beam._replace(threshold=widening * self._beam.threshold)
            found = list(islice(self._search(sentence, beam), n_best))
            if len(found) >= at_least:
                break
        paid = float(least.sum())
        return [Parse(self._tree(derivation, ordered), -cost - paid) for cost, derivation in found]

    def log_probability(self, tree: Tree) -> float:
        return -self._model.cost(count_events([(tree, 1.0)], self._head_final))

    def _search(self, sentence: Sentence, beam: Beam) -> Iterator[tuple[float, Derivation]]:
        capacity, whole = EDGES_PER_WORD * len(sentence.classes), MISSING
        while whole == MISSING:
            chart = new_chart(capacity, len(self._rules.is_tag))
            whole = search(self._rules, sentence, beam, chart)
            capacity *= 4
        return derivations(chart, whole)

    def _tree(self, derivation: Derivation, ordered: Sequence[str]) -> Tree:
        words = reversed(ordered)
        built: list[Tree] = []
        for symbol, size in derivation:
            label, _ = self._model.vocabulary.symbols[symbol]
            if size:
                children = built[-size:] if self._head_final else built[-size:][::-1]
                built[-size:] = [Tree(label, tuple(children))]
            else:
                built.append(Tree(label, word=next(words)))
        return built[0]

    def _in_pieces(self, words: Sequence[str]) -> Parse:
        """Pieces of equal length, whose children are joined under one top phrase."""
        size = math.ceil(len(words) / math.ceil(len(words) / MAX_WORDS))
        pieces = [self.parse(words[at : at + size])[0].tree for at in range(0, len(words), size)]
        label = pieces[-1 if self._head_final else 0].label
        tree = Tree(label, tuple(child for piece in pieces for child in piece.children))
        return Parse(tree, self.log_probability(tree))

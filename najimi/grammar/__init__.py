"""Parse with a probabilistic context-free grammar, and adapt it to your own trees.

>>> from najimi import grammar
>>> trained = grammar.train(["(S (NP (N 猫) (P が)) (V 鳴く))", "(S (NP (N 鳥) (P が)) (V 飛ぶ))"])
>>> print(grammar.parse(trained, "犬 が 鳴く")[0].tree)
(S (NP (N 犬) (P が)) (V 鳴く))

The names in `__all__` are public. The modules below this one may change in any release.
"""

from najimi.grammar.adaptation import Adaptation
from najimi.grammar.comparison import Comparison
from najimi.grammar.grammar import Grammar, load
from najimi.grammar.library import adapt, compare, parse, train
from najimi.grammar.parser import MAX_WORDS, Parse
from najimi.grammar.trees import Tree

__all__ = [
    "MAX_WORDS",
    "Adaptation",
    "Comparison",
    "Grammar",
    "Parse",
    "Tree",
    "adapt",
    "compare",
    "load",
    "parse",
    "train",
]

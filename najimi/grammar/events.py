"""Trees as the steps that generate them.

A phrase generates its children one at a time, and then stops: a Markov grammar. It begins at the
end where the language puts its heads, so its first word stands for its lexical head. In Japanese
that is the last word: the particle of a PP, the noun of an NP, the inflection of a clause.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from najimi.grammar.trees import Tree

Rows = NDArray[np.int32]
Floats = NDArray[np.float64]

# The columns of an event. These hold symbols:
LABEL = 0  # The phrase that takes the step.
PARENT = 1
GRANDPARENT = 2
UNCLE = 3  # The parent's child before this phrase.
SIBLING = 4  # The phrase's latest child.
SECOND_SIBLING = 5  # The one before that.
CHILD = 6  # What the step generates. NONE ends the phrase.
# And these hold words:
HEAD = 7
SIBLING_HEAD = 8
CHILD_HEAD = 9
COLUMNS = 10

NONE = 0  # No symbol, or no word.
START = 1  # The symbol above every tree.

Symbol = tuple[str, bool]  # A label, and whether it is a tag.
RESERVED: tuple[Symbol, ...] = (("(none)", False), ("(start)", False))


@dataclass(frozen=True, eq=False)
class Events:
    """Events and their counts. The rows index `symbols` and `words`."""

    symbols: list[Symbol]
    words: list[str]
    rows: Rows
    counts: Floats

    def tagged(self) -> NDArray[np.bool_]:
        """Which events generate a tag, and so its word."""
        return np.array([is_tag for _, is_tag in self.symbols])[self.rows[:, CHILD]]

    def renumbered(self, symbols: Rows, words: Rows) -> Rows:
        return np.hstack([symbols[self.rows[:, :HEAD]], words[self.rows[:, HEAD:]]])


def is_head_final(trees: Iterable[Tree]) -> bool:
    """Whether phrases end with a word of their own more often than they begin with one."""
    phrases = (node for tree in trees for node, opens in tree.walk() if opens and node.children)
    return sum(bool(p.children[-1].word) - bool(p.children[0].word) for p in phrases) >= 0


def count_events(trees: Iterable[tuple[Tree, float]], head_final: bool) -> Events:
    """Each tree counts by its weight."""
    symbols = {symbol: index for index, symbol in enumerate(RESERVED)}
    words = {"": NONE}
    counts: defaultdict[tuple[int, ...], float] = defaultdict(float)
    direction = -1 if head_final else 1

    def generate(children: tuple[Tree, ...], above: tuple[int, ...], position: int) -> int:
        """`above` is the columns from LABEL to UNCLE. Gives the position after the phrase."""
        label, parent = above[:2]
        head = NONE if label == START else sentence[position]
        sibling = second = sibling_head = NONE
        for child in children[::direction]:
            symbol = symbols.setdefault((child.label, not child.children), len(symbols))
            word = sentence[position]
            counts[*above, sibling, second, symbol, head, sibling_head, word] += weight
            if child.children:
                position = generate(child.children, (symbol, label, parent, sibling), position)
            else:
                position += 1
            sibling, second, sibling_head = symbol, sibling, word
        if label != START:
            counts[*above, sibling, second, NONE, head, sibling_head, NONE] += weight
        return position

    for tree, weight in trees:  # noqa: B007 (`generate` reads the weight)
        sentence = [words.setdefault(word, len(words)) for word in tree.words[::direction]]
        generate((tree,), (START, NONE, NONE, NONE), 0)
    rows = np.array(list(counts), np.int32).reshape(-1, COLUMNS)
    return Events(list(symbols), list(words), rows, np.array(list(counts.values())))


def merge_events(parts: Sequence[Events]) -> Events:
    """One sample of them all. An event that several have is listed once for each."""
    symbols: dict[Symbol, int] = {}
    words: dict[str, int] = {}
    rows = []
    for part in parts:
        symbol_ids = np.array([symbols.setdefault(s, len(symbols)) for s in part.symbols], np.int32)
        word_ids = np.array([words.setdefault(word, len(words)) for word in part.words], np.int32)
        rows.append(part.renumbered(symbol_ids, word_ids))
    counts = np.concatenate([part.counts for part in parts])
    return Events(list(symbols), list(words), np.vstack(rows), counts)

"""Constituency trees, and their brackets."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from najimi.errors import InputError

ROOT = "ROOT"  # Holds a sentence that has no single top phrase. It is not scored.

_ESCAPES = str.maketrans({"(": "-LRB-", ")": "-RRB-"})


class Bracket(NamedTuple):
    """A phrase over the words from `start` up to, and without, `end`."""

    label: str
    start: int
    end: int


class Tree(NamedTuple):
    """A phrase with its `children`, or a tag with its `word`. `str` gives Penn brackets.

    >>> tree = Tree("NP", (Tree("D", word="この"), Tree("N", word="本")))
    >>> str(tree), tree.words
    ('(NP (D この) (N 本))', ['この', '本'])
    """

    label: str
    children: tuple["Tree", ...] = ()
    word: str = ""

    def __str__(self) -> str:
        parts = []
        for node, opens in self.walk():
            if opens:
                parts.append(f" ({node.label} {node.word}" if node.word else f" ({node.label}")
            else:
                # NLTK reads a backslash before a bracket as an escape.
                parts.append(" )" if node.word.endswith("\\") else ")")
        return "".join(parts)[1:]

    @property
    def words(self) -> list[str]:
        return [node.word for node, opens in self.walk() if opens and node.word]

    def walk(self) -> Iterator[tuple["Tree", bool]]:
        """Each node twice, in the order of its brackets: as it opens, and as it closes."""
        stack = [(self, True)]
        while stack:
            node, opens = stack.pop()
            yield node, opens
            if opens:
                stack.append((node, False))
                stack += [(child, True) for child in reversed(node.children)]

    def brackets(self) -> Counter[Bracket]:
        """The phrases above the tags. One that stands twice over the same words counts twice."""
        found: Counter[Bracket] = Counter()
        starts, position = [], 0
        for node, opens in self.walk():
            if node.word:
                position += opens
            elif opens:
                starts.append(position)
            else:
                found[Bracket(node.label, starts.pop(), position)] += 1
        return found - Counter([Bracket(ROOT, 0, position)])


def split_words(sentence: str | Sequence[str]) -> list[str]:
    """The words as treebanks write them, with no round bracket."""
    words = sentence.split() if isinstance(sentence, str) else list(sentence)
    if not words:
        raise InputError("The sentence is empty. Give at least one word.")
    for number, word in enumerate(words, 1):
        if word.split() != [word]:
            raise InputError(f"Word {number}, {word!r}, is empty or holds a space. Remove it.")
    return [word.translate(_ESCAPES) for word in words]

"""The four tasks, on files or on values in memory."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from najimi.errors import InputError
from najimi.grammar.adaptation import Adaptation, Settings, adapt_to
from najimi.grammar.comparison import Comparison, compare_on
from najimi.grammar.grammar import FilePath, Grammar, load
from najimi.grammar.parser import Parse
from najimi.grammar.priors import Method, Prior
from najimi.grammar.training import divide, train_on
from najimi.grammar.treebank import read_sentences, read_trees, trees_in
from najimi.grammar.trees import Tree, split_words
from najimi.progress import Listener, Progress
from najimi.text.lines import Skipped, checked_line

Item = TypeVar("Item")
Trees = FilePath | Iterable[Tree | str]
Sentences = FilePath | Iterable[str | Sequence[str]]
Warn = Callable[[str], None]

SKIPS_SHOWN = 20


def train(
    trees: Trees,
    *,
    heldout: Trees | None = None,
    encoding: str | None = None,
    progress: Listener | None = None,
    warn: Warn = warnings.warn,
) -> Grammar:
    """Estimate a grammar. Trees are a path, or an iterable of `Tree`s or of brackets.

    `heldout` trees fit the smoothing; without them, some of `trees` do. `warn` is told of each tree
    that is skipped.
    """
    read = _trees(trees, encoding, warn)
    return train_on(read, _heldout(heldout, read, encoding, warn), Progress(progress))


def adapt(
    grammar: Grammar | FilePath,
    trees: Trees | None = None,
    *,
    method: Method = "count_merge",
    heldout: Trees | None = None,
    unlabelled: Sentences | None = None,
    weight: float | None = None,
    iterations: int = 1,
    encoding: str | None = None,
    progress: Listener | None = None,
    warn: Warn = warnings.warn,
) -> Adaptation:
    """Adapt a grammar to a domain's trees, to its `unlabelled` sentences, or to both.

    `weight` is the old grammar's, and is tuned if it is left out. `iterations` is the most times
    that the unlabelled sentences are parsed.
    """
    Prior(method, 0.5 if weight is None else weight).checked()
    if trees is None and unlabelled is None:
        raise InputError("There is nothing to adapt to. Give trees, unlabelled text, or both.")
    if iterations < 1:
        raise InputError(f"iterations is {iterations}. Give 1 or more.")
    old = _grammar(grammar)
    read = [] if trees is None else _trees(trees, encoding, warn)
    division = divide(read, _heldout(heldout, read, encoding, warn))
    sentences = [] if unlabelled is None else _sentences(unlabelled, encoding, warn)
    settings = Settings(method, weight, iterations)
    return adapt_to(old, division, sentences, settings, Progress(progress))


def parse(grammar: Grammar | FilePath, words: str | Sequence[str], n_best: int = 1) -> list[Parse]:
    """The likeliest trees of one sentence, best first. For many, `load` the grammar once."""
    return _grammar(grammar).parse(words, n_best)


def compare(
    old: Grammar | FilePath,
    new: Grammar | FilePath,
    trees: Trees,
    *,
    max_words: int | None = None,
    encoding: str | None = None,
    progress: Listener | None = None,
    warn: Warn = warnings.warn,
) -> Comparison:
    """Score two grammars on the words of `trees`, leaving out any with more than `max_words`."""
    gold = _trees(trees, encoding, warn)
    if max_words is not None:
        gold = [tree for tree in gold if len(tree.words) <= max_words]
    if not gold:
        raise InputError(f"Every tree has more than {max_words} words. Raise the limit.")
    return compare_on(gold, _grammar(old), _grammar(new), Progress(progress))


def _grammar(given: Grammar | FilePath) -> Grammar:
    return given if isinstance(given, Grammar) else load(given)


def _trees(given: Trees, encoding: str | None, warn: Warn) -> list[Tree]:
    if isinstance(given, str | os.PathLike):
        return _sound(read_trees(Path(given), encoding), f"{given}, line", "tree", warn)
    return _sound(_trees_in_memory(given), "Item", "tree", warn)


def _trees_in_memory(items: Iterable[Tree | str]) -> Iterator[Tree | Skipped]:
    for number, item in enumerate(items, 1):
        yield from trees_in(checked_line(number, line) for line in str(item).splitlines())


def _heldout(
    given: Trees | None, trees: Sequence[Tree], encoding: str | None, warn: Warn
) -> list[Tree]:
    heldout = [] if given is None else _trees(given, encoding, warn)
    counted = set(trees)
    if 2 * sum(tree in counted for tree in heldout) > len(heldout):
        warn("Most of the held-out trees are also among the others, so none is used for tuning.")
        return []
    return heldout


def _sentences(given: Sentences, encoding: str | None, warn: Warn) -> list[list[str]]:
    if isinstance(given, str | os.PathLike):
        found = _sound(read_sentences(Path(given), encoding), f"{given}, line", "sentence", warn)
    else:
        spoken = (words for words in given if any(map(str.strip, words)))
        found = _sound(map(split_words, spoken), "Item", "sentence", warn)
    if all(words[0].startswith("-LRB-") and words[-1].endswith("-RRB-" * 2) for words in found):
        raise InputError("The unlabelled text holds trees. Give it as the trees to adapt to.")
    if 2 * sum(len(words) == 1 for words in found) > len(found):
        warn("Most unlabelled sentences are one word long. Put spaces between their words.")
    return found


def _sound(items: Iterable[Item | Skipped], place: str, noun: str, warn: Warn) -> list[Item]:
    found, faults = [], []
    for item in items:
        if isinstance(item, Skipped):
            faults.append(f"{place} {item.line:,}: {item.reason}")
        else:
            found.append(item)
    if not found:
        raise InputError(
            f"No {noun} could be read. {faults[0] if faults else 'Give at least one.'}"
        )
    for fault in faults[:SKIPS_SHOWN]:
        warn(f"Skipped {fault}")
    if len(faults) > SKIPS_SHOWN:
        warn(f"Skipped {len(faults) - SKIPS_SHOWN:,} more, and read {len(found):,}.")
    return found

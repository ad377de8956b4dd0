"""A grammar, and its file: the counts of each sample, the priors that join them, and every μ."""

import hashlib
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from najimi.errors import InputError
from najimi.evaluation.scores import fingerprint
from najimi.grammar.events import COLUMNS, Events
from najimi.grammar.model import Model
from najimi.grammar.parser import Parse, Parser
from najimi.grammar.priors import Prior
from najimi.grammar.trees import Tree, split_words
from najimi.lm.arrayfile import Array, ArrayFile, Format, damaged, pack_lines, unpack_lines
from najimi.text.sentence import Sentence

FORMAT = Format("grammar", 1)

FilePath = str | os.PathLike[str]


@dataclass(frozen=True, eq=False, repr=False)
class Grammar:
    """A probabilistic context-free grammar. It never changes, and threads may share it."""

    model: Model
    head_final: bool
    seen: frozenset[int]  # The fingerprints of the trees that it was trained or tuned on.

    def parse(self, words: str | Sequence[str], n_best: int = 1) -> list[Parse]:
        """The likeliest trees, best first. A string is words between spaces."""
        if n_best < 1:
            raise InputError(f"n_best is {n_best}. Ask for at least one parse.")
        return self.parser.parse(split_words(words), n_best, at_least=n_best)

    def log_probability(self, tree: Tree) -> float:
        """The natural logarithm of the probability of a tree with its words."""
        return self.parser.log_probability(tree)

    def save(self, path: FilePath) -> None:
        """Write the file whole or not at all. It holds counts, so it can be adapted again."""
        arrays = {f"mu.{name}": mu for name, mu in self.model.smoothing.items()}
        arrays["seen"] = np.array(sorted(self.seen), np.int64)
        for index, events in enumerate(self.model.samples):
            arrays |= {f"{index}.{name}": array for name, array in _packed(events).items()}
        facts = {"head_final": self.head_final, "priors": self.model.priors}
        file = ArrayFile(FORMAT, {**facts, "sha256": _digest(facts, arrays)}, arrays)
        try:
            file.save(Path(path).parent, Path(path).name)
        except OSError as error:
            raise InputError(
                f"{path} cannot be written ({error.strerror}). Choose another place."
            ) from error

    @cached_property
    def parser(self) -> Parser:
        return Parser(self.model, self.head_final)


def load(path: FilePath) -> Grammar:
    """Open a file that `Grammar.save` or the `najimi grammar` commands wrote."""
    try:
        file = ArrayFile.open(Path(path), FORMAT)
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the path.") from error
    facts, arrays = dict(file.facts), file.arrays
    if facts.pop("sha256", None) != _digest(facts, arrays):
        raise damaged(Path(path).name, "it does not match its checksum")
    try:
        priors = [Prior(*prior).checked() for prior in facts["priors"]]
        samples = [_unpacked(arrays, index) for index in range(len(priors) + 1)]
        smoothing = {name[3:]: mu.copy() for name, mu in arrays.items() if name.startswith("mu.")}
        model = Model.estimate(samples, priors, smoothing)
        return Grammar(model, bool(facts["head_final"]), frozenset(arrays["seen"].tolist()))
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(Path(path).name, f"its parts do not fit together ({error})") from error


def fingerprints(trees: Iterable[Tree]) -> list[int]:
    return [fingerprint(Sentence(None, " ".join(tree.words))) for tree in trees]


def _packed(events: Events) -> dict[str, Array]:
    return {
        "labels": pack_lines([label for label, _ in events.symbols]),
        "is_tag": np.array([is_tag for _, is_tag in events.symbols]),
        "words": pack_lines(events.words),
        "rows": events.rows.astype(np.min_scalar_type(int(events.rows.max()))),
        "counts": events.counts,
    }


def _unpacked(arrays: Mapping[str, Array], index: int) -> Events:
    labels, is_tag, words, rows, counts = (
        arrays[f"{index}.{name}"] for name in ("labels", "is_tag", "words", "rows", "counts")
    )
    symbols = list(zip(unpack_lines(labels), map(bool, is_tag), strict=True))
    if rows.shape != (len(counts), COLUMNS) or not np.all((counts > 0) & np.isfinite(counts)):
        raise ValueError("an event has no count")
    return Events(symbols, unpack_lines(words), rows.astype(np.int32), counts.astype(np.float64))


def _digest(facts: Mapping[str, Any], arrays: Mapping[str, Array]) -> str:
    digest = hashlib.sha256()
    for chunk in ArrayFile(FORMAT, facts, arrays).chunks():
        digest.update(chunk)
    return digest.hexdigest()

"""Adapting a parser's grammar: the methods, the curve over the domain's size, and no labels.

Every F1 is on the test sentences of up to 40 words. All tuning is on the held-out trees.
"""

import time
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
from PYEVALB import parser as evalb_parser
from PYEVALB import scorer as evalb_scorer

from benchmarks.common import parser, show
from najimi import grammar
from najimi.grammar import Grammar, Tree
from najimi.grammar.comparison import compare_parses
from najimi.grammar.scoring import f1, tally
from najimi.grammar.treebank import read_trees

DOMAINS = ("wikipedia", "diet")
MAX_WORDS = 40
# By the share of the domain's trees: F1 from those alone, and adapted (the paper's table 14).
PAPER = {
    0.05: (80.5, 83.05),
    0.10: (82.6, 84.35),
    0.25: (84.9, 85.4),
    0.50: (86.35, 86.8),
    0.75: (86.7, 87.2),
    1.00: (87.0, 87.35),
}


def read(path: Path) -> list[Tree]:
    return [tree for tree in read_trees(path) if isinstance(tree, Tree)]


class Domain:
    def __init__(self, folder: Path, background: Grammar) -> None:
        self.name, self.background = folder.name, background
        self.train, self.heldout, test = (
            read(folder / f"{part}.trees.gz") for part in ("train", "heldout", "test")
        )
        self.test = [tree for tree in test if len(tree.words) <= MAX_WORDS]

    @cached_property
    def baseline(self) -> list[Tree]:
        return self.parse(self.background)[0]

    def parse(self, candidate: Grammar) -> tuple[list[Tree], list[float]]:
        """The best trees, and the milliseconds of processor time that each took."""
        candidate.parse("。")
        trees, times = [], []
        for words in (tree.words for tree in self.test):
            began = time.process_time()
            trees.append(candidate.parse(words)[0].tree)
            times.append(1000 * (time.process_time() - began))
        return trees, times

    def f1(self, candidate: Grammar) -> float:
        return 100 * f1(tally(self.test, self.parse(candidate)[0]))

    def change(self, parses: Sequence[Tree]) -> list[str]:
        report = compare_parses(self.test, self.baseline, parses)
        low, high = (100 * end for end in report.f1_gain_interval)
        gain = f"{100 * report.f1_gain:+.1f} ({low:+.1f} to {high:+.1f})"
        return [f"{100 * report.new.f1:.1f}", gain, f"{report.fixed} / {report.introduced}"]

    def outside_f1(self, parses: Sequence[Tree]) -> float:
        results = [
            evalb_scorer.Scorer().score_trees(
                *(evalb_parser.create_from_bracket_string(str(tree)) for tree in pair)
            )
            for pair in zip(self.test, parses, strict=True)
        ]
        brackets = sum(result.gold_brackets + result.test_brackets for result in results)
        return 200 * sum(result.matched_brackets for result in results) / brackets


def methods(domain: Domain) -> None:
    grammars = {
        "The background": domain.background,
        "The domain's trees alone": grammar.train(domain.train, heldout=domain.heldout),
    }
    for method in ("count_merge", "interpolation"):
        result = grammar.adapt(
            domain.background, domain.train, method=method, heldout=domain.heldout
        )
        grammars[f"`{method}`, weight {result.trials[0].weight:g}"] = result.grammar
    rows = []
    for name, candidate in grammars.items():
        parses, times = domain.parse(candidate)
        speed = f"{np.median(times):.1f} / {np.quantile(times, 0.99):.0f}"
        rows.append([name, *domain.change(parses), f"{domain.outside_f1(parses):.1f}", speed])
    title = f"{domain.name} ({len(domain.test)})"
    show([title, "F1", "Gain", "Fixed / introduced", "PYEVALB's F1", "ms, median / 99%"], rows)


def curve(domain: Domain) -> None:
    """The first trees of the training file, as if annotation had stopped there."""
    rows = []
    for share, paper in PAPER.items():
        trees = domain.train[: round(share * len(domain.train))]
        alone = grammar.train(trees, heldout=domain.heldout)
        adapted = grammar.adapt(domain.background, trees, heldout=domain.heldout).grammar
        ours = f"{domain.f1(alone):.1f} → {domain.f1(adapted):.1f}"
        rows.append([f"{share:.0%}", len(trees), ours, "{} → {}".format(*paper)])
    show([domain.name, "Trees", "F1 alone → adapted", "The paper's"], rows)


def unlabelled(domain: Domain) -> None:
    """No tree of the domain is used, not even a held-out one, so the weight is the paper's."""
    settings = {
        "The training sentences": (domain.train, 1),
        "The same, two iterations": (domain.train, 2),
        "The test sentences (self-adaptation)": (domain.test, 1),
    }
    rows = []
    for name, (trees, iterations) in settings.items():
        text = [tree.words for tree in trees]
        result = grammar.adapt(domain.background, unlabelled=text, iterations=iterations)
        rows.append([name, *domain.change(domain.parse(result.grammar)[0])])
    show([domain.name, "F1", "Gain", "Fixed / introduced"], rows)


def main() -> None:
    parts = {part.__name__: part for part in (methods, curve, unlabelled)}
    command = parser(__doc__)
    command.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default, all")
    arguments = command.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        command.error(f"there is no part named {unknown.pop()}")
    folder = arguments.data / "treebank"
    background = grammar.train(read(folder / "background.trees.gz"))
    domains = [Domain(folder / name, background) for name in DOMAINS]
    for name in arguments.parts or parts:
        for domain in domains:
            parts[name](domain)


if __name__ == "__main__":
    main()

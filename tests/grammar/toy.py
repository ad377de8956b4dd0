"""Two small, model-written treebanks that bracket one construction differently."""

import random

from najimi.grammar.treebank import trees_in
from najimi.text.lines import checked_line

NOUNS = ["猫", "犬", "先生", "学生", "会社", "資料", "会議", "報告", "部長", "写真", "手紙", "予算"]
VERBS = ["見る", "送る", "作る", "調べる", "借りる", "決める"]


def noun_phrase(rng, flat):
    noun = f"(N {rng.choice(NOUNS)})"
    if rng.random() < 0.6:
        return f"(NP {noun})"
    owner = f"(NP (N {rng.choice(NOUNS)})) (P の)"
    return f"(NP {owner} {noun})" if flat else f"(NP (PP {owner}) {noun})"


def treebank(size, seed, flat=False):
    """With `flat`, a possessor is no phrase of its own."""
    rng, trees = random.Random(seed), []
    for _ in range(size):
        cases = rng.sample("がをに", rng.randint(1, 3))
        phrases = " ".join(f"(PP {noun_phrase(rng, flat)} (P {case}))" for case in cases)
        trees.append(f"(IP {phrases} (VB {rng.choice(VERBS)}) (PU 。))")
    return trees


def random_tree(rng, phrases, tags, words, depth=3):
    """Any shape, with unary chains and recursion on both sides."""
    children = (
        random_tree(rng, phrases, tags, words, depth - 1)
        if depth and rng.random() < 0.4
        else f"({rng.choice(tags)} {rng.choice(words)})"
        for _ in range(rng.choice((1, 2, 2, 3)))
    )
    return f"({rng.choice(phrases)} {' '.join(children)})"


def read(text):
    return list(trees_in(checked_line(*line) for line in enumerate(text.split("\n"), 1)))


def trees(brackets):
    return read("\n".join(brackets))

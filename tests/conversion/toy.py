"""Small random models, and the score's formula in plain Python to check the kernels against."""

import functools
import random
from itertools import pairwise

import numpy as np

from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import CLASSES, NOUN, Entry
from najimi.conversion.dictionary.system import Dictionary
from najimi.conversion.hashing import string_keys
from najimi.conversion.model import DICTIONARY_CLASSES, DICTIONARY_WORD, Model, Scoring
from najimi.conversion.options import Options
from najimi.conversion.tables.compiler import rows_of
from najimi.conversion.tokens import spell
from najimi.conversion.weights import PAIR, WORD, Weights
from najimi.lm.kneser_ney import estimate

KANA = "あいう"


class Toy:
    def __init__(self, seed, katakana_cost=20_000):
        rng = random.Random(seed)

        def entry():
            reading = "".join(rng.choices(KANA, k=rng.choice([1, 1, 2, 2, 3])))
            surface = "".join(rng.choices("亜井宇", k=rng.choice([1, 2])))
            return Entry(
                reading, surface, rng.randint(1, 4), rng.randint(1, 4), rng.randint(0, 6000)
            )

        known, added = [entry() for _ in range(16)], [entry() for _ in range(3)]
        added = [e for e in added if e.word not in {k.word for k in known}]
        self.added = added
        self.entries = known + added
        self.connections = np.zeros((CLASSES, CLASSES), np.int16)
        self.connections[:5, :5] = np.random.default_rng(seed).integers(2000, 6000, (5, 5))
        tokens = [spell(e.word) for e in self.entries]
        sentences = [rng.choices(tokens[3:], k=rng.randint(1, 5)) for _ in range(40)]

        def some(names, count):
            return {name: rng.uniform(-1.5, 1.5) for name in rng.sample(names, count)}

        pairs = [f"{a} {b}" for a in ["<s>", *tokens] for b in [*tokens, "</s>"]]
        self.weights = {
            WORD: some(tokens, 4),
            PAIR: some(pairs, 40),
            DICTIONARY_WORD: some(tokens, 6),
            DICTIONARY_CLASSES: some([f"{a} {b}" for a in range(5) for b in range(5)], 6),
        }
        scoring = Scoring(unknown_word_log_p=-1, katakana_cost=katakana_cost)
        model = Model(estimate(sentences), "toy", scoring, weights=Weights().plus(self.weights))
        self.model = model.with_words(added)
        dictionary = Dictionary.of(known, self.connections, "toy")
        self.converter = Converter(self.model, dictionary=dictionary)

    def paths(self, reading, cuts=()):
        """Every way to cover the reading with entries, or with kana left as it is."""
        if not reading:
            yield ()
            return
        kana = Entry(reading[0], reading[0], NOUN, NOUN, self.model.scoring.kana_cost)
        for entry in [*self.entries, kana]:
            size = len(entry.reading)
            if reading.startswith(entry.reading) and not any(0 < cut < size for cut in cuts):
                for rest in self.paths(reading[size:], [cut - size for cut in cuts]):
                    yield entry, *rest

    def scores(self, path):
        """The score and the base score."""
        scoring, weights = self.model.scoring, self.weights
        tokens = ["<kana>" if e.reading == e.surface else spell(e.word) for e in path]
        unknown = sum(token not in self.model.trigram.vocabulary.ids for token in tokens)
        log_p = self._log_p(tuple(tokens)) + unknown * scoring.unknown_word_log_p
        joints = list(zip([0, *(e.right for e in path)], [*(e.left for e in path), 0], strict=True))
        cost = sum(e.cost for e in path) + sum(int(self.connections[joint]) for joint in joints)
        base = scoring.trigram_weight * log_p - scoring.dictionary_weight * cost / 500
        base += sum(weights[DICTIONARY_WORD].get(token, 0) for token in tokens)
        base += sum(weights[DICTIONARY_CLASSES].get(f"{a} {b}", 0) for a, b in joints)
        learned = sum(weights[WORD].get(token, 0) for token in tokens)
        learned += sum(
            weights[PAIR].get(" ".join(p), 0) for p in pairwise(["<s>", *tokens, "</s>"])
        )
        return base + learned, base

    def estimates(self, reading):
        """The length and the cost without context of every word that the reading begins with."""
        tables, scoring = self.converter.scorer.tables, self.model.scoring

        def cost(token, left, own):
            row = tables.tokens[rows_of(tables.rows, string_keys([token]))[0]]
            usual = (int(row["cost"]) + int(row["min_cost"])) / 2 + int(row["adjustment"])
            return usual + scoring.dictionary_weight * (own + int(tables.class_costs[left]))

        for entry in filter(lambda entry: reading.startswith(entry.reading), self.entries):
            token = spell(entry.word)
            learned = self.weights[WORD].get(token, 0) * (entry in self.added)
            yield len(entry.reading), cost(token, entry.left, entry.cost) - 500 * learned
        yield 1, cost("<kana>", NOUN, scoring.kana_cost)
        for length in range(1, len(reading) + 1):
            kana = [0, *(ord(c) - ord("ぁ") + 1 for c in reading[:length]), 0]
            spelling = sum(int(tables.spelling[pair]) for pair in pairwise(kana))
            yield length, cost("<katakana>", NOUN, scoring.katakana_cost + spelling)

    def best_by_text(self, reading, cuts=()):
        best = {}
        for path in self.paths(reading, cuts):
            text = "".join(entry.surface for entry in path)
            best[text] = max(best.get(text, (-np.inf, 0)), self.scores(path))
        return best

    @functools.cache  # noqa: B019
    def _log_p(self, tokens):
        return self.model.trigram.score(tokens)


def searched(converter, query, n_best, **options):
    """For a query with a beam of its own."""
    return converter.request(query.reading, Options(**options)).candidates(query, n_best)

import math
import random
from collections import Counter

import numpy as np
import pytest

from najimi.conversion.converter import make_query
from najimi.conversion.hashing import build_table, code_points, frozen, look_up, string_keys
from najimi.conversion.search.beam import Beam
from najimi.conversion.search.decoder import best_paths, sampled_paths
from najimi.conversion.search.heuristic import fill_heuristic
from najimi.conversion.search.lattice import POSITION
from najimi.conversion.search.prefix_search import MATCH, find_matches
from najimi.conversion.tables.bigram_filter import build_followers, may_follow
from najimi.conversion.tables.compiler import ROW, TOKEN
from najimi.conversion.tables.ngram_table import build_ngram_table, find_ngram
from najimi.conversion.weights import NO_WORD, WeightTable
from najimi.jit import kernel
from najimi.text.kana import to_hiragana
from tests.conversion.toy import KANA, Toy, searched

NO_PRUNING = Beam(190, 500)
ROUNDING = 0.03


def without_katakana(candidates):
    return [c for c in candidates if to_hiragana(c.text) == c.text]


@pytest.mark.parametrize("seed", range(12))
def test_the_n_best_are_those_of_brute_force(seed):
    toy, rng = Toy(seed), random.Random(seed)
    for length in (1, 2, 3, 4, 5):
        reading = "".join(rng.choices(KANA, k=length))
        cuts = [2] if length == 5 else []
        expected = toy.best_by_text(reading, cuts)
        query = make_query(reading, boundaries=cuts)._replace(beam=NO_PRUNING)
        found = without_katakana(searched(toy.converter, query, 30))
        assert len({c.text for c in found}) == len(found) >= min(len(expected), 10)
        ranked = sorted((score for score, _ in expected.values()), reverse=True)
        assert [c.score for c in found] == pytest.approx(ranked[: len(found)], abs=ROUNDING)
        for candidate in found:
            assert candidate.score == pytest.approx(expected[candidate.text][0], abs=ROUNDING)
        assert found[0].base_score == pytest.approx(expected[found[0].text][1], abs=ROUNDING)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_and_the_path_scorer_agree_exactly(seed):
    converter = Toy(seed).converter
    query = make_query("".join(random.Random(seed).choices(KANA, k=40)))
    totals = best_paths(converter.scorer, query, 50).found["total"].tolist()
    assert totals == [round(-500 * c.score) for c in searched(converter, query, 50)]


def test_samples_follow_the_scores():
    toy, reading = Toy(1), "あいう"
    mass = Counter()
    for path in toy.paths(reading):
        mass["".join(entry.surface for entry in path)] += math.exp(toy.scores(path)[0])
    query, rng = make_query(reading)._replace(beam=NO_PRUNING), np.random.default_rng(0)
    drawn = Counter()
    for _ in range(150):
        drawn.update(sampled_paths(toy.converter.scorer, query, 32, rng).texts())
    assert len(drawn) > 2
    for text, share in mass.most_common(5):
        assert drawn[text] / drawn.total() == pytest.approx(share / mass.total(), abs=0.03)


def test_a_table_finds_its_keys_and_no_others():
    keys = string_keys([f"word{k}" for k in range(5000)])
    table = build_table(ROW, keys[:3000], row=np.arange(3000))
    slots = look_up(table, keys)
    assert table["row"][slots[:3000]].tolist() == list(range(3000))
    assert (slots[3000:] == -1).all()


@kernel
def find_ngrams(table, keys, slots):
    for at in range(len(keys)):
        slots[at] = find_ngram(table, keys[at])


def test_the_ngram_table_finds_its_keys_and_no_others():
    keys, slots = string_keys([f"word{k}" for k in range(5000)]), np.empty(5000, int)
    costs = np.arange(3000, dtype=np.int16)
    table = build_ngram_table(keys[:3000], costs, -costs[:1000])
    find_ngrams(table, keys, slots)
    assert table["cost"][slots[:3000]].tolist() == costs.tolist()
    assert table["backoff"][slots[:3000]].tolist() == [*-costs[:1000], *[0] * 2000]
    assert (slots[3000:] == -1).all()


@kernel
def find_followers(cells, tokens, held):
    for first in range(len(tokens)):
        for second in range(len(tokens)):
            held[first, second] = may_follow(cells, tokens[first], tokens[second].key)


def test_the_filter_holds_every_pair_and_few_others():
    tokens, held = np.zeros(300, TOKEN), np.empty((300, 300), bool)
    tokens["key"] = string_keys([f"word{k}" for k in range(300)])
    listed = np.random.default_rng(0).random((300, 300)) < np.linspace(0, 0.5, 300)[:, None]
    find_followers(build_followers(tokens, *np.nonzero(listed)), tokens, held)
    assert held[listed].all()
    assert held[~listed].mean() < 0.05


@kernel
def estimate_all(scorer, positions, reading, matches):
    fill_heuristic(
        scorer, positions, reading, matches[: find_matches(scorer, positions, reading, matches)]
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_heuristic_is_the_cheapest_way_to_the_end_without_context(seed):
    toy, reading = Toy(seed, katakana_cost=0), "".join(random.Random(seed).choices(KANA, k=9))
    positions = np.zeros(len(reading) + 1, POSITION)
    positions["limit"] = len(reading)
    estimate_all(toy.converter.scorer, positions, code_points(reading), np.empty(2000, MATCH))
    rest = [0.0] * (len(reading) + 1)
    for start in reversed(range(len(reading))):
        ways = toy.estimates(reading[start:])
        rest[start] = min(cost + rest[start + length] for length, cost in ways)
    assert positions["heuristic"].tolist() == pytest.approx(rest, abs=2 * len(reading))


def test_a_reading_is_converted_even_if_every_path_is_far_worse_than_estimated():
    toy, reading = Toy(0), "あいうあいうあいう"
    layer = toy.converter.scorer.layer
    hopeful = layer._replace(estimates=frozen(np.full_like(layer.estimates, -30_000)))
    query = make_query(reading)._replace(beam=Beam(30, 8))
    found = best_paths(toy.converter.scorer._replace(layer=hopeful), query, 1).text
    assert found == searched(toy.converter, query._replace(beam=NO_PRUNING), 1)[0].text


def test_a_growing_weight_table_matches_a_dict():
    rng, table, expected = random.Random(0), WeightTable(), Counter()
    keys = string_keys([f"word{k}" for k in range(700)])
    for _ in range(300):
        rows = [rng.randrange(700) for _ in range(rng.randint(0, 9))]
        table.add(np.full(len(rows), NO_WORD), keys[rows], np.ones(len(rows)))
        expected.update(rows)
    costs = table.slots["cost"][look_up(table.slots, keys[list(expected)])]
    assert costs.tolist() == [-500 * count for count in expected.values()]

from dataclasses import replace
from itertools import combinations, pairwise

import numba
import numpy as np
import pytest
from scipy.special import expit

import najimi
from najimi.conversion.second_pass.dot import BLOCK, dot
from najimi.conversion.second_pass.lstm import MAX_WIDTH, ONE, Lstm
from najimi.conversion.second_pass.network import HISTORY, Network, quantised
from najimi.conversion.second_pass.subwords import START, UNKNOWN
from najimi.evaluation.probe import probe
from najimi.lm.arrayfile import pack_lines

SPELLINGS = ["<unk>", "<s>", "あ", "い", "う", "あい", "いう", "あいう", "うう"]
EMBEDDING, HIDDEN = 24, 40

compiled_dot = numba.njit(lambda row, vector: dot(row, vector))


@pytest.fixture(scope="module")
def network():
    rng = np.random.default_rng(0)
    gates = 4 * HIDDEN
    shapes = (len(SPELLINGS), EMBEDDING), (gates, EMBEDDING), (gates, HIDDEN), (EMBEDDING, HIDDEN)
    matrices = (quantised(rng.normal(0, 0.3, s), rng.normal(0, 0.3, s[0])) for s in shapes)
    log_p = -rng.uniform(1, 4, len(SPELLINGS)).astype(np.float32)
    return Network(pack_lines(SPELLINGS), log_p, Lstm(*matrices), np.zeros(2))


def texts(count, longest):
    rng = np.random.default_rng(1)
    return ["".join(rng.choice(list("あいう"), rng.integers(1, longest + 1))) for _ in range(count)]


def slow_log_p(network, text):
    embeddings, reading, recurrent, output = (m.rows * m.scales[:, None] for m in network.lstm)
    biases = [matrix.biases for matrix in network.lstm]
    hidden, cell, total = np.zeros(HIDDEN), np.zeros(HIDDEN), 0
    for read, following in pairwise([START, *network.subwords.ids(text)]):
        gates = reading @ embeddings[read] + recurrent @ hidden + biases[1] + biases[2]
        keep_new, keep_old, new, show = np.split(gates, 4)
        cell = expit(keep_old) * cell + expit(keep_new) * np.tanh(new)
        hidden = expit(show) * np.tanh(cell)
        total += (output @ hidden + biases[3]) @ embeddings[following] + biases[0][following]
    return total


def test_the_kernel_is_an_lstm_whatever_prefixes_the_texts_share(network):
    short = texts(30, HISTORY)
    expected = [(slow_log_p(network, text), len(network.subwords.ids(text))) for text in short]
    assert network.measure(short) == pytest.approx(np.array(expected), abs=0.02)


@pytest.mark.parametrize("length", [0, BLOCK - 1, BLOCK, 3 * BLOCK + 5, MAX_WIDTH])
def test_a_dot_product_is_exact_at_any_length(length):
    rng = np.random.default_rng(length)
    drawn = rng.integers(-127, 128, length), rng.integers(-ONE, ONE + 1, length)
    for row, vector in (drawn, (np.full(length, -127), np.full(length, ONE))):
        assert compiled_dot(row.astype(np.int8), vector.astype(np.int16)) == row @ vector


def test_a_text_is_cut_into_its_likeliest_subwords(network):
    def cuts(text):
        for count in range(len(text)):
            for places in combinations(range(1, len(text)), count):
                parts = [text[a:z] for a, z in pairwise([0, *places, len(text)])]
                if set(parts) <= set(SPELLINGS):
                    yield [SPELLINGS.index(part) for part in parts]

    for text in texts(30, 7):
        best = max(network.log_p[ids].sum() for ids in cuts(text))
        assert network.log_p[network.subwords.ids(text)].sum() == pytest.approx(best)
    assert network.subwords.ids("😀あ") == [UNKNOWN, 2]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("network recurrent rows", lambda rows: rows[:, :-1]),
        ("network embeddings scales", lambda scales: scales * np.float32("nan")),
        ("network spellings", lambda spellings: spellings[6:]),
        ("network weights", lambda weights: weights + 1e9),
    ],
)
def test_a_damaged_network_is_refused_before_a_kernel_reads_it(network, name, change):
    arrays = network.arrays()
    assert Network.among(arrays).find_fault() is None
    assert "network" in Network.among(arrays | {name: change(arrays[name])}).find_fault()


def test_it_changes_some_first_candidates_and_can_be_turned_off(base):
    without = base.derive(replace(base.model, network=None))
    readings = [sentence.reading for sentence in probe()]
    before = [without.texts(reading) for reading in readings]
    assert [base.texts(reading, second_pass=False) for reading in readings] == before
    changed = [r for r, old in zip(readings, before, strict=True) if base.texts(r) != old]
    assert changed
    for reading in changed:
        [first] = base.texts(reading)
        for n_best in (2, 10, 50):
            listed = base.convert(reading, n_best).candidates
            assert listed[0].text == first
            assert all(a.score >= b.score for a, b in pairwise(listed))
        why = najimi.load().explain(reading, without.texts(reading)[0])
        assert why.expected.parts["second_pass"] < 0 == why.candidates[0].parts["second_pass"]
        assert "placement" not in why.expected.parts


def test_settling_one_segment_leaves_its_choice_in_the_others(base):
    converter, tried = najimi.load(), 0
    for reading in (sentence.reading for sentence in probe()):
        first = converter.convert(reading, 1, segments=True)
        if first.candidates[0].text != converter.texts(reading, second_pass=False)[0]:
            segment, tried = first.segments[0], tried + 1
            fixed = [(0, len(segment.reading), segment.candidates[0])]
            again = converter.convert(reading, 1, fixed=fixed)
            assert again.candidates[0].text == first.candidates[0].text
    assert tried


@pytest.mark.parametrize(
    "reading", ["さんじゅうごさい", "だいよんじょうのきてい", "ごひゃくえんです"]
)
def test_it_has_no_say_in_how_a_number_is_written(base, reading):
    assert base.texts(reading) == base.texts(reading, second_pass=False)

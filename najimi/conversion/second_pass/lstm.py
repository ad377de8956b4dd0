"""An LSTM's forward pass over a tree of prefixes.

Weights are bytes, so they stay in the processor's cache. Sums are of integers, so a text's score
does not depend on how the processor orders them.
"""

from typing import NamedTuple

import numpy as np

from najimi.conversion.second_pass.dot import dot
from najimi.jit import inlined, kernel
from najimi.lm.arrayfile import Array

ONE = 4096  # What 1.0 is in a hidden state. With MAX_WIDTH, no sum leaves 32 bits.
MAX_WIDTH = 2048
TANH_IS_ONE = 4.97  # From here on, by the approximation below.

# A node reads its subword in its parent's state. Node 0 has none, and stands for the zero state.
NODE = np.dtype([("parent", "i4"), ("subword", "i4")])


class Matrix(NamedTuple):
    """A row is its small integers times its scale."""

    rows: Array
    scales: Array
    biases: Array


class Lstm(NamedTuple):
    """The rows of `reading` and `recurrent` are for the input, forget, cell and output gates."""

    embeddings: Matrix
    reading: Matrix
    recurrent: Matrix
    output: Matrix


class States(NamedTuple):
    """A row for each node, and then room for one step."""

    hidden: Array
    cells: Array
    expected: Array
    embedding: Array
    gates: Array

    @classmethod
    def of(cls, lstm: Lstm, nodes: int) -> "States":
        embedding, hidden = lstm.output.rows.shape
        return cls(
            np.zeros((nodes, hidden), np.int16),
            np.zeros((nodes, hidden), np.float32),
            np.zeros((nodes, embedding), np.float32),
            np.empty(embedding, np.int16),
            np.empty(4 * hidden, np.float32),
        )


@inlined
def _add_product(matrix: Matrix, vector: Array, scale: float, sums: Array) -> None:
    for row in range(len(sums)):
        total = np.float32(dot(matrix.rows[row], vector))
        sums[row] += total * matrix.scales[row] * np.float32(scale) + matrix.biases[row]


@inlined
def _tanh(value: np.float32) -> np.float32:
    """Lambert's continued fraction, which is within 0.0001 and, unlike exp, is vectorised."""
    x = max(np.float32(-TANH_IS_ONE), min(np.float32(TANH_IS_ONE), value))
    y = x * x
    above = np.float32(135135) + y * (np.float32(17325) + y * (np.float32(378) + y))
    below = np.float32(135135) + y * (
        np.float32(62370) + y * (np.float32(3150) + np.float32(28) * y)
    )
    return x * above / below


@inlined
def _sigmoid(value: np.float32) -> np.float32:
    half = np.float32(0.5)
    return half + half * _tanh(half * value)


@inlined
def _step(lstm: Lstm, states: States, node: int, parent: int, subword: int) -> None:
    gates, size = states.gates, states.hidden.shape[1]
    for at in range(len(states.embedding)):
        states.embedding[at] = lstm.embeddings.rows[subword, at]
    gates[:] = 0
    _add_product(lstm.reading, states.embedding, lstm.embeddings.scales[subword], gates)
    _add_product(lstm.recurrent, states.hidden[parent], 1 / ONE, gates)
    for at in range(2 * size):
        gates[at] = _sigmoid(gates[at])
    before, cells, hidden = states.cells[parent], states.cells[node], states.hidden[node]
    for at in range(size):
        cells[at] = gates[size + at] * before[at] + gates[at] * _tanh(gates[2 * size + at])
    for at in range(size):
        hidden[at] = np.int16(np.float32(ONE) * _sigmoid(gates[3 * size + at]) * _tanh(cells[at]))
    _add_product(lstm.output, hidden, 1 / ONE, states.expected[node])


@kernel
def predict(lstm: Lstm, nodes: Array, asked: Array, states: States, log_p: Array) -> None:
    """The log probability of each subword in `asked`, after its parent. Parents come first.

    The model was trained to normalise itself, so no other subword need be scored.
    """
    for node in range(1, len(nodes)):
        _step(lstm, states, node, nodes[node].parent, nodes[node].subword)
    rows, scales, biases = lstm.embeddings
    for each in range(len(asked)):
        expected, subword, total = states.expected[asked[each].parent], asked[each].subword, 0.0
        for at in range(len(expected)):
            total += expected[at] * rows[subword, at]
        log_p[each] = total * scales[subword] + biases[subword]

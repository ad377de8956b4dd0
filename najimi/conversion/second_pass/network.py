"""The language model as it is stored, and the log probability that it gives to whole texts."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from najimi.conversion.hashing import frozen
from najimi.conversion.second_pass.lstm import MAX_WIDTH, NODE, Lstm, Matrix, States, predict
from najimi.conversion.second_pass.subwords import START, Subwords
from najimi.jit import undispatched
from najimi.lm.arrayfile import Array, unpack_lines

PREFIX = "network "
# Texts that agree on this many subwords share a state from there on (Liu et al. 2014). So each
# difference between them is paid for once, however many of the texts have it.
HISTORY = 6
MAX_VALUE = 100.0
MAX_REMEMBERED = 10_000
WEIGHT_NAMES = ("log_p", "subwords")

_predict = undispatched(predict)
_remembered: ContextVar[dict[tuple[object, ...], Array] | None] = ContextVar("rows", default=None)


@contextmanager
def remembering() -> Iterator[None]:
    """For a comparison, whose two versions leave the network mostly the same texts to read."""
    token = _remembered.set({})
    try:
        yield
    finally:
        _remembered.reset(token)


@dataclass(frozen=True, eq=False)
class Network:
    """`spellings` and `log_p` cut a text into subwords. `weights` follow WEIGHT_NAMES."""

    spellings: Array
    log_p: Array
    lstm: Lstm
    weights: Array

    @classmethod
    def among(cls, arrays: Mapping[str, Array]) -> "Network | None":
        """The network that `arrays` put into a file, if there is one."""
        own = {k.removeprefix(PREFIX): v for k, v in arrays.items() if k.startswith(PREFIX)}
        if not own:
            return None
        parts = (
            [frozen(own[f"{name} {part}"]) for part in Matrix._fields] for name in Lstm._fields
        )
        return cls(own["spellings"], own["log_p"], Lstm(*map(Matrix._make, parts)), own["weights"])

    def arrays(self) -> dict[str, Array]:
        own = {"spellings": self.spellings, "log_p": self.log_p, "weights": self.weights}
        for name, matrix in self.lstm._asdict().items():
            own |= {f"{name} {part}": array for part, array in matrix._asdict().items()}
        return {PREFIX + name: array for name, array in own.items()}

    @cached_property
    def subwords(self) -> Subwords:
        return Subwords(unpack_lines(self.spellings), self.log_p.tolist())

    @cached_property
    def _digest(self) -> bytes:
        """Versions that were loaded apart each have a copy of their base's network."""
        digest = hashlib.sha256()
        for array in self.arrays().values():
            digest.update(array.data)
        return digest.digest()

    def measure(self, texts: Sequence[str]) -> Array:
        """For each text, its log probability and its number of subwords. It need not end there."""
        if (known := _remembered.get()) is None:
            return self._measure(texts)
        key = self._digest, *texts
        if (rows := known.get(key)) is None:
            rows = self._measure(texts)
            if len(known) < MAX_REMEMBERED:
                known[key] = rows
        return rows

    def _measure(self, texts: Sequence[str]) -> Array:
        nodes: dict[tuple[int, ...], int] = {(): 0}
        steps: list[tuple[int, int]] = [(0, 0)]
        asked: list[tuple[int, int]] = []
        ends = [0]
        for text in texts:
            ids, node = (START, *self.subwords.ids(text)), 0
            for at in range(1, len(ids)):
                history = ids[max(at - HISTORY, 0) : at]
                if history not in nodes:
                    nodes[history] = len(steps)
                    steps.append((node, ids[at - 1]))
                asked.append((node := nodes[history], ids[at]))
            ends.append(len(asked))
        log_p, states = np.zeros(len(asked) + 1), States.of(self.lstm, len(steps))
        _predict(self.lstm, np.array(steps, NODE), np.array(asked, NODE), states, log_p[1:])
        return np.diff([log_p.cumsum()[ends], ends]).T

    def find_fault(self) -> str | None:
        count, (embedding, hidden) = len(unpack_lines(self.spellings)), self.lstm.output.rows.shape
        shapes = (
            (count, embedding),
            (4 * hidden, embedding),
            (4 * hidden, hidden),
            (embedding, hidden),
        )
        found: list[tuple[Array, str, tuple[int, ...]]]
        found = [(self.log_p, "f4", (count,)), (self.weights, "f8", (len(WEIGHT_NAMES),))]
        for (rows, *numbers), shape in zip(self.lstm, shapes, strict=True):
            found += [(rows, "i1", shape), *((each, "f4", shape[:1]) for each in numbers)]
        if any(
            (array.dtype, array.shape) != (np.dtype(kind), shape) for array, kind, shape in found
        ):
            return "its network's arrays do not line up"
        is_bounded = all((np.abs(a) <= MAX_VALUE).all() for a, kind, _ in found if kind != "i1")
        if not (is_bounded and count > START and max(embedding, hidden) <= MAX_WIDTH):
            return "its network holds a number that is out of range"
        return None


def quantised(rows: Array, biases: Array) -> Matrix:
    scales = np.maximum(np.abs(rows).max(axis=1), 1e-9).astype(np.float32) / 127
    parts = np.round(rows / scales[:, None]).astype(np.int8), scales, biases.astype(np.float32)
    return Matrix(*map(frozen, parts))

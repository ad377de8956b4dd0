"""Runs the search kernels, with scratch space that each thread reuses."""

import threading
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from app.convert.costs import HYPOTHESIS, NOWHERE, STEP, Scorer, score_paths
from app.convert.costs import Edges as Edges
from app.convert.dictionary import COST_PER_NAT
from app.convert.hashing import code_points, decode, frozen, string_keys
from app.convert.nbest import LINK, OUT_OF_ROOM, PATH, Workspace, search
from app.convert.sampling import sample
from app.convert.search import POSITION, Lattice
from app.lm.arrayfile import Array

MAX_KEPT_SCRATCH = 1 << 14  # Positions times candidates. Larger scratch space is let go again.
SHORTEST_SCRATCH = 64


class Beam(NamedTuple):
    """Hypotheses kept at each position, and how far from the best (in score) they may be."""

    size: int
    width: float

    @classmethod
    def for_length(cls, length: int) -> "Beam":
        """A short reading gets a wider beam: it is cheap, and its 100 best lie further apart.

        The beam must not depend on `n_best`, or the first candidate would.
        """
        return cls(max(6, 200 // max(length, 1)), 7 + 60 / max(length, 1))


class Paths(NamedTuple):
    """Paths end to end: `found` says where each one's steps and text stop."""

    found: Array
    steps: Array
    text: str

    def texts(self) -> list[str]:
        ends = self.found["text_end"].tolist()
        return [self.text[start:end] for start, end in zip([0, *ends], ends, strict=False)]

    def path(self, index: int) -> Array:
        ends = self.found["end"]
        return self.steps[ends[index - 1] if index else 0 : ends[index]]


@cache
def sentence_edges() -> Edges:
    steps = np.zeros(2, STEP)
    steps["key"], steps["source"] = string_keys(["<s>", "</s>"]), NOWHERE
    return Edges(frozen(steps[:1]), frozen(steps[1:]))


class Query(NamedTuple):
    reading: str
    edges: Edges
    cuts: Sequence[int] = ()  # Ascending offsets that no word may cross.
    beam: Beam | None = None


def best_paths(scorer: Scorer, query: Query, n_best: int) -> Paths:
    """The result lives in this thread's scratch space: copy what must outlast the next call."""
    reading, room = code_points(query.reading), 1
    while True:
        lattice, work = _prepare(query, n_best, room)
        count = search(scorer, lattice, work, reading, query.edges, n_best)
        if count != OUT_OF_ROOM:
            return _written(work, count)
        room *= 4


def sampled_paths(scorer: Scorer, query: Query, count: int, rng: np.random.Generator) -> Paths:
    """Paths drawn from the lattice in proportion to exp(score). They live in scratch space too."""
    reading, room = code_points(query.reading), 1
    dice = rng.random((count, len(reading) + 1))
    while True:
        lattice, work = _prepare(query, count, room)
        mass = np.empty(len(lattice.hypotheses))
        built = search(scorer, lattice, work, reading, query.edges, 1) != OUT_OF_ROOM
        if built and sample(scorer, lattice, work, reading, mass, dice):
            return _written(work, count)
        room *= 4


def _prepare(query: Query, n_best: int, room: int) -> tuple[Lattice, Workspace]:
    length = len(query.reading)
    beam = query.beam or Beam.for_length(length)
    positions, hypotheses, steps, used, work = _scratch.reserve(length, beam.size, n_best, room)
    positions = positions[: length + 2]
    limits = positions["limit"]
    limits[:] = length
    for cut in reversed(query.cuts):
        limits[:cut] = cut
    width = int(beam.width * COST_PER_NAT)
    return Lattice(positions, hypotheses, steps, used, beam.size, width), work


def _written(work: Workspace, count: int) -> Paths:
    _, _, end, text_end = work.found[count - 1].item()
    return Paths(work.found[:count], work.steps[:end], decode(work.text[:text_end]))


def rescored(scorer: Scorer, edges: Edges, paths: Paths) -> Paths:
    """A copy of the paths, with the costs that this scorer gives them."""
    found, steps = paths.found.copy(), frozen(copy_records(paths.steps))
    score_paths(scorer, edges, steps, found, np.zeros(1, HYPOTHESIS))
    return Paths(found, steps, paths.text)


def copy_records(array: Array) -> Array:
    """As bytes: NumPy copies a structured array field by field, many times slower."""
    return np.frombuffer(array.tobytes(), array.dtype)


class _Scratch(threading.local):
    def __init__(self) -> None:
        self.kept: dict[tuple[int, int], tuple[Array, Array, Array, Array, Workspace]] = {}

    def reserve(
        self, length: int, beam: int, n_best: int, room: int
    ) -> tuple[Array, Array, Array, Array, Workspace]:
        positions = 1 << max(length + 1, SHORTEST_SCRATCH - 1).bit_length()
        paths = 1 << (n_best - 1).bit_length()
        kept = self.kept.get((positions, paths))
        if kept and room == 1 and len(kept[1]) > (length + 2) * beam:
            return kept
        links = 4 * room * positions * paths
        hypotheses = max((length + 2) * beam + 1, 16 * positions)
        work = Workspace(
            np.empty(links, LINK),
            np.empty(links, np.int64),
            np.empty(2 * links, np.uint64),
            np.empty(paths, PATH),
            np.empty(positions * paths, STEP),
            np.empty(links, np.uint32),
        )
        lattice = np.empty(positions, POSITION), np.empty(hypotheses, HYPOTHESIS)
        fresh = *lattice, np.empty(8 * room * hypotheses, STEP), np.zeros(1, np.int64), work
        if room == 1 and positions * paths <= MAX_KEPT_SCRATCH:
            self.kept[positions, paths] = fresh
        return fresh


_scratch = _Scratch()

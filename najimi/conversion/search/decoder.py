"""Runs the search kernels, with scratch space that each thread reuses."""

import threading
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from najimi.conversion.dictionary.lexicon import CLASSES
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.search.costs import HYPOTHESIS, NOWHERE, STEP, Scorer, score_paths
from najimi.conversion.search.costs import Edges as Edges
from najimi.conversion.search.lattice import POSITION, Lattice
from najimi.conversion.search.nbest import LINK, OUT_OF_ROOM, PATH, Workspace, search
from najimi.conversion.search.prefix_search import MATCH
from najimi.conversion.search.pruning import ARRIVAL, OPTION, PAIR, Sieves
from najimi.conversion.search.sampling import sample
from najimi.conversion.tables.hashing import code_points, decode, frozen, string_keys
from najimi.errors import InputError
from najimi.jit import undispatched
from najimi.lm.arrayfile import Array

MAX_KEPT_SCRATCH = 1 << 14  # Positions times candidates. Larger scratch space is let go again.
MAX_REMEMBERED_ROOM = 4
SHORTEST_SCRATCH = 64
USUAL_BEAM = 16
PAIRS_AT_ONCE = 200
MAX_PASSED_OVER = 28


_search, _score_paths = undispatched(search), undispatched(score_paths)


class Beam(NamedTuple):
    """Hypotheses kept at each position, and how far behind (in score) they may be.

    `width` is measured from the position's best, and `slack` from the best outlook nearby.
    """

    size: int
    width: float
    slack: float = 1_000

    @classmethod
    def for_best(cls, length: int) -> "Beam":
        """A short reading gets a wider beam: it is cheap, and has little context to go by."""
        length = max(length, 1)
        return cls(max(6, 100 // length), 4.5 + 60 / length, 9 + 80 / length)

    @classmethod
    def for_lists(cls, length: int) -> "Beam":
        """Wide enough to hold the 100 best, which lie further apart in a short reading."""
        length = max(length, 1)
        return cls(max(16, 200 // length), 9.5 + 140 / length, 12.5 + 180 / length)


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
    if query.beam:
        return _best_within(query.beam, scorer, query, n_best)
    narrow = Beam.for_best(len(query.reading))
    best = _best_within(narrow, scorer, query, 1)
    if n_best == 1:
        return best
    first, wide = kept(best), Beam.for_lists(len(query.reading))
    listed = _best_within(wide, scorer, query, n_best)
    if listed.text[: listed.found["text_end"][0]] == first.text:
        return listed
    # Once in a hundred readings the wide beam finds a better best. The first candidate must not
    # depend on `n_best`, so the list starts from the narrow beam's.
    listed = _best_within(wide, scorer, query, n_best + MAX_PASSED_OVER)
    rivals = zip(listed.texts(), listed.found["total"].tolist(), strict=True)
    bar = first.found["total"][0]
    rest = [at for at, (text, total) in enumerate(rivals) if total >= bar and text != first.text]
    return _joined([(first, 0), *((listed, at) for at in rest[: n_best - 1])])


def sampled_paths(scorer: Scorer, query: Query, count: int, rng: np.random.Generator) -> Paths:
    """Paths drawn from the lattice in proportion to exp(score). They live in scratch space too."""
    reading, room = code_points(query.reading), 1
    dice = rng.random((count, len(reading) + 1))
    while True:
        lattice, work = _prepare(query.beam or Beam.for_best(len(reading)), query, count, room)
        mass = np.empty(len(lattice.hypotheses))
        built = _is_done(_search(scorer, lattice, work, reading, query.edges, 1))
        if built and sample(scorer, lattice, work, reading, mass, dice):
            return _written(work, count)
        room *= 4


def _best_within(beam: Beam, scorer: Scorer, query: Query, n_best: int) -> Paths:
    reading, room = code_points(query.reading), 1
    while True:
        lattice, work = _prepare(beam, query, n_best, room)
        count = _search(scorer, lattice, work, reading, query.edges, n_best)
        if _is_done(count):
            return _written(work, count)
        room *= 4


def _is_done(count: int) -> bool:
    if not count:
        raise InputError("The reading is too long to score. Convert it a sentence at a time.")
    return count != OUT_OF_ROOM


def _prepare(beam: Beam, query: Query, n_best: int, room: int) -> tuple[Lattice, Workspace]:
    length = len(query.reading)
    arrays, limits, work, _ = _scratch.reserve(length, beam.size, n_best, room)
    limits.fill(length)
    for cut in reversed(query.cuts):
        limits[:cut] = cut
    width, slack = int(beam.width * COST_PER_NAT), int(beam.slack * COST_PER_NAT)
    return Lattice._make((*arrays, beam.size, width, slack)), work


def _written(work: Workspace, count: int) -> Paths:
    _, _, end, text_end = work.found[count - 1].item()
    return Paths(work.found[:count], work.steps[:end], decode(work.text[:text_end]))


def _joined(chosen: list[tuple[Paths, int]]) -> Paths:
    steps = [paths.path(at) for paths, at in chosen]
    texts = [paths.texts()[at] for paths, at in chosen]
    found = np.array([paths.found[at] for paths, at in chosen], PATH)
    found["end"], found["text_end"] = (np.cumsum([*map(len, part)]) for part in (steps, texts))
    return Paths(found, np.concatenate(steps), "".join(texts))


def rescored(scorer: Scorer, edges: Edges, paths: Paths) -> Paths:
    """A copy of the paths, with the costs that this scorer gives them."""
    found, steps = np.frombuffer(bytearray(paths.found.tobytes()), PATH), copy_records(paths.steps)
    _score_paths(scorer, edges, steps, found, np.zeros(1, HYPOTHESIS))
    return Paths(found, steps, paths.text)


def kept(paths: Paths) -> Paths:
    """A copy that outlasts the scratch space."""
    return Paths(copy_records(paths.found), copy_records(paths.steps), paths.text)


def copy_records(array: Array) -> Array:
    """As bytes: NumPy copies a structured array field by field, many times slower."""
    return np.frombuffer(array.tobytes(), array.dtype)


class _Space(NamedTuple):
    lattice: tuple[Array, ...]
    limits: Array
    work: Workspace
    room: int


class _Scratch(threading.local):
    """Sizes are rounded up to powers of two, so that few spaces serve every call."""

    def __init__(self) -> None:
        self.kept: dict[tuple[int, int], _Space] = {}
        # The room needed by sizes that are never kept. Running out again would repeat the search.
        self.rooms: dict[tuple[int, int], int] = {}

    def reserve(self, length: int, beam: int, n_best: int, room: int) -> _Space:
        positions = 1 << max(length + 1, SHORTEST_SCRATCH - 1).bit_length()
        paths = 1 << (n_best - 1).bit_length()
        if positions * paths > MAX_KEPT_SCRATCH:
            room = max(room, self.rooms.get((positions, paths), 1))
            self.rooms[positions, paths] = min(room, MAX_REMEMBERED_ROOM)
        usual = (length + 2) * beam <= USUAL_BEAM * positions and beam <= PAIRS_AT_ONCE
        if not usual or positions * paths * room > MAX_KEPT_SCRATCH:
            return _allocate(positions, beam, paths, room)
        space = self.kept.get((positions, paths))
        if space is None or space.room < room:
            space = self.kept[positions, paths] = _allocate(positions, USUAL_BEAM, paths, room)
        return space


def _allocate(positions: int, beam: int, paths: int, room: int) -> _Space:
    hypotheses = positions * beam + 1
    lattice = (
        np.empty(positions, POSITION),
        np.empty(hypotheses, HYPOTHESIS),
        np.empty(4 * room * hypotheses, STEP),
        np.zeros(1, np.int64),
    )
    links = 4 * room * positions * paths
    sieves = Sieves(
        np.empty(room * (16 * positions + 1024), MATCH),
        np.empty(room * 1024, OPTION),
        np.empty(max(PAIRS_AT_ONCE, 2 * beam), PAIR),
        np.empty(CLASSES, ARRIVAL),
    )
    work = Workspace(
        sieves,
        np.empty(links, LINK),
        np.empty(links, np.int64),
        np.empty(2 * links, np.uint64),
        np.empty(paths, PATH),
        np.empty(positions * paths, STEP),
        np.empty(links, np.uint32),
    )
    return _Space(lattice, lattice[0]["limit"], work, room)


_scratch = _Scratch()

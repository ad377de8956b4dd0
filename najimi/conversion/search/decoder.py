"""Runs the search: a Viterbi beam search forwards (`viterbi`), then A* backwards (`nbest`).

That is the first pass. The stages of `reranking` then reorder its best paths.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import code_points, decode, frozen, string_keys
from najimi.conversion.search.beam import Beam as Beam
from najimi.conversion.search.costs import HYPOTHESIS, NOWHERE, STEP, Scorer, score_paths
from najimi.conversion.search.costs import Edges as Edges
from najimi.conversion.search.lattice import Lattice
from najimi.conversion.search.nbest import PATH, Workspace, search
from najimi.conversion.search.prefix_search import OUT_OF_ROOM
from najimi.conversion.search.sampling import sample
from najimi.conversion.search.scratch import reserve
from najimi.errors import InputError
from najimi.jit import undispatched
from najimi.lm.arrayfile import Array
from najimi.threads import pause_point

MAX_PASSED_OVER = 28
ROOM_GROWTH = 4

_search, _score_paths = undispatched(search), undispatched(score_paths)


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
    context: str = ""  # The text to the left, as evidence of what kind of text this is.
    # The text to the right. None where the texts around are not known, as for a segment's list.
    following: str | None = None


def best_paths(scorer: Scorer, query: Query, n_best: int, best: Paths | None = None) -> Paths:
    """The result lives in this thread's scratch space: copy what must outlast the next call.

    `best` is the best path within `Beam.for_best`, if the caller has that already.
    """
    if query.beam:
        return best_within(query.beam, scorer, query, n_best)
    best = best or best_within(Beam.for_best(len(query.reading)), scorer, query, 1)
    if n_best == 1:
        return best
    first, wide = kept(best), Beam.for_lists(len(query.reading))
    listed = best_within(wide, scorer, query, n_best)
    if listed.text[: listed.found["text_end"][0]] == first.text:
        return listed
    # Once in a hundred readings the wide beam finds a better best. The first candidate must not
    # depend on `n_best`, so the list starts from the narrow beam's.
    listed = best_within(wide, scorer, query, n_best + MAX_PASSED_OVER)
    return headed_by(first, listed, n_best)


def headed_by(first: Paths, listed: Paths, n_best: int) -> Paths:
    """The first path, and then in order those that do not beat it."""
    totals = listed.found["total"].tolist()
    rivals = sorted(zip(totals, range(len(totals)), listed.texts(), strict=True))
    least = first.found["total"][0]
    rest = [at for total, at, text in rivals if total >= least and text != first.text]
    return _joined(first, chosen(listed, rest[: n_best - 1]))


def chosen(paths: Paths, indexes: list[int]) -> Paths:
    """A copy of these paths, in this order."""
    rows, steps = [(0, 0, 0, 0), *paths.found.tolist()], paths.steps.view(np.uint8).data
    found, pieces, text, size = [], [], "", 0
    for at in indexes:
        (_, _, start, text_start), (total, weighted, end, text_end) = rows[at : at + 2]
        pieces.append(steps[start * STEP.itemsize : end * STEP.itemsize])
        text, size = text + paths.text[text_start:text_end], size + end - start
        found.append((total, weighted, size, len(text)))
    return Paths(np.array(found, PATH), np.frombuffer(b"".join(pieces), STEP), text)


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
        room *= ROOM_GROWTH


def best_within(beam: Beam, scorer: Scorer, query: Query, n_best: int) -> Paths:
    pause_point()
    reading, room = code_points(query.reading), 1
    while True:
        lattice, work = _prepare(beam, query, n_best, room)
        count = _search(scorer, lattice, work, reading, query.edges, n_best)
        if _is_done(count):
            return _written(work, count)
        room *= ROOM_GROWTH


def _is_done(count: int) -> bool:
    if not count:
        raise InputError("The reading is too long to score. Convert it a sentence at a time.")
    return count != OUT_OF_ROOM


def _prepare(beam: Beam, query: Query, n_best: int, room: int) -> tuple[Lattice, Workspace]:
    length = len(query.reading)
    scratch = reserve(length, beam.width, n_best, room)
    scratch.limits.fill(length)
    for cut in reversed(query.cuts):
        scratch.limits[:cut] = cut
    thresholds = int(beam.threshold * COST_PER_NAT), int(beam.heuristic_threshold * COST_PER_NAT)
    return Lattice._make((*scratch.lattice, beam.width, *thresholds)), scratch.work


def _written(work: Workspace, count: int) -> Paths:
    _, _, end, text_end = work.found[count - 1].item()
    return Paths(work.found[:count], work.steps[:end], decode(work.text[:text_end]))


def _joined(first: Paths, rest: Paths) -> Paths:
    found = np.concatenate([first.found, rest.found])
    found["end"][len(first.found) :] += len(first.steps)
    found["text_end"][len(first.found) :] += len(first.text)
    steps = np.frombuffer(first.steps.tobytes() + rest.steps.tobytes(), STEP)
    return Paths(found, steps, first.text + rest.text)


def set_costs(scorer: Scorer, edges: Edges, paths: Paths) -> None:
    """Give the paths the totals that this scorer gives them. They must be `writable`."""
    _score_paths(scorer, edges, paths.steps, paths.found, np.zeros(1, HYPOTHESIS))


def with_costs(scorer: Scorer, edges: Edges, paths: Paths) -> Paths:
    """A copy of the paths, with the totals that this scorer gives them."""
    set_costs(scorer, edges, copy := writable(paths))
    return copy


def writable(paths: Paths) -> Paths:
    """A copy whose totals can be changed."""
    found = np.frombuffer(bytearray(paths.found.tobytes()), PATH)
    return Paths(found, copy_records(paths.steps), paths.text)


def kept(paths: Paths) -> Paths:
    """A copy that outlasts the scratch space."""
    return Paths(copy_records(paths.found), copy_records(paths.steps), paths.text)


def copy_records(array: Array) -> Array:
    """As bytes: NumPy copies a structured array field by field, many times slower."""
    return np.frombuffer(array.tobytes(), array.dtype)

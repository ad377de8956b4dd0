"""The context model's part of each path's cost."""

import threading
from functools import cache
from operator import sub
from typing import NamedTuple

import numpy as np

from najimi.conversion.context_model.model import WORD, ContextModel
from najimi.conversion.context_model.scoring import (
    FEATURE_NAMES,
    FEATURES,
    KNOWN_SLOTS,
    NEAR,
    Around,
    ContextTables,
    Room,
    measure,
    weigh,
)
from najimi.conversion.context_model.vectors import ROLES
from najimi.conversion.hashing import frozen
from najimi.conversion.search.costs import NO_KEYS, STEP, Edges, Scorer
from najimi.conversion.search.decoder import Paths, Query, sentence_edges
from najimi.conversion.search.nbest import PATH
from najimi.jit import undispatched
from najimi.lm.arrayfile import Array

USUAL_WORDS = 256

_measure, _weigh = undispatched(measure), undispatched(weigh)
_own = threading.local()


class ContextStage(NamedTuple):
    tables: ContextTables

    def rerank(self, scorer: Scorer, query: Query, paths: Paths) -> None:
        totals = paths.found["total"]
        totals += context_costs(self.tables, words_around(query.edges), paths.steps, paths.found)


def warm_up_context() -> None:
    """Load the kernels, even if this model has no use for them: a later version may."""
    vectors = np.zeros((0, ROLES, 1), np.int8)
    tables = ContextModel(np.zeros(0, WORD), vectors, np.zeros(len(FEATURE_NAMES))).tables
    context_costs(tables, Around(NO_KEYS, NO_KEYS), np.zeros(0, STEP), np.zeros(0, PATH))


def words_around(edges: Edges) -> Around:
    if edges is sentence_edges():
        return _sentence_around()
    before = edges.earlier.tobytes() + edges.lead["key"].tobytes()
    after = edges.tail["key"].tobytes() + edges.later.tobytes()
    return Around(np.frombuffer(before, np.uint64), np.frombuffer(after, np.uint64))


@cache
def _sentence_around() -> Around:
    return words_around(Edges(*sentence_edges()))


def context_costs(tables: ContextTables, around: Around, steps: Array, found: Array) -> Array:
    return _costs(tables, features_of(tables, around, steps, found))


def word_costs(tables: ContextTables, around: Around, path: Array) -> Array:
    """Each word's share of the path's cost, which they add up to exactly.

    A word has the cost of its own fit. The path also changes the fit of the words around it: the
    last word has that of those after it, and the first has that of those before it.
    """
    if not len(path):
        return np.zeros(len(path), np.int32)
    first, found = len(around.before), np.array([(0, 0, len(path), 0)], PATH)
    features = _measured(tables, around, path, found, first + len(path) + len(around.after))
    own = _costs(tables, features[first:-1])
    costs: Array = own[: len(path)]
    costs[-1] += own[len(path) :].sum()
    costs[0] += context_costs(tables, around, path, found)[0] - costs.sum()
    return costs


def features_of(tables: ContextTables, around: Around, steps: Array, found: Array) -> Array:
    """A row of features for each path: what it adds to those of the words before it."""
    features = _measured(tables, around, steps, found, len(found))
    added: Array = features[:-1] - features[-1]
    return added


def _costs(tables: ContextTables, features: Array) -> Array:
    costs = np.empty(len(features), np.int32)
    _weigh(tables.weights, features, costs)
    return costs


def _measured(
    tables: ContextTables, around: Around, steps: Array, found: Array, rows: int
) -> Array:
    ends = found["end"].tolist()
    longest = max(map(sub, ends, [0, *ends]), default=0)
    room = _room(len(around.before) + longest + len(around.after), tables.vectors.shape[2])
    features = np.zeros(rows + 1, FEATURES)
    _measure(tables, around, frozen(steps), frozen(found), room, features)
    return np.frombuffer(features).reshape(rows + 1, -1)


def _room(words: int, dimensions: int) -> Room:
    """Each thread keeps one of the usual size."""
    if words > USUAL_WORDS:
        return _new_room(words, dimensions)
    rooms: dict[int, Room] = vars(_own)  # type: ignore[assignment]
    if dimensions not in rooms:
        rooms[dimensions] = _new_room(USUAL_WORDS, dimensions)
    return rooms[dimensions]


def _new_room(words: int, dimensions: int) -> Room:
    sums = np.empty((words + 1, dimensions), np.float32)
    rows, counts = np.empty((2, words + 1), np.int32)
    return Room(rows, counts, sums, np.empty(KNOWN_SLOTS, NEAR))

"""The context model's part of each path's cost."""

import threading
from functools import cache

import numpy as np

from najimi.conversion.context_model.model import WORD, ContextModel
from najimi.conversion.context_model.scoring import (
    FEATURE_NAMES,
    FEATURES,
    Around,
    ContextTables,
    Room,
    measure,
)
from najimi.conversion.context_model.vectors import ROLES
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.search.costs import NO_KEYS, STEP
from najimi.conversion.search.nbest import PATH
from najimi.conversion.tables.hashing import frozen
from najimi.jit import undispatched
from najimi.lm.arrayfile import Array

USUAL_WORDS = 256
MAX_COST = 1 << 29  # Added to a path's other costs, it still fits 32 bits.

_measure = undispatched(measure)
_own = threading.local()


@cache
def no_context() -> ContextTables:
    vectors = np.zeros((0, ROLES, 1), np.int8)
    return ContextModel(np.zeros(0, WORD), vectors, np.zeros(len(FEATURE_NAMES))).tables


def warm_up_context() -> None:
    """Load the kernel, even if this model has no use for it: a later version may."""
    nothing = Around(NO_KEYS, NO_KEYS)
    features_of(no_context(), nothing, np.zeros(0, STEP), np.zeros(0, PATH))


def context_costs(tables: ContextTables, around: Around, steps: Array, found: Array) -> Array:
    scores = features_of(tables, around, steps, found) @ tables.weights
    costs: Array = np.rint(scores * -COST_PER_NAT).clip(-MAX_COST, MAX_COST).astype(np.int32)
    return costs


def features_of(tables: ContextTables, around: Around, steps: Array, found: Array) -> Array:
    """A row of features for each path: what it adds to those of the words before it."""
    ends = found["end"].tolist()
    longest = max(map(int.__sub__, ends, [0, *ends]), default=0)
    room = _room(len(around.before) + longest + len(around.after), tables.vectors.shape[2])
    features = np.zeros((len(found) + 1, len(FEATURE_NAMES)))
    _measure(tables, around, frozen(steps), frozen(found), room, features.view(FEATURES)[:, 0])
    added: Array = features[:-1] - features[-1]
    return added


def _room(words: int, dimensions: int) -> Room:
    """Each thread keeps one of the usual size."""
    if words > USUAL_WORDS:
        return _new_room(words, dimensions)
    rooms: dict[int, Room] = vars(_own)  # type: ignore[assignment]
    if dimensions not in rooms:
        rooms[dimensions] = _new_room(USUAL_WORDS, dimensions)
    return rooms[dimensions]


def _new_room(words: int, dimensions: int) -> Room:
    sums = np.empty((words + 2, dimensions), np.float32)
    return Room(np.empty(words, np.int32), np.empty(words + 1, np.int32), sums[1:], sums[0])

"""The context model's part of each path's cost."""

import numpy as np

from najimi.conversion.context_model.scoring import (
    FEATURE_NAMES,
    FEATURES,
    Around,
    ContextTables,
    Room,
    measure,
)
from najimi.lm.arrayfile import Array


def features_of(tables: ContextTables, around: Around, steps: Array, found: Array) -> Array:
    """A row of features for each path: what it adds to those of the words before it."""
    size = len(around.before) + int(np.diff(found["end"], prepend=0).max()) + len(around.after)
    sums = np.empty((size + 2, tables.vectors.shape[2]), np.float32)
    room = Room(np.empty(size, np.int32), np.empty(size + 1, np.int32), sums[1:], sums[0])
    features = np.zeros((len(found) + 1, len(FEATURE_NAMES)))
    measure(tables, around, steps, found, room, features.view(FEATURES)[:, 0])
    added: Array = features[:-1] - features[-1]
    return added

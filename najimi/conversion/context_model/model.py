"""A log-bilinear model of each word, given the words on both sides of it.

    fit(w) = output(w) · (Σ neighbour_k(the word k places away) + bag) + bias(w)

`bag` sums a vector for each content word nearby. Training makes the fit an estimate of
log P(w | context) / P(w). A path's score gains a weighted sum of the features in `scoring`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from najimi.conversion.context_model.scoring import FEATURE_NAMES, ContextTables
from najimi.conversion.context_model.vectors import ROLES
from najimi.conversion.hashing import EMPTY, build_table, frozen
from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import RESERVED

ROW = np.dtype([("key", "u8"), ("row", "i4")])
# A vector is its small integers times its scale.
WORD = np.dtype(
    [
        ("key", "u8"),
        ("scales", "f4", (ROLES,)),
        ("bias", "f4"),
        ("log_frequency", "f4"),
        ("is_content", "u1"),
    ]
)
MAX_DIMENSIONS = 1024
MAX_VALUE = 100.0


@dataclass(frozen=True, eq=False)
class ContextModel:
    """`words` and `vectors` have a row for each word, and begin with the reserved tokens."""

    words: Array
    vectors: Array
    weights: Array

    @classmethod
    def among(cls, arrays: Mapping[str, Array]) -> "ContextModel | None":
        """The model that `arrays` put into a file, if there is one."""
        if not any(name.startswith("context ") for name in arrays):
            return None
        return cls(*(arrays[f"context {name}"] for name in ("words", "vectors", "weights")))

    def arrays(self) -> dict[str, Array]:
        parts = {"words": self.words, "vectors": self.vectors, "weights": self.weights}
        return {f"context {name}": array for name, array in parts.items()}

    @cached_property
    def tables(self) -> ContextTables:
        rows = build_table(ROW, self.words["key"], row=np.arange(len(self.words)))
        return ContextTables(*map(frozen, (rows, self.words, self.vectors, self.weights)))

    def find_fault(self) -> str | None:
        words, vectors, weights = self.words, self.vectors, self.weights
        if (
            (words.dtype, vectors.dtype, weights.dtype) != (WORD, np.dtype("i1"), np.dtype("f8"))
            or (words.ndim, vectors.ndim, weights.shape) != (1, 3, (len(FEATURE_NAMES),))
            or vectors.shape[:2] != (len(words), ROLES)
            or len(words) < len(RESERVED)
            or not 0 < vectors.shape[2] <= MAX_DIMENSIONS
        ):
            return "its context model's arrays do not line up"
        numbers = weights, words["scales"], words["bias"], words["log_frequency"]
        if (
            not all((np.abs(a) <= MAX_VALUE).all() for a in numbers)
            or words["is_content"].max() > 1
        ):
            return "its context model holds a number that is out of range"
        if not _are_spread(words["key"]):
            return "its context model's words are malformed"
        return None


def _are_spread(keys: Array) -> bool:
    """Hashes are distinct and even. No table, however large, could hold keys that crowd its end."""
    in_each_part = np.bincount((keys >> np.uint64(32)).astype(np.int64) * len(keys) >> 32)
    return len(np.unique(keys)) == len(keys) and in_each_part.max() < 16 and EMPTY not in keys

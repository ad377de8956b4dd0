"""MAP estimation: how a domain's counts join those before them (Bacchiani et al., section 2)."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from najimi.errors import InputError
from najimi.grammar.events import Floats

Method = Literal["count_merge", "interpolation"]

MIN_WEIGHT = 0.001
MAX_WEIGHTS = {"count_merge": 1000.0, "interpolation": 0.999}


class Prior(NamedTuple):
    """`weight` is the background's: the paper's α/β in count merging, and λ in interpolation."""

    method: Method
    weight: float

    def checked(self) -> "Prior":
        if self.method not in MAX_WEIGHTS:
            raise InputError(f"There is no method {self.method!r}. Use {' or '.join(MAX_WEIGHTS)}.")
        if not MIN_WEIGHT <= self.weight <= MAX_WEIGHTS[self.method]:
            raise InputError(
                f"The weight is {self.weight:g}. For {self.method}, give one from {MIN_WEIGHT:g} "
                f"to {MAX_WEIGHTS[self.method]:g}."
            )
        return self

    def combine(self, background: Floats, domain: Floats, contexts: NDArray[np.intp]) -> Floats:
        """Counts whose relative frequencies, within each context, are the MAP estimate."""
        if self.method == "count_merge":
            return self.weight * background + domain  # Equation 5.
        old, new = (np.bincount(contexts, counts)[contexts] for counts in (background, domain))
        # Equation 7. A context that only one side has seen is left to that side.
        share = np.where(new == 0, 1, np.where(old == 0, 0, self.weight))
        mixed = share * background / np.where(old, old, 1)
        mixed += (1 - share) * domain / np.where(new, new, 1)
        # Smoothing trusts a context by its count.
        counts: Floats = mixed * (self.weight * old + (1 - self.weight) * new)
        return counts

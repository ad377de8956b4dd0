"""MAP estimation: how a domain's counts join those before them (Bacchiani et al., section 2)."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from najimi.grammar.events import Floats

Method = Literal["count_merge", "interpolation"]


class Prior(NamedTuple):
    """`weight` is the background's: the paper's α/β in count merging, and λ in interpolation."""

    method: Method
    weight: float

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

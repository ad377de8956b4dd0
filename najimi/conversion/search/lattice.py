"""The lattice: for each reading position, a beam of hypotheses and the steps into them."""

from typing import NamedTuple

import numpy as np

from najimi.conversion.search.costs import NO_STEP
from najimi.jit import Record, inlined
from najimi.lm.arrayfile import Array

INFINITE = 1 << 30
START = 0  # The hypothesis before the first word.
LOOKAHEAD = 6  # Positions whose hypotheses compete with one another through the heuristic.

# `count`      hypotheses in this position's beam
# `cutoff`     nothing that costs this much enters the beam
# `limit`      no word that starts here ends after this position
# `heuristic`  the estimated cost from here to the end of the reading
POSITION = np.dtype([(name, "i4") for name in ("count", "cutoff", "limit", "heuristic")])


class Lattice(NamedTuple):
    """Position p's hypotheses start at p * width, cheapest first. The goal follows the last one.

    The last three fields are those of a `Beam`, with its thresholds as costs.
    """

    positions: Array
    hypotheses: Array
    newcomer: Array  # One hypothesis, in which the next to be admitted is put together.
    steps: Array
    used: Array  # used[0] steps are taken. If all are, something did not fit.
    width: int
    threshold: int
    heuristic_threshold: int


@inlined
def hypotheses_at(lattice: Lattice, at: int) -> range:
    return range(at * lattice.width, at * lattice.width + lattice.positions[at].count)


@inlined
def best_at(lattice: Lattice, at: int) -> Record:
    return lattice.hypotheses[at * lattice.width]


@inlined
def best_estimate(lattice: Lattice, at: int, length: int) -> int:
    """The lowest cost so far plus heuristic (A*'s f), here and just ahead."""
    lowest = INFINITE
    for ahead in range(at, min(at + LOOKAHEAD, length) + 1):
        position = lattice.positions[ahead]
        if position.count:
            lowest = min(lowest, best_at(lattice, ahead).total + position.heuristic)
    return lowest


@inlined
def lower_cutoff(position: Record, max_estimate: int) -> int:
    """Heuristic pruning: admit only what should finish below `max_estimate`. Gives that cutoff.

    The heuristic is no lower bound, so this risks a path whose later words fit their context
    far better than usual. `Beam.heuristic_threshold` is the allowance for that.
    """
    cutoff: int = max_estimate - position.heuristic
    position.cutoff = min(position.cutoff, cutoff)
    return cutoff


@inlined
def trim(lattice: Lattice, at: int) -> None:
    """Drop the hypotheses that the cutoff has passed, once no more can arrive."""
    position = lattice.positions[at]
    while position.count and _worst_at(lattice, at).total > position.cutoff:
        position.count -= 1


@inlined
def new_step(lattice: Lattice, previous: int, total: int) -> Record:
    lattice.used[0] = min(lattice.used[0] + 1, len(lattice.steps))
    step = lattice.steps[lattice.used[0] - 1]
    step.previous, step.total, step.sibling = previous, total, NO_STEP
    return step


@inlined
def admit(lattice: Lattice, at: int, new: Record) -> None:
    """Put `new`, which the newest step leads to, in the beam.

    Viterbi recombination is safe: of two hypotheses in one state, the dearer can never overtake.
    Its step is kept for the n best. The beam's width and threshold are not safe: each risks a
    hypothesis that is behind here, and that the next word would have put ahead.
    """
    position, hypotheses, step = lattice.positions[at], lattice.hypotheses, lattice.used[0] - 1
    first = slot = at * lattice.width
    while slot < first + position.count:
        old = hypotheses[slot]
        if _same_state(old, new):
            lattice.steps[step].sibling, old.steps = old.steps, step
            if old.total <= new.total:
                return
            break
        slot += 1
    else:
        position.count = min(position.count + 1, lattice.width)
        slot = first + position.count - 1
    new.best = new.steps = step
    while slot > first and hypotheses[slot - 1].total > new.total:
        hypotheses[slot] = hypotheses[slot - 1]
        slot -= 1
    hypotheses[slot] = new
    position.cutoff = min(position.cutoff, hypotheses[first].total + lattice.threshold)
    if position.count == lattice.width:
        position.cutoff = min(position.cutoff, _worst_at(lattice, at).total)


@inlined
def _same_state(one: Record, other: Record) -> bool:
    same: bool = (one.key == other.key) & (one.pair == other.pair) & (one.right == other.right)
    same_in_layer: bool = one.layer_pair == other.layer_pair
    return same & same_in_layer


@inlined
def _worst_at(lattice: Lattice, at: int) -> Record:
    return lattice.hypotheses[at * lattice.width + lattice.positions[at].count - 1]

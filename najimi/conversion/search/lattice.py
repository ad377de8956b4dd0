"""The lattice: for each reading position, its best few hypotheses and the steps into them."""

from typing import NamedTuple

import numpy as np

from najimi.jit import Record, inlined
from najimi.lm.arrayfile import Array

INFINITE = 1 << 30
LOOKAHEAD = 6

# Nothing dearer than `threshold` enters this position's beam. No word reaches past `limit`.
# `rest` is a guess at the cost from here to the end.
POSITION = np.dtype([(name, "i4") for name in ("count", "threshold", "limit", "rest")])


class Lattice(NamedTuple):
    """Position p's hypotheses start at p * beam, cheapest first. The goal follows the last one.

    The very last hypothesis is not part of it: a newcomer is put together there.
    """

    positions: Array
    hypotheses: Array
    steps: Array
    used: Array  # used[0] steps are taken. If all are, something did not fit.
    beam: int
    width: int  # How much dearer than the best at its position a hypothesis may be.
    slack: int  # The same for its outlook, against the best at any position nearby.


@inlined
def hypotheses_at(lattice: Lattice, at: int) -> range:
    return range(at * lattice.beam, at * lattice.beam + lattice.positions[at].count)


@inlined
def best_outlook(lattice: Lattice, at: int, length: int) -> int:
    """The least that the whole reading is likely to cost, judging from here and just ahead."""
    least = INFINITE
    for ahead in range(at, min(at + LOOKAHEAD, length) + 1):
        position = lattice.positions[ahead]
        if position.count:
            least = min(least, lattice.hypotheses[ahead * lattice.beam].total + position.rest)
    return least


@inlined
def tighten(position: Record, bar: int) -> int:
    """Admit only what is likely to bring the whole reading in under the bar. Gives that limit."""
    allowance: int = bar - position.rest
    position.threshold = min(position.threshold, allowance)
    return allowance


@inlined
def trim(lattice: Lattice, at: int) -> None:
    """Drop the hypotheses that have fallen outside the beam, once no more can arrive."""
    position, last = lattice.positions[at], at * lattice.beam - 1
    while position.count and lattice.hypotheses[last + position.count].total > position.threshold:
        position.count -= 1


@inlined
def new_step(lattice: Lattice, previous: int, total: int) -> Record:
    lattice.used[0] = min(lattice.used[0] + 1, len(lattice.steps))
    step = lattice.steps[lattice.used[0] - 1]
    step.previous, step.total, step.sibling = previous, total, -1
    return step


@inlined
def admit(lattice: Lattice, at: int) -> None:
    """Merge the newest step into the hypothesis of its state, or give the newcomer a place."""
    position, hypotheses, step = lattice.positions[at], lattice.hypotheses, lattice.used[0] - 1
    new = hypotheses[-1]
    first = slot = at * lattice.beam
    while slot < first + position.count:
        old = hypotheses[slot]
        if (old.key == new.key) & (old.pair == new.pair) & (old.right == new.right):
            lattice.steps[step].sibling, old.steps = old.steps, step
            if old.total <= new.total:
                return
            break
        slot += 1
    else:
        position.count = min(position.count + 1, lattice.beam)
        slot = first + position.count - 1
    new.best = new.steps = step
    while slot > first and hypotheses[slot - 1].total > new.total:
        hypotheses[slot] = hypotheses[slot - 1]
        slot -= 1
    hypotheses[slot] = hypotheses[-1]
    position.threshold = min(position.threshold, hypotheses[first].total + lattice.width)
    if position.count == lattice.beam:
        position.threshold = min(position.threshold, hypotheses[first + lattice.beam - 1].total)

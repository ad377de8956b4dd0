"""Paths drawn at random from a lattice: sum forwards, then choose each step backwards."""

import math

from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import SEED
from najimi.conversion.search.costs import NO_STEP, Scorer
from najimi.conversion.search.lattice import START, Lattice, hypotheses_at
from najimi.conversion.search.nbest import NO_LINK, Workspace, add_link, clear, write_path
from najimi.jit import Record, inlined, kernel
from najimi.lm.arrayfile import Array


@kernel
def sample(
    scorer: Scorer, lattice: Lattice, work: Workspace, reading: Array, mass: Array, dice: Array
) -> bool:
    """Write one path for each row of `dice` into the workspace, if they fit."""
    mass[START] = 0
    for at in range(1, len(reading) + 2):
        for index in hypotheses_at(lattice, at):
            mass[index] = _log_mass(lattice, lattice.hypotheses[index], mass)
    sizes = clear(work)
    for count in range(len(dice)):
        index, link, sizes.links = (len(reading) + 1) * lattice.width, NO_LINK, 0
        while index != START:
            link = add_link(work, SEED, _draw(lattice, index, mass, dice[count, link + 1]), link)
            index = lattice.steps[work.links[link].step].previous
        work.found[count].total = 0
        if not write_path(scorer, lattice, work, reading, link):
            return False
    return True


@inlined
def _log_share(lattice: Lattice, hypothesis: Record, step: int, mass: Array) -> float:
    """The log mass of all paths through the step, relative to the hypothesis's best path."""
    taken = lattice.steps[step]
    share: float = mass[taken.previous] + (hypothesis.total - taken.total) / COST_PER_NAT
    return share


@inlined
def _log_mass(lattice: Lattice, hypothesis: Record, mass: Array) -> float:
    best = _log_share(lattice, hypothesis, hypothesis.best, mass)
    total, step = 0.0, hypothesis.steps
    while step != NO_STEP:
        total += math.exp(_log_share(lattice, hypothesis, step, mass) - best)
        step = lattice.steps[step].sibling
    return best + math.log(total)


@inlined
def _draw(lattice: Lattice, index: int, mass: Array, die: float) -> int:
    hypothesis = lattice.hypotheses[index]
    step: int = hypothesis.steps
    while lattice.steps[step].sibling != NO_STEP:
        die -= math.exp(_log_share(lattice, hypothesis, step, mass) - mass[index])
        if die < 0:
            break
        step = lattice.steps[step].sibling
    return step

"""The arrays that the kernels work in. Each thread reuses its own.

`room` multiplies the sizes that cannot be known beforehand. A search that runs out of it is
repeated with more.
"""

import threading
from typing import NamedTuple

import numpy as np

from najimi.conversion.dictionary.lexicon import CLASSES
from najimi.conversion.search.costs import HYPOTHESIS, STEP
from najimi.conversion.search.lattice import POSITION
from najimi.conversion.search.nbest import LINK, PATH, SIZES, Workspace
from najimi.conversion.search.prefix_search import MATCH
from najimi.conversion.search.pruning import ARC, ARRIVAL, OPTION, Buffers
from najimi.conversion.search.viterbi import OPEN_WORD
from najimi.lm.arrayfile import Array

MAX_KEPT = 1 << 14  # Positions times candidates. Larger scratch space is let go again.
MAX_REMEMBERED_ROOM = 4
MIN_POSITIONS = 64
USUAL_WIDTH = 16
ARCS_AT_ONCE = 200
STEPS_PER_HYPOTHESIS = LINKS_PER_STEP = 4
MATCHES_PER_POSITION = 16
SPARE_MATCHES = OPTIONS = 1024


class LatticeArrays(NamedTuple):
    """The first fields of a `Lattice`."""

    positions: Array
    hypotheses: Array
    newcomer: Array
    steps: Array
    used: Array


class Scratch(NamedTuple):
    lattice: LatticeArrays
    limits: Array  # A view of each position's `limit`.
    work: Workspace
    room: int


class _Size(NamedTuple):
    """Rounded up to powers of two, so that few spaces serve every call."""

    positions: int
    paths: int


class _Pool(threading.local):
    def __init__(self) -> None:
        self._kept: dict[_Size, Scratch] = {}
        # The room needed by sizes that are never kept. Running out again would repeat the search.
        self._rooms: dict[_Size, int] = {}

    def reserve(self, length: int, width: int, n_best: int, room: int) -> Scratch:
        """Space that stays valid until this thread's next call."""
        positions = 1 << max(length + 1, MIN_POSITIONS - 1).bit_length()
        size = _Size(positions, 1 << (n_best - 1).bit_length())
        if positions * size.paths > MAX_KEPT:
            room = max(room, self._rooms.get(size, 1))
            self._rooms[size] = min(room, MAX_REMEMBERED_ROOM)
        usual = (length + 2) * width <= USUAL_WIDTH * positions and width <= ARCS_AT_ONCE
        if not usual or positions * size.paths * room > MAX_KEPT:
            return _allocate(size, width, room)
        scratch = self._kept.get(size)
        if scratch is None or scratch.room < room:
            scratch = self._kept[size] = _allocate(size, USUAL_WIDTH, room)
        return scratch


def _allocate(size: _Size, width: int, room: int) -> Scratch:
    positions, paths = size
    lattice = LatticeArrays(
        positions=np.empty(positions, POSITION),
        hypotheses=np.empty(positions * width, HYPOTHESIS),
        newcomer=np.zeros(1, HYPOTHESIS),
        steps=np.empty(STEPS_PER_HYPOTHESIS * room * positions * width, STEP),
        used=np.zeros(1, np.int64),
    )
    buffers = Buffers(
        matches=np.empty(room * (MATCHES_PER_POSITION * positions + SPARE_MATCHES), MATCH),
        options=np.empty(room * OPTIONS, OPTION),
        arcs=np.empty(max(ARCS_AT_ONCE, 2 * width), ARC),
        arrivals=np.empty(CLASSES, ARRIVAL),
        katakana=np.zeros(1, OPEN_WORD),
        number=np.zeros(2, STEP),
    )
    links = LINKS_PER_STEP * room * positions * paths
    work = Workspace(
        buffers=buffers,
        sizes=np.zeros(1, SIZES),
        links=np.empty(links, LINK),
        queue=np.empty(links, np.int64),
        visited=np.empty(2 * links, np.uint64),
        found=np.empty(paths, PATH),
        steps=np.empty(positions * paths, STEP),
        text=np.empty(links, np.uint32),
    )
    return Scratch(lattice, lattice.positions["limit"], work, room)


reserve = _Pool().reserve

"""The cheapest paths with distinct texts, exactly, by walking back from the goal.

    start --今日 3--> A --は 4--> goal       A's best step has total 3, so taking 京 instead is a
          `--京  5--'                       detour of 2, whatever follows: 京は costs 4 + 2.

A walk follows best steps back to the start, and queues each detour that it passes. The cheapest
detour begins the next walk. A walk that reaches a hypothesis with the same text behind it as an
earlier one can only repeat that walk's texts at a higher cost, so it ends there.
"""

from typing import NamedTuple

import numpy as np

from najimi.conversion.search.characters import KATAKANA, as_katakana, narrow
from najimi.conversion.search.costs import ADDED, NOWHERE, Edges, Scorer
from najimi.conversion.search.lattice import Lattice
from najimi.conversion.search.prefix_search import lexicon_of
from najimi.conversion.search.pruning import Sieves
from najimi.conversion.search.viterbi import build_lattice
from najimi.conversion.tables.hashing import EMPTY, SEED, Key, join
from najimi.conversion.tokens import CLASS_TOKENS
from najimi.jit import Record, inlined, kernel
from najimi.lm.arrayfile import Array

OUT_OF_ROOM = -1
CLASS_WORDS = len(CLASS_TOKENS)

# A step, the link of the step after it, and a hash of all the text after it.
LINK = np.dtype([("suffix", "u8"), ("step", "i4"), ("next", "i4")])
# Where a path's steps and text end. `weighted` is the part of `total` that is due to weights.
PATH = np.dtype([("total", "i4"), ("weighted", "i4"), ("end", "i4"), ("text_end", "i4")])


class Workspace(NamedTuple):
    sieves: Sieves
    links: Array
    queue: Array  # A binary heap of total << 32 | link.
    visited: Array
    found: Array
    steps: Array
    text: Array


@kernel
def search(
    scorer: Scorer,
    lattice: Lattice,
    work: Workspace,
    reading: Array,
    edges: Edges,
    n_best: int,
) -> int:
    """Put up to `n_best` paths in the workspace. Gives their number, or OUT_OF_ROOM.

    There are none only if every path costs more than 32 bits can hold.
    """
    if not build_lattice(scorer, lattice, work.sieves, reading, edges):
        return OUT_OF_ROOM
    if not lattice.positions[len(reading) + 1].count:
        return 0
    goal = lattice.hypotheses[(len(reading) + 1) * lattice.beam]
    set_link(work.links[0], SEED, goal.best, -1)
    links, queued, count = 1, _push(work.queue, 0, goal.total, 0), 0
    if n_best > 1:
        work.visited[:] = EMPTY
        links, queued = _queue_detours(lattice, work, goal, work.links[0], (goal.total, 1, 1))
    while queued and count < n_best:
        total, link = work.queue[0] >> 32, work.queue[0] & 0xFFFFFFFF
        queued = _pop(work.queue, queued)
        while True:
            step = lattice.steps[work.links[link].step]
            written = work.found[count - 1].text_end if count else 0
            end = _spell(scorer, reading, step, work.text, written)
            if end == OUT_OF_ROOM or links >= len(work.links):
                return OUT_OF_ROOM
            suffix = _prepend(work.text[written:end], work.links[link].suffix)
            if n_best > 1 and not _visit(work.visited, join(suffix, np.uint64(step.previous))):
                break
            if step.previous == 0:
                if not write_path(scorer, lattice, work, reading, (count, link, total)):
                    return OUT_OF_ROOM
                count += 1
                break
            hypothesis = lattice.hypotheses[step.previous]
            set_link(work.links[links], suffix, hypothesis.best, link)
            link, links = links, links + 1
            if n_best > 1:
                state = total, links, queued
                links, queued = _queue_detours(lattice, work, hypothesis, work.links[link], state)
    return count


@inlined
def set_link(link: Record, suffix: Key, step: int, following: int) -> None:
    link.suffix, link.step, link.next = suffix, step, following


@inlined
def _queue_detours(
    lattice: Lattice, work: Workspace, hypothesis: Record, best: Record, state: tuple[int, int, int]
) -> tuple[int, int]:
    """Queue each other step into the hypothesis, as a twin of the link that takes the best."""
    total, links, queued = state
    step = hypothesis.steps
    while step >= 0 and links < len(work.links):
        if step != hypothesis.best:
            set_link(work.links[links], best.suffix, step, best.next)
            detour = lattice.steps[step].total - hypothesis.total
            queued = _push(work.queue, queued, total + detour, links)
            links += 1
        step = lattice.steps[step].sibling
    return links, queued


@inlined
def _spell(scorer: Scorer, reading: Array, step: Record, text: Array, start: int) -> int:
    """Write the step's surface into `text` from `start`. Gives its end, or OUT_OF_ROOM."""
    typed = surface = reading[step.start : step.end]
    if step.source != NOWHERE and not (step.source == ADDED and step.word < CLASS_WORDS):
        lexicon = lexicon_of(scorer, step.source)
        first, last = lexicon.words[step.word].surface, lexicon.words[step.word + 1].surface
        surface = lexicon.surfaces[first:last]
    if start + len(surface) > len(text):
        return OUT_OF_ROOM
    for at in range(len(surface)):
        code = surface[at]
        if step.source == ADDED and step.word == KATAKANA:
            code = as_katakana(code)
        elif at < len(typed) and narrow(typed[at]) == code:
            code = typed[at]  # Keep the width that was typed.
        text[start + at] = code
    return start + len(surface)


@inlined
def _prepend(codes: Array, suffix: Key) -> Key:
    for at in range(len(codes) - 1, -1, -1):
        suffix = join(suffix, np.uint64(codes[at]))
    return suffix


@inlined
def write_path(
    scorer: Scorer, lattice: Lattice, work: Workspace, reading: Array, path: tuple[int, int, int]
) -> bool:
    """Append a finished walk's steps and text to the workspace, if they fit."""
    count, link, total = path
    end = work.found[count - 1].end if count else 0
    text_start = text_end = work.found[count - 1].text_end if count else 0
    while work.links[link].next >= 0:  # The step into the goal has no word.
        step = lattice.steps[work.links[link].step]
        text_end = _spell(scorer, reading, step, work.text, text_end)
        if text_end == OUT_OF_ROOM or end == len(work.steps):
            return False
        step.text_end = text_end - text_start
        work.steps[end] = step
        end, link = end + 1, work.links[link].next
    found = work.found[count]
    found.total, found.weighted, found.end, found.text_end = total, 0, end, text_end
    return True


@inlined
def _visit(visited: Array, key: Key) -> bool:
    """Note a key; False if it was there already. The size is a power of two."""
    slot = np.int64(key >> np.uint64(32)) & len(visited) - 1
    while visited[slot] != EMPTY:
        if visited[slot] == key:
            return False
        slot = slot + 1 & len(visited) - 1
    visited[slot] = key
    return True


@inlined
def _push(heap: Array, size: int, total: int, link: int) -> int:
    item, at = np.int64(total) << 32 | link, size
    while at and heap[at - 1 >> 1] > item:
        heap[at] = heap[at - 1 >> 1]
        at = at - 1 >> 1
    heap[at] = item
    return size + 1


@inlined
def _pop(heap: Array, size: int) -> int:
    size -= 1
    item, at = heap[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if item <= heap[child]:
            break
        heap[at], at = heap[child], child
    heap[at] = item
    return size

"""The backward pass: A* search for the n best paths with distinct texts.

The forward pass knows each hypothesis's exact cost from the start. That is a perfect heuristic,
so paths come out of the queue in order of cost.

    start --今日 3--> A --は 4--> goal       A's best step has total 3, so taking 京 instead is a
          `--京  5--'                       detour of 2, whatever follows: 京は costs 4 + 2.

A walk follows best steps back to the start, and queues each detour that it passes. The cheapest
detour begins the next walk.
"""

from typing import NamedTuple

import numpy as np

from najimi.conversion.characters import KATAKANA, as_katakana, narrow
from najimi.conversion.hashing import EMPTY, SEED, Key, join
from najimi.conversion.search.costs import ADDED, NO_STEP, NOWHERE, NUMBER, Edges, Scorer
from najimi.conversion.search.lattice import START, Lattice, best_at
from najimi.conversion.search.number_steps import SPELLINGS, fill_words
from najimi.conversion.search.number_text import room_for, write_counter, write_number
from najimi.conversion.search.prefix_search import OUT_OF_ROOM, lexicon_of
from najimi.conversion.search.pruning import Buffers
from najimi.conversion.search.viterbi import build_lattice
from najimi.conversion.tokens import CLASS_TOKENS
from najimi.jit import Record, inlined, kernel
from najimi.lm.arrayfile import Array

CLASS_WORDS = len(CLASS_TOKENS)
NO_LINK = -1
LINK_BITS = 32  # A queued item is a path's total, and then this many bits for its link.

# A step, the link of the step after it, and a hash of all the text after it.
LINK = np.dtype([("suffix", "u8"), ("step", "i4"), ("next", "i4")])
# Where a path's steps and text end. `weighted` is the part of `total` that is due to weights.
PATH = np.dtype([("total", "i4"), ("weighted", "i4"), ("end", "i4"), ("text_end", "i4")])
# How much of each of the workspace's arrays is in use.
SIZES = np.dtype([(name, "i8") for name in ("links", "queue", "found", "steps", "text")])


class Workspace(NamedTuple):
    buffers: Buffers
    sizes: Array  # One SIZES.
    links: Array
    queue: Array  # A binary heap.
    visited: Array  # A hash set.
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
    if not build_lattice(scorer, lattice, work.buffers, reading, edges):
        return OUT_OF_ROOM
    if not lattice.positions[len(reading) + 1].count:
        return 0
    sizes, goal = clear(work), best_at(lattice, len(reading) + 1)
    link = add_link(work, SEED, goal.best, NO_LINK)
    _push(work, goal.total, link)
    if n_best > 1:
        work.visited[:] = EMPTY
        _queue_detours(lattice, work, goal, link, goal.total)
    while sizes.queue and sizes.found < n_best:
        if not _walk(scorer, lattice, work, reading, n_best > 1):
            return OUT_OF_ROOM
    count: int = sizes.found
    return count


@inlined
def clear(work: Workspace) -> Record:
    sizes = work.sizes[0]
    sizes.links = sizes.queue = sizes.found = sizes.steps = sizes.text = 0
    return sizes


@inlined
def add_link(work: Workspace, suffix: Key, step: int, following: int) -> int:
    index: int = work.sizes[0].links
    work.sizes[0].links += 1
    link = work.links[index]
    link.suffix, link.step, link.next = suffix, step, following
    return index


@inlined
def _walk(scorer: Scorer, lattice: Lattice, work: Workspace, reading: Array, more: bool) -> bool:
    """Follow the cheapest queued detour back to the start. False if there is no room.

    A walk ends early at a hypothesis that an earlier walk reached with the same text behind it.
    That is safe: it could only repeat that walk's texts at a higher cost.
    """
    sizes, item = work.sizes[0], _pop(work)
    total, link = item >> LINK_BITS, item & (1 << LINK_BITS) - 1
    while True:
        step = lattice.steps[work.links[link].step]
        if step.source == NUMBER:
            _, end = _spell_number(scorer, work, reading, step, sizes.text)
        else:
            end = _spell(scorer, reading, step, work.text, sizes.text)
        if end == OUT_OF_ROOM or sizes.links >= len(work.links):
            return False
        suffix = _prepend(work.text[sizes.text : end], work.links[link].suffix)
        if more and not _visit(work.visited, join(suffix, np.uint64(step.previous))):
            return True
        if step.previous == START:
            work.found[sizes.found].total = total
            return write_path(scorer, lattice, work, reading, link)
        hypothesis = lattice.hypotheses[step.previous]
        link = add_link(work, suffix, hypothesis.best, link)
        if more:
            _queue_detours(lattice, work, hypothesis, link, total)


@inlined
def _queue_detours(
    lattice: Lattice, work: Workspace, hypothesis: Record, link: int, total: int
) -> None:
    """Queue each other step into the hypothesis, as a twin of the link that takes the best."""
    best, step = work.links[link], hypothesis.steps
    while step != NO_STEP and work.sizes[0].links < len(work.links):
        if step != hypothesis.best:
            detour = lattice.steps[step].total - hypothesis.total
            _push(work, total + detour, add_link(work, best.suffix, step, best.next))
        step = lattice.steps[step].sibling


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
def _spell_number(
    scorer: Scorer, work: Workspace, reading: Array, step: Record, start: int
) -> tuple[int, int]:
    """The same for a number. Gives its end, and then its counter's."""
    numbers, match = scorer.tables.numbers, work.buffers.matches[step.word // SPELLINGS]
    if start + room_for(match) > len(work.text):
        return OUT_OF_ROOM, OUT_OF_ROOM
    end = write_number(numbers, reading, match, step.word % SPELLINGS, work.text, start)
    return end, write_counter(numbers, match, work.text, end)


@inlined
def _prepend(codes: Array, suffix: Key) -> Key:
    for at in range(len(codes) - 1, -1, -1):
        suffix = join(suffix, np.uint64(codes[at]))
    return suffix


@inlined
def write_path(
    scorer: Scorer, lattice: Lattice, work: Workspace, reading: Array, link: int
) -> bool:
    """Append a finished walk's steps and text to the workspace, if they fit."""
    sizes = work.sizes[0]
    end, text_end = sizes.steps, sizes.text
    while work.links[link].next != NO_LINK:  # The step into the goal has no word.
        step = lattice.steps[work.links[link].step]
        if end + 1 >= len(work.steps):
            return False
        work.steps[end] = step
        if step.source == NUMBER:  # One step of the lattice, but one or two words of the path.
            number_end, text_end = _spell_number(scorer, work, reading, step, text_end)
            work.steps[end].text_end, work.steps[end + 1] = number_end - sizes.text, step
            match, spelling = work.buffers.matches[step.word // SPELLINGS], step.word % SPELLINGS
            end += fill_words(scorer.tables.numbers, match, spelling, work.steps[end:]) - 1
        else:
            text_end = _spell(scorer, reading, step, work.text, text_end)
        if text_end == OUT_OF_ROOM:
            return False
        work.steps[end].text_end = text_end - sizes.text
        end, link = end + 1, work.links[link].next
    found = work.found[sizes.found]
    found.weighted, found.end, found.text_end = 0, end, text_end
    sizes.found, sizes.steps, sizes.text = sizes.found + 1, end, text_end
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
def _push(work: Workspace, total: int, link: int) -> None:
    heap, item, at = work.queue, np.int64(total) << LINK_BITS | link, work.sizes[0].queue
    work.sizes[0].queue += 1
    while at and heap[at - 1 >> 1] > item:
        heap[at] = heap[at - 1 >> 1]
        at = at - 1 >> 1
    heap[at] = item


@inlined
def _pop(work: Workspace) -> int:
    work.sizes[0].queue -= 1
    heap, size = work.queue, work.sizes[0].queue
    cheapest: int = heap[0]
    item, at = heap[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if item <= heap[child]:
            break
        heap[at], at = heap[child], child
    heap[at] = item
    return cheapest

"""The context model's training step: two contrastive losses, and AdaGrad by row.

Each word is told from words drawn at random (noise-contrastive estimation, Gutmann and Hyvärinen,
2010), and from its homophones (a sampled softmax). With `offset` added to the logit, both losses
have the same optimum: log P(w | context) / P(w).
"""

import math
from typing import NamedTuple

import numpy as np

from najimi.conversion.context_model.vectors import (
    BAG,
    FIRST_NEIGHBOUR,
    NEIGHBOURS,
    OUTPUT,
    ROLES,
    WINDOWS,
    dot,
    neighbour,
)
from najimi.conversion.hashing import Key, join
from najimi.jit import inlined, kernel, prefetch
from najimi.lm.arrayfile import Array

NOISE, RIVALS = 4, 3
CANDIDATES = 1 + NOISE + RIVALS
BIAS = ROLES  # The last of a row's sums of squared gradients.
NO_PART, PARTS = 0, 3
FLOATS_PER_LINE = 16

# `keep`       the share of its occurrences that are trained on
# `offset`     log of its share of those, over its share of the pool
# `first`      where its homophones begin in the pool, and `rivals` how many places they take
# `parts`      the rows of its first and last kanji and of its class, whose vectors add to its own
TARGET = np.dtype(
    [("keep", "f4"), ("offset", "f4"), ("parts", "i4", (PARTS,))]
    + [(name, "i4") for name in ("first", "rivals", "is_content")]
)


class Learner(NamedTuple):
    vectors: Array
    biases: Array
    squares: Array  # By row and role.
    targets: Array
    pool: Array  # Words to draw from, by reading; each stands as often as it is to be drawn.
    rate: float


class Room(NamedTuple):
    counts: Array
    sums: Array
    changes: Array  # The bag's gradient, as differences from each word to the next.
    candidates: Array
    logits: Array
    errors: Array
    outputs: Array
    context: Array
    gradient: Array


def room_for(words: int, dimensions: int) -> Room:
    def floats(*shape: int) -> Array:
        return np.zeros(shape, np.float32)

    return Room(
        counts=np.zeros(words + 1, np.int32),
        sums=floats(words + 1, dimensions),
        changes=floats(words + 1, dimensions),
        candidates=np.zeros(CANDIDATES, np.int32),
        logits=floats(CANDIDATES),
        errors=floats(CANDIDATES),
        outputs=floats(CANDIDATES, dimensions),
        context=floats(dimensions),
        gradient=floats(dimensions),
    )


@kernel
def train(learner: Learner, room: Room, stream: Array, spans: Array, seed: Key) -> None:
    """Learn from each span of the stream, a sentence with its edges."""
    for start, end in spans:
        rows, dice = stream[start:end], join(seed, np.uint64(start))
        _sum_bags(learner, room, rows)
        for at in range(1, len(rows) - 1):
            dice = join(dice, np.uint64(at))
            if _below(dice, 1 << 24) < learner.targets[rows[at]].keep * (1 << 24):
                _learn_word(learner, room, rows, at, dice)
        _update_bags(learner, room, rows)


@inlined
def _below(dice: Key, limit: int) -> int:
    return np.int64((dice >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def _fetch(vector: Array) -> None:
    for at in range(0, len(vector), FLOATS_PER_LINE):
        prefetch(vector, at)


@inlined
def _add(total: Array, vector: Array, factor: float) -> None:
    for at in range(len(total)):
        total[at] += np.float32(factor) * np.float32(vector[at])


@inlined
def _assign(target: Array, vector: Array, factor: float) -> None:
    for at in range(len(target)):
        target[at] = np.float32(factor) * np.float32(vector[at])


@inlined
def _fill_bag(bag: Array, sums: Array, counts: Array, at: int) -> float:
    """Sum the bag around a word, from running sums over the words. Gives its normaliser."""
    own = len(WINDOWS)
    first, last = max(at - WINDOWS[0], 0), min(at + WINDOWS[0] + 1, len(counts) - 1)
    start, end = max(at - WINDOWS[1], 0), min(at + WINDOWS[1] + 1, len(counts) - 1)
    for k in range(len(bag)):
        around = (sums[last, k] - sums[first, k]) + (sums[end, k] - sums[start, k])
        bag[k] = around - np.float32(own) * (sums[at + 1, k] - sums[at, k])
    count = counts[last] - counts[first] + counts[end] - counts[start]
    return 1 / math.sqrt(own + count - own * (counts[at + 1] - counts[at]))


@inlined
def _add_whole(learner: Learner, total: Array, row: int, role: int) -> None:
    _add(total, learner.vectors[row, role], 1)
    for part in learner.targets[row].parts:
        if part != NO_PART:
            _add(total, learner.vectors[part, role], 1)


@inlined
def _descend(
    learner: Learner, row: int, role: int, gradient: Array, size: tuple[float, float]
) -> None:
    """`size` is the factor on `gradient`, and the mean square of their product."""
    learner.squares[row, role] += size[1]
    step = learner.rate / math.sqrt(learner.squares[row, role])
    _add(learner.vectors[row, role], gradient, -step * size[0])


@inlined
def _descend_whole(
    learner: Learner, row: int, role: int, gradient: Array, size: tuple[float, float]
) -> None:
    _descend(learner, row, role, gradient, size)
    for part in learner.targets[row].parts:
        if part != NO_PART:
            _descend(learner, part, role, gradient, size)


@inlined
def _mean_square(vector: Array) -> float:
    return dot(vector, vector) / len(vector)  # type: ignore[no-any-return]


@inlined
def _sum_bags(learner: Learner, room: Room, rows: Array) -> None:
    for row in rows:
        _fetch(learner.vectors[row, BAG])
    room.changes[: len(rows) + 1] = 0
    for at in range(len(rows)):
        room.counts[at + 1] = room.counts[at] + learner.targets[rows[at]].is_content
        _assign(room.sums[at + 1], room.sums[at], 1)
        if learner.targets[rows[at]].is_content:
            _add_whole(learner, room.sums[at + 1], rows[at], BAG)


@inlined
def _update_bags(learner: Learner, room: Room, rows: Array) -> None:
    gradient = room.changes[0]
    for at in range(1, len(rows) - 1):
        _add(gradient, room.changes[at], 1)
        if learner.targets[rows[at]].is_content:
            _descend_whole(learner, rows[at], BAG, gradient, (1.0, _mean_square(gradient)))


@inlined
def _learn_word(learner: Learner, room: Room, rows: Array, at: int, dice: Key) -> None:
    for index in range(len(NEIGHBOURS)):
        _fetch(learner.vectors[neighbour(rows, at, index), FIRST_NEIGHBOUR + index])
    count = _draw(learner, room.candidates, rows[at], dice)
    normaliser = _fill_bag(room.gradient, room.sums, room.counts[: len(rows) + 1], at)
    _assign(room.context, room.gradient, normaliser)
    for index in range(len(NEIGHBOURS)):
        _add_whole(learner, room.context, neighbour(rows, at, index), FIRST_NEIGHBOUR + index)
    _judge(learner, room, count)
    _update_outputs(learner, room, count)
    size = 1.0, _mean_square(room.gradient)
    for index in range(len(NEIGHBOURS)):
        _descend_whole(
            learner, neighbour(rows, at, index), FIRST_NEIGHBOUR + index, room.gradient, size
        )
    for reach in WINDOWS:
        _add(room.changes[max(at - reach, 0)], room.gradient, normaliser)
        _add(room.changes[min(at + reach + 1, len(rows))], room.gradient, -normaliser)
    _add(room.changes[at], room.gradient, -len(WINDOWS) * normaliser)
    _add(room.changes[at + 1], room.gradient, len(WINDOWS) * normaliser)


@inlined
def _draw(learner: Learner, candidates: Array, row: int, dice: Key) -> int:
    """The word, the noise, and then those draws from its homophones that are other words."""
    target, candidates[0], count = learner.targets[row], row, 1
    for draw in range(NOISE + RIVALS):
        first, places = (0, len(learner.pool)) if draw < NOISE else (target.first, target.rivals)
        candidates[count] = learner.pool[first + _below(join(dice, np.uint64(draw)), places)]
        count += draw < NOISE or candidates[count] != row
    for candidate in candidates[:count]:
        _fetch(learner.vectors[candidate, OUTPUT])
        prefetch(learner.targets, candidate)
        prefetch(learner.squares[candidate], 0)
    return count


@inlined
def _judge(learner: Learner, room: Room, count: int) -> None:
    """Set `errors` to the losses' derivative by each candidate's logit."""
    for at in range(count):
        row = room.candidates[at]
        room.outputs[at] = 0
        _add_whole(learner, room.outputs[at], row, OUTPUT)
        logit = dot(room.outputs[at], room.context) + learner.biases[row]
        room.logits[at] = min(max(logit + learner.targets[row].offset, -30), 30)
        room.errors[at] = math.exp(room.logits[at])
    own = room.errors[0] * (1 + CANDIDATES - count)  # It also stands for the draws of itself.
    total = own + room.errors[1 + NOISE : count].sum()
    among_homophones = own / total - 1
    for at in range(count):
        odds = room.errors[at]
        room.errors[at] = odds / (odds + NOISE) if at <= NOISE else odds / total
    room.errors[0] += among_homophones - 1


@inlined
def _update_outputs(learner: Learner, room: Room, count: int) -> None:
    """Also leaves the context vector's gradient in `gradient`."""
    room.gradient[:], square = 0, _mean_square(room.context)
    for at in range(count):
        row, error = room.candidates[at], np.float64(room.errors[at])
        _add(room.gradient, room.outputs[at], error)
        _descend_whole(learner, row, OUTPUT, room.context, (error, error * error * square))
        learner.squares[row, BIAS] += error * error
        learner.biases[row] -= learner.rate * error / math.sqrt(learner.squares[row, BIAS])

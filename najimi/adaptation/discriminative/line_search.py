"""The exact line search of minimum sample risk (Gao, Suzuki and Yuan, section 4.2.4).

As one weight moves, each candidate's score is a line whose slope is its count of the feature. Of
the candidates with one slope only the highest, the active one, can ever win. The points where the
winner changes cut the axis into intervals of constant risk.
"""

from typing import NamedTuple

import numpy as np

from najimi.adaptation.discriminative.nbest_lists import Lists, Rows
from najimi.jit import allocating_kernel, inlined
from najimi.lm.arrayfile import Array

NARROWEST = 1e-6  # An interval narrower than this is a tie, not a choice.


class Landscape(NamedTuple):
    """`columns` is the inverted index: for each feature, the candidates that have it."""

    starts: Array
    owner: Array
    errors: Array
    scores: Array
    columns: Rows

    @classmethod
    def of(cls, lists: Lists) -> "Landscape":
        columns = Rows.of(lists.matrix.tocsc())
        return cls(lists.starts, lists.owner, lists.errors, lists.scores.copy(), columns)


@allocating_kernel
def line_search(land: Landscape, feature: int, cap: float) -> tuple[float, int]:
    """The step within ±cap that lowers the risk most, and by how much; (0, 0) if none does."""
    first, last = land.columns.starts[feature], land.columns.starts[feature + 1]
    points, changes = np.empty(last - first + 1), np.empty(last - first + 1, np.int64)
    count, gain, cell = 0, 0, first
    while cell < last:
        cells = cell, _end_of_list(land, cell, last)
        winner = _winner(land, cells, -cap)
        gain += land.errors[_winner(land, cells, 0.0)[0]] - land.errors[winner[0]]
        while True:
            point, overtaker = _next_winner(land, cells, winner)
            if point >= cap:
                break
            points[count] = point
            changes[count] = land.errors[winner[0]] - land.errors[overtaker[0]]
            count, winner = count + 1, overtaker
        cell = cells[1]
    points[count], changes[count] = cap, 0
    best_step, best_gain, left = 0.0, 0, -cap
    for at in np.argsort(points[: count + 1]):
        step = (left + points[at]) / 2
        improves = gain > best_gain or (gain == best_gain and abs(step) < abs(best_step))
        if improves and points[at] - left > NARROWEST:
            best_step, best_gain = step, gain
        left, gain = points[at], gain + changes[at]
    return best_step, best_gain


@allocating_kernel
def search_all(land: Landscape, cap: float) -> tuple[Array, Array]:
    """Each feature's best step and gain, were it the only one."""
    features = len(land.columns.starts) - 1
    steps, gains = np.empty(features), np.empty(features, np.int64)
    for feature in range(features):
        steps[feature], gains[feature] = line_search(land, feature, cap)
    return steps, gains


@allocating_kernel
def descend(land: Landscape, features: Array, weights: Array, cap: float) -> None:
    """Move each feature's weight in turn to its best value."""
    for feature in features:
        step, _ = line_search(land, feature, cap)
        weights[feature] += step
        for cell in range(land.columns.starts[feature], land.columns.starts[feature + 1]):
            land.scores[land.columns.indices[cell]] += step * land.columns.values[cell]


@allocating_kernel
def helped_lists(land: Landscape, feature: int, step: float) -> Array:
    """The lists whose errors the step lowers: where equation 21's x is 1."""
    cell, last = land.columns.starts[feature], land.columns.starts[feature + 1]
    helped, count = np.empty(last - cell, np.int32), 0
    while cell < last:
        cells = cell, _end_of_list(land, cell, last)
        if land.errors[_winner(land, cells, step)[0]] < land.errors[_winner(land, cells, 0.0)[0]]:
            helped[count], count = land.owner[land.columns.indices[cell]], count + 1
        cell = cells[1]
    return helped[:count]


@inlined
def _end_of_list(land: Landscape, cell: int, last: int) -> int:
    end = land.starts[land.owner[land.columns.indices[cell]] + 1]
    while cell < last and land.columns.indices[cell] < end:
        cell += 1
    return cell


@inlined
def _slope(land: Landscape, candidate: int, cell: int, last: int) -> tuple[int, int]:
    """The candidate's count of the feature, and the cell to look at for the next candidate."""
    if cell < last and land.columns.indices[cell] == candidate:
        return land.columns.values[cell], cell + 1
    return 0, cell


@inlined
def _winner(land: Landscape, cells: tuple[int, int], step: float) -> tuple[int, int]:
    """The best candidate of one list after the step, and its slope."""
    cell, index = cells[0], land.owner[land.columns.indices[cells[0]]]
    winner, best = (0, 0), -np.inf
    for candidate in range(land.starts[index], land.starts[index + 1]):
        slope, cell = _slope(land, candidate, cell, cells[1])
        if land.scores[candidate] + step * slope > best:
            winner, best = (candidate, slope), land.scores[candidate] + step * slope
    return winner


@inlined
def _next_winner(
    land: Landscape, cells: tuple[int, int], winner: tuple[int, int]
) -> tuple[float, tuple[int, int]]:
    """Where the winner is first overtaken by a steeper line, which is always an active one."""
    cell, index = cells[0], land.owner[winner[0]]
    earliest, overtaker = np.inf, winner
    for candidate in range(land.starts[index], land.starts[index + 1]):
        slope, cell = _slope(land, candidate, cell, cells[1])
        if slope > winner[1]:
            point = (land.scores[winner[0]] - land.scores[candidate]) / (slope - winner[1])
            if point < earliest:
                earliest, overtaker = point, (candidate, slope)
    return earliest, overtaker

"""The derivations in a chart, from the cheapest up.

A derivation is a choice of one edge at each item that it visits. Taking another edge than the best
adds a known amount to its cost. So each derivation is an earlier one with one more such detour,
after that one's last (Lawler 1972). A tree has only one derivation, so none comes twice.
"""

import heapq
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from najimi.grammar.chart import MISSING, Chart
from najimi.grammar.events import LABEL


class Edge(NamedTuple):
    detour: float
    left: int
    child: int


# Each symbol with its number of children, in postorder from the last word generated.
Derivation = list[tuple[int, int]]


def derivations(chart: Chart, whole: int) -> Iterator[tuple[float, Derivation]]:
    """Each with its cost."""

    @cache
    def edges_of(item: int) -> list[Edge]:
        cost, prediction, at, best, *_ = chart.items[item].item()
        found = []
        while at != MISSING and prediction != item:
            edge_cost, left, child, following = chart.edges[at].item()
            found.append((at != best, Edge(max(edge_cost - cost, 0.0), left, child)))
            at = following
        return [edge for _, edge in sorted(found)]

    def follow(detours: dict[int, int]) -> tuple[list[int], Derivation]:
        """The items at which there was a choice, and the tree."""
        choices: list[int] = []
        derivation: Derivation = []
        stack = [(whole, 0)]
        while stack:
            item, children = stack.pop()
            if not (edges := edges_of(item)):
                derivation.append((int(chart.contexts[item, LABEL]), children))
                continue
            edge = edges[0]
            if len(edges) > 1:
                edge = edges[detours.get(len(choices), 0)]
                choices.append(item)
            stack.append((edge.left, children + (edge.child != MISSING)))
            if edge.child != MISSING:
                stack.append((edge.child, 0))
        return choices, derivation[:-1]  # Without the start symbol.

    # A detour is the number of a choice, and the rank of the edge that it takes.
    queue: list[tuple[float, tuple[tuple[int, int], ...]]] = [
        (float(chart.items[whole]["cost"]), ())
    ]
    while queue:
        cost, detours = heapq.heappop(queue)
        choices, derivation = follow(dict(detours))
        yield cost, derivation
        for choice in range(detours[-1][0] + 1 if detours else 0, len(choices)):
            extra = edges_of(choices[choice])[1].detour
            heapq.heappush(queue, (cost + extra, (*detours, (choice, 1))))
        if detours:
            choice, rank = detours[-1]
            edges = edges_of(choices[choice])
            if rank + 1 < len(edges):
                extra = edges[rank + 1].detour - edges[rank].detour
                heapq.heappush(queue, (cost + extra, (*detours[:-1], (choice, rank + 1))))

"""The search's memory: items, the edges that derive them, and an agenda ordered by cost."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from najimi.grammar.events import COLUMNS, Floats, Rows
from najimi.jit import inlined

MISSING = -1
BUCKETS = 1 << 13

ITEM = np.dtype(
    [
        ("cost", "f8"),  # Of the best way to generate everything so far, from the start.
        ("prediction", "i4"),  # The item that began this phrase. A prediction is its own.
        ("edges", "i4"),  # The latest of its edges.
        ("best", "i4"),
        ("same_hash", "i4"),
        ("complete", "?"),
        ("expanded", "?"),
    ],
    align=True,
)
# `left` and then `child` make the item. An edge into a prediction is a phrase that waits for it.
EDGE = np.dtype([("cost", "f8"), ("left", "i4"), ("child", "i4"), ("next", "i4")], align=True)
QUEUED = np.dtype([("cost", "f8"), ("item", "i4")], align=True)
STATE = np.dtype(
    [
        ("items", "i8"),
        ("edges", "i8"),
        ("queued", "i8"),
        ("first_here", "i8"),  # The first item that ends at the present word.
        ("bound", "f8"),  # What costs more is outside the beam.
        ("full", "?"),
    ],
    align=True,
)


class Chart(NamedTuple):
    items: NDArray[Any]
    contexts: Rows  # For each item, the columns of an event that tell it from others.
    edges: NDArray[Any]
    agenda: NDArray[Any]
    buckets: Rows
    state: NDArray[Any]
    event: Rows  # The step that is being scored.
    context: Rows  # That of the item that is being added.
    children: Floats


def new_chart(capacity: int, symbols: int) -> Chart:
    return Chart(
        items=np.empty(capacity, ITEM),
        contexts=np.empty((capacity, COLUMNS), np.int32),
        edges=np.empty(capacity, EDGE),
        agenda=np.empty(capacity, QUEUED),
        buckets=np.full(BUCKETS, MISSING, np.int32),
        state=np.zeros(1, STATE),
        event=np.zeros(COLUMNS, np.int32),
        context=np.zeros(COLUMNS, np.int32),
        children=np.empty(symbols),
    )


@inlined
def add(chart: Chart, prediction: int, complete: bool, cost: float, left: int, child: int) -> None:
    """Add an edge to the item that has `chart.context`. With no `prediction`, it is one itself."""
    state = chart.state[0]
    if state.edges == len(chart.edges):  # No other array fills sooner.
        state.full = True
        return
    index = _find(chart, prediction, complete)
    item, edge = chart.items[index], chart.edges[state.edges]
    edge.cost, edge.left, edge.child, edge.next = cost, left, child, item.edges
    item.edges = state.edges
    state.edges += 1
    if cost < item.cost and not item.expanded:
        item.cost, item.best = cost, item.edges
        _push(chart, cost, index)


@inlined
def _find(chart: Chart, prediction: int, complete: bool) -> int:
    state, code = chart.state[0], prediction
    for value in chart.context:
        code = code * 1_000_003 + value
    bucket = (code ^ code >> 23) & (BUCKETS - 1)
    index = int(chart.buckets[bucket])
    while index >= state.first_here:
        item = chart.items[index]
        same = item.prediction == (index if prediction == MISSING else prediction)
        same &= item.complete == complete
        for column in range(COLUMNS):
            same &= chart.contexts[index, column] == chart.context[column]
        if same:
            return index
        index = int(item.same_hash)
    index = int(state.items)
    state.items += 1
    item = chart.items[index]
    item.prediction = index if prediction == MISSING else prediction
    item.cost, item.edges, item.complete, item.expanded = np.inf, MISSING, complete, False
    item.same_hash, chart.buckets[bucket] = chart.buckets[bucket], index
    for column in range(COLUMNS):
        chart.contexts[index, column] = chart.context[column]
    return index


@inlined
def _push(chart: Chart, cost: float, item: int) -> None:
    heap, state = chart.agenda, chart.state[0]
    at = state.queued
    state.queued += 1
    while at and heap[(at - 1) >> 1].cost > cost:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at].cost, heap[at].item = cost, item


@inlined
def pop(chart: Chart) -> int:
    """The cheapest item on the agenda, which is a binary heap."""
    heap, state = chart.agenda, chart.state[0]
    cheapest = int(heap[0].item)
    state.queued -= 1
    last, at, below = heap[state.queued], 0, 1
    while below < state.queued:
        if below + 1 < state.queued and heap[below + 1].cost < heap[below].cost:
            below += 1
        if heap[below].cost >= last.cost:
            break
        heap[at] = heap[below]
        at, below = below, 2 * below + 1
    heap[at] = last
    return cheapest

"""Earley's algorithm with Viterbi costs and a beam (Stolcke 1995; Roark 2001).

An item is a phrase that has generated its children up to the present word. Its cost covers all the
words so far, so all items at one word can be compared. They are expanded from the cheapest up:

- a prediction, or a phrase under way, generates each possible child, or its end;
- a complete phrase lets each phrase that waited for it go on.

No step lowers a cost, so an item's cost is final when it is expanded, even where unary or
left-recursive rules form cycles. Smoothing lets any phrase go on with any tag, or end, so the beam
never holds only dead ends.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import intp
from numpy.typing import NDArray

from najimi.grammar.chart import MISSING, Chart, add, pop
from najimi.grammar.events import (
    CHILD,
    COLUMNS,
    GRANDPARENT,
    HEAD,
    LABEL,
    NONE,
    PARENT,
    SECOND_SIBLING,
    SIBLING,
    SIBLING_HEAD,
    START,
    UNCLE,
    Floats,
    Rows,
)
from najimi.grammar.lookup import Conditional, fill_probabilities, probability
from najimi.jit import inlined, kernel

# As NumPy values: Numba would compile `add` anew for each Python literal.
_NO_ITEM: Any = np.intp(MISSING)
_OPEN: Any = np.False_
_COMPLETE: Any = np.True_
_START_ITEM = 0


class Rules(NamedTuple):
    first_child: Conditional
    next_child: Conditional
    head: Conditional
    is_tag: NDArray[np.bool_]


class Sentence(NamedTuple):
    """In the order of generation."""

    classes: Rows
    word_probabilities: Floats  # Under each tag, relative to the best tag. Under a phrase, 1.


class Beam(NamedTuple):
    threshold: float  # How much more an item may cost than the best that has the next word.
    width: int  # The most items that are expanded at one word.


@kernel
def search(rules: Rules, sentence: Sentence, beam: Beam, chart: Chart) -> int:
    """Fill the chart. Gives the whole sentence's item, or MISSING if the chart is too small."""
    state, whole = chart.state[0], MISSING
    chart.context[LABEL] = START
    add(chart, _NO_ITEM, _OPEN, 0.0, _NO_ITEM, _NO_ITEM)
    for position in range(len(sentence.classes) + 1):
        if position:
            before, state.first_here, state.queued = state.first_here, state.items, 0
            for index in range(before, state.first_here):
                if rules.is_tag[chart.contexts[index, LABEL]]:
                    _resume(chart, index)
        state.bound, expanded = np.inf, 0
        while state.queued and (expanded < beam.width or state.bound == np.inf):
            index = pop(chart)
            item = chart.items[index]
            if item.cost > state.bound:
                break
            if item.expanded or rules.is_tag[chart.contexts[index, LABEL]]:
                continue
            item.expanded = True
            expanded += 1
            if not item.complete:
                _generate(rules, sentence, beam, chart, index, position)
            elif item.prediction != _START_ITEM:
                _resume(chart, index)
            else:
                whole, state.bound = index, item.cost + beam.threshold
        if state.full:
            return MISSING
    return whole


@inlined
def _generate(
    rules: Rules, sentence: Sentence, beam: Beam, chart: Chart, index: int, position: int
) -> None:
    """Every next step of an item: the end of its phrase, and each child."""
    item, event, state = chart.items[index], chart.event, chart.state[0]
    _copy(chart.contexts[index], event)
    is_start, begun = event[LABEL] == START, event[SIBLING] != NONE
    at_end, shares_head = position == len(sentence.classes), not (begun or is_start)
    if is_start and begun:  # It has one child, which must cover the sentence.
        if at_end:
            _complete(chart, index, item.cost)
        return
    steps = rules.first_child if shares_head else rules.next_child
    fill_probabilities(steps, event, chart.children)
    if begun:
        _complete(chart, index, item.cost - math.log(chart.children[NONE]))
    if at_end:
        return
    head, least = sentence.classes[position], math.exp(item.cost - state.bound)
    for child in range(START + 1, len(chart.children)):
        is_tag, event[CHILD] = rules.is_tag[child], child
        step = chart.children[child] * sentence.word_probabilities[position, child]
        if step > least and not shares_head:
            step *= probability(rules.head, event, head)
        if step > least and not (is_tag and is_start):
            cost = item.cost - math.log(step)
            _predict(chart, index, head, is_tag, cost)
            if is_tag:
                state.bound = min(state.bound, cost + beam.threshold)


@inlined
def _predict(chart: Chart, index: int, head: int, is_tag: bool, cost: float) -> None:
    """Let an item wait for the child in `chart.event`. A tag has paid for its word already."""
    event, context = chart.event, chart.context
    _clear(context)
    context[LABEL], context[HEAD] = event[CHILD], head
    if not is_tag:
        context[PARENT], context[GRANDPARENT] = event[LABEL], event[PARENT]
        context[UNCLE] = event[SIBLING]
    add(chart, _NO_ITEM, _OPEN, cost, index, _NO_ITEM)


@inlined
def _complete(chart: Chart, index: int, cost: float) -> None:
    if cost <= chart.state[0].bound:
        _clear(chart.context)
        add(chart, intp(chart.items[index].prediction), _COMPLETE, cost, index, _NO_ITEM)


@inlined
def _resume(chart: Chart, child: int) -> None:
    """Give a complete phrase, or a tag, to each item that predicted it."""
    prediction, context = chart.items[child].prediction, chart.context
    inside = chart.items[child].cost - chart.items[prediction].cost
    at = chart.items[prediction].edges
    while at != MISSING:
        edge = chart.edges[at]
        if edge.cost + inside <= chart.state[0].bound:
            _copy(chart.contexts[edge.left], context)
            context[SECOND_SIBLING] = context[SIBLING]
            context[SIBLING] = chart.contexts[prediction, LABEL]
            context[SIBLING_HEAD] = chart.contexts[prediction, HEAD]
            phrase = intp(chart.items[edge.left].prediction)
            add(chart, phrase, _OPEN, edge.cost + inside, intp(edge.left), child)
        at = edge.next


@inlined
def _clear(context: Rows) -> None:
    for column in range(COLUMNS):
        context[column] = NONE


@inlined
def _copy(source: Rows, target: Rows) -> None:
    for column in range(COLUMNS):
        target[column] = source[column]

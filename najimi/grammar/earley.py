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
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from najimi.grammar.chart import MISSING, Chart, add, pop
from najimi.grammar.events import (
    CHILD,
    COLUMNS,
    GRANDPARENT,
    HEAD,
    LABEL,
    LAST_WORD,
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
_NO_ITEM, _OPEN, _COMPLETE = np.int64(MISSING), np.False_, np.True_


class Rules(NamedTuple):
    first_child: Conditional
    next_child: Conditional
    head: Conditional
    is_tag: NDArray[np.bool_]
    used: Rows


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
                    _resume(rules, chart, index)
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
            elif item.prediction:
                _resume(rules, chart, index)
            else:
                whole, state.bound = index, item.cost + beam.threshold
        if state.full:
            return MISSING
    return whole


@inlined
def _generate(
    rules: Rules, sentence: Sentence, beam: Beam, chart: Chart, index: int, position: int
) -> None:
    """Every next step of an item: the end of its phrase, and a prediction of each child."""
    item, event, state = chart.items[index], chart.event, chart.state[0]
    for column in range(COLUMNS):
        event[column] = chart.contexts[index, column]
    is_start, begun = event[LABEL] == START, event[SIBLING] != NONE
    event[LAST_WORD] = sentence.classes[position - 1] if begun else NONE
    has_head = not begun and not is_start
    fill_probabilities(rules.first_child if has_head else rules.next_child, event, chart.children)
    at_end = position == len(sentence.classes)
    if begun and (at_end or not is_start):
        cost = item.cost - (0.0 if is_start else math.log(chart.children[NONE]))
        if cost <= state.bound:
            _clear(chart.context)
            add(chart, np.int64(item.prediction), _COMPLETE, cost, index, _NO_ITEM)
    if at_end or (is_start and begun):
        return
    head, least = sentence.classes[position], math.exp(item.cost - state.bound)
    for child in range(START + 1, len(chart.children)):
        is_tag, step = rules.is_tag[child], chart.children[child]
        step *= sentence.word_probabilities[position, child]
        if step < least or (is_tag and is_start):
            continue
        event[CHILD] = child
        step *= 1.0 if has_head else probability(rules.head, event, head)
        if step < least:
            continue
        cost, context = item.cost - math.log(step), chart.context
        _clear(context)
        context[LABEL], context[HEAD] = child, head
        if is_tag:
            state.bound = min(state.bound, cost + beam.threshold)
        else:
            context[PARENT], context[GRANDPARENT] = event[LABEL], event[PARENT] * rules.used[GRANDPARENT]
            context[UNCLE] = event[SIBLING] * rules.used[UNCLE]
        add(chart, _NO_ITEM, _OPEN, cost, index, _NO_ITEM)


@inlined
def _resume(rules: Rules, chart: Chart, child: int) -> None:
    """Give a complete phrase, or a tag, to each item that predicted it."""
    prediction, context = chart.items[child].prediction, chart.context
    inside = chart.items[child].cost - chart.items[prediction].cost
    at = chart.items[prediction].edges
    while at != MISSING:
        edge = chart.edges[at]
        if edge.cost + inside <= chart.state[0].bound:
            for column in range(COLUMNS):
                context[column] = chart.contexts[edge.left, column]
            context[SECOND_SIBLING] = context[SIBLING] * rules.used[SECOND_SIBLING]
            context[SIBLING] = chart.contexts[prediction, LABEL]
            context[SIBLING_HEAD] = chart.contexts[prediction, HEAD] * rules.used[SIBLING_HEAD]
            phrase = np.int64(chart.items[edge.left].prediction)
            add(chart, phrase, _OPEN, edge.cost + inside, np.int64(edge.left), child)
        at = edge.next


@inlined
def _clear(context: Rows) -> None:
    for column in range(COLUMNS):
        context[column] = NONE

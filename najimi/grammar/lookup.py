"""Smoothed probabilities, as the search reads them from a trie of contexts."""

from typing import NamedTuple

from najimi.grammar.events import Floats, Rows
from najimi.grammar.smoothing import Table
from najimi.jit import inlined


class Conditional(NamedTuple):
    table: Table
    columns: Rows  # Of an event: the feature on each level of the trie.
    uniform: float


@inlined
def _search(values: Rows, low: int, end: int, wanted: int) -> int:
    """Where `wanted` is in a sorted range, or -1."""
    high = end
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low if low < end and values[low] == wanted else -1


@inlined
def _narrow(table: Table, context: int, feature: int) -> int:
    first = table.first_child
    return _search(table.feature, int(first[context]), int(first[context + 1]), feature)


@inlined
def probability(conditional: Conditional, event: Rows, outcome: int) -> float:
    table, result, context = conditional.table, conditional.uniform, 0
    for column in conditional.columns:
        context = _narrow(table, context, event[column])
        if context < 0:
            break
        first = table.first_entry
        entry = _search(table.outcome, int(first[context]), int(first[context + 1]), outcome)
        result = table.backoff[context] * result + (table.weight[entry] if entry >= 0 else 0.0)
    return result


@inlined
def fill_probabilities(conditional: Conditional, event: Rows, results: Floats) -> None:
    """`probability` for every outcome at once."""
    table, context = conditional.table, 0
    for outcome in range(len(results)):
        results[outcome] = conditional.uniform
    for column in conditional.columns:
        context = _narrow(table, context, event[column])
        if context < 0:
            break
        backoff = table.backoff[context]
        for outcome in range(len(results)):
            results[outcome] *= backoff
        for entry in range(table.first_entry[context], table.first_entry[context + 1]):
            results[table.outcome[entry]] += table.weight[entry]

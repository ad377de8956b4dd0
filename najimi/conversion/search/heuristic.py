"""The heuristic: an estimate, for each position, of what the rest of the reading will cost.

Hypotheses that end at different positions cannot be compared as they are. With the heuristic added
they can, as in A*, so most of the short words that only chop up a longer one are never scored. It
is not admissible: it prices each word at its usual cost, since its lowest would prune too little.
"""

from najimi.conversion.characters import kana_index
from najimi.conversion.dictionary.lexicon import ARABIC_NUMERAL
from najimi.conversion.hashing import Key
from najimi.conversion.search.costs import (
    DICTIONARY,
    NUMBER,
    Scorer,
    scaled,
    token_row,
    word_weight,
)
from najimi.conversion.search.lattice import INFINITE
from najimi.conversion.search.mixing import adjustment, layer_row, mixed
from najimi.conversion.search.number_matches import NO_COUNTER
from najimi.conversion.search.number_steps import number_cost
from najimi.conversion.search.prefix_search import is_katakana, lexicon_of
from najimi.jit import Record, inlined
from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import UNKNOWN


@inlined
def fill_heuristic(scorer: Scorer, positions: Array, reading: Array, matches: Array) -> None:
    """Set each position's `heuristic`: its cheapest way to the end, if no word had any context."""
    tables, spelling = scorer.tables, scorer.tables.spelling
    for at in range(len(reading)):
        positions[at].heuristic = INFINITE
    positions[len(reading)].heuristic = 0
    # The start and the cost of the rest, from the last kana seen, inside an unknown katakana word.
    inside_from, inside = -1, 0
    for at in range(len(matches) - 1, -1, -1):
        match = matches[at]
        rest = positions[match.end].heuristic
        if is_katakana(match):
            kana = kana_index(reading[match.start])
            rest += scaled(tables, spelling[kana, 0])
            if inside_from == match.end:
                following = kana_index(reading[match.end])
                rest = min(rest, inside + scaled(tables, spelling[kana, following]))
            inside_from, inside = match.start, rest
            rest += scaled(tables, spelling[0, kana])
        start = positions[match.start]
        start.heuristic = min(start.heuristic, rest + _estimate(scorer, match))


@inlined
def _estimate(scorer: Scorer, match: Record) -> int:
    """What the match's cheapest word costs. That is worked out beforehand for the dictionary."""
    tables, layer = scorer.tables, scorer.layer
    lexicon, lowest = lexicon_of(scorer, match.source), INFINITE
    if match.source == DICTIONARY:
        for word in range(match.first, match.last):
            lowest = min(lowest, layer.estimates[word])
        return lowest
    if match.source == NUMBER:
        match.estimate = lowest = _number_estimate(scorer, match)
        return lowest
    for word in range(match.first, match.last):
        own = _token_estimate(scorer, lexicon.words[word].key)
        for at in range(lexicon.words[word].entry, lexicon.words[word + 1].entry):
            entry = lexicon.entries[at]
            lowest = min(lowest, own + scaled(tables, entry.cost + tables.class_costs[entry.left]))
    return lowest


@inlined
def _number_estimate(scorer: Scorer, match: Record) -> int:
    tables, numbers, own = scorer.tables, scorer.tables.numbers, INFINITE
    for spelling in range(len(numbers.spellings)):
        if match.spellings >> spelling & 1:
            cost = scaled(tables, number_cost(numbers, match, spelling))
            own = min(own, cost + _token_estimate(scorer, numbers.spellings[spelling].key))
    cost = tables.class_costs[ARABIC_NUMERAL]
    if match.first != NO_COUNTER:
        form = numbers.forms[match.first]
        own += _token_estimate(scorer, form.key)
        cost += form.cost + tables.connections[ARABIC_NUMERAL, form.left]
    return own + scaled(tables, cost)


@inlined
def _token_estimate(scorer: Scorer, key: Key) -> int:
    tables, layer = scorer.tables, scorer.layer
    token = tables.tokens[token_row(tables, key)]
    own, row = _usual_cost(token), UNKNOWN
    if layer.is_mixed:
        row = layer_row(layer, key)
        own = mixed(layer, layer.token_shares[UNKNOWN], own, _usual_cost(layer.tokens[row]))
    weights: int = (
        word_weight(scorer.weights, key).cost + word_weight(scorer.user_weights, key).cost
    )
    return own + weights + adjustment(token, row)


@inlined
def _usual_cost(token: Record) -> int:
    """Halfway between its unigram and its best n-gram."""
    cost: int = (token.cost + token.min_cost) // 2
    return cost

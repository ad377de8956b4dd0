"""A guess at what the rest of the reading will cost, from each position.

Hypotheses that end at different positions cannot be compared as they are. With the guess added they
can, so most of the short words that only chop up a longer one are never scored.
"""

from najimi.conversion.search.characters import KATAKANA, kana_index
from najimi.conversion.search.costs import ADDED, DICTIONARY, Scorer, scaled, token_row, word_weight
from najimi.conversion.search.lattice import INFINITE
from najimi.conversion.search.prefix_search import lexicon_of
from najimi.jit import Record, inlined
from najimi.lm.arrayfile import Array


@inlined
def guess_rest(scorer: Scorer, positions: Array, reading: Array, matches: Array) -> None:
    """Set each position's `rest`: its cheapest way to the end, if no word had any context."""
    tables, spelling = scorer.tables, scorer.tables.spelling
    for at in range(len(reading)):
        positions[at].rest = INFINITE
    positions[len(reading)].rest = 0
    # The start and the cost of the rest, from the last kana seen, inside an unknown katakana word.
    inside_from, inside = -1, 0
    for at in range(len(matches) - 1, -1, -1):
        match = matches[at]
        rest = positions[match.end].rest
        if match.source == ADDED and match.first == KATAKANA:
            kana = kana_index(reading[match.start])
            rest += scaled(tables, spelling[kana, 0])
            if inside_from == match.end:
                following = kana_index(reading[match.end])
                rest = min(rest, inside + scaled(tables, spelling[kana, following]))
            inside_from, inside = match.start, rest
            rest += scaled(tables, spelling[0, kana])
        start = positions[match.start]
        start.rest = min(start.rest, rest + _guess(scorer, match))


@inlined
def _guess(scorer: Scorer, match: Record) -> int:
    """What the match's cheapest word costs. `tables` has this worked out for the dictionary."""
    tables, lexicon, least = scorer.tables, lexicon_of(scorer, match.source), INFINITE
    if match.source == DICTIONARY:
        for word in range(match.first, match.last):
            least = min(least, tables.guesses[word])
        return least
    for word in range(match.first, match.last):
        key = lexicon.words[word].key
        token = tables.tokens[token_row(tables, key)]
        own = (token.cost + token.floor) // 2 + token.correction
        own += word_weight(scorer.weights, key)[0] + word_weight(scorer.user_weights, key)[0]
        for at in range(lexicon.words[word].entry, lexicon.words[word + 1].entry):
            entry = lexicon.entries[at]
            least = min(least, own + scaled(tables, entry.cost + tables.class_costs[entry.left]))
    return least

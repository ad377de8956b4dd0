"""Scores a number and its counter as two words, and admits them to the lattice as one step.

A number alone is often far behind at its own end, as 2 is behind the particle に, and いっ or なの
must be followed by nothing but a counter. So no hypothesis stands between the two.
"""

from najimi.conversion.dictionary.lexicon import ARABIC_NUMERAL, LAST_NUMERAL
from najimi.conversion.numbers.classes import IN_KANJI, NUMBER_TOKENS
from najimi.conversion.numbers.tables import NumberTables
from najimi.conversion.search.costs import NUMBER, Scorer, advance, scaled, token_row, word_weight
from najimi.conversion.search.lattice import Lattice, admit, best_at, hypotheses_at, new_step
from najimi.conversion.search.number_matches import NO_COUNTER
from najimi.conversion.search.pruning import Buffers
from najimi.jit import Record, inlined
from najimi.lm.arrayfile import Array

ALLOWANCE = 1_000  # How much less than its estimate a number may well cost.
SPELLINGS = len(NUMBER_TOKENS)  # A step's `word` is its match times this, plus its spelling.


@inlined
def take_number_steps(scorer: Scorer, lattice: Lattice, buffers: Buffers, index: int) -> None:
    match, tables, new = buffers.matches[index], scorer.tables, lattice.newcomer[0]
    end, is_spoken = lattice.positions[match.end], match.extra_cost > 0
    if not lattice.positions[match.start].count or _is_unlikely(lattice, match):
        return
    for spelling in range(SPELLINGS):
        if not match.spellings >> spelling & 1:
            continue
        words = buffers.number[: fill_words(tables.numbers, match, spelling, buffers.number)]
        least = _lower_bound(scorer, words)
        for previous in hypotheses_at(lattice, match.start):
            history = lattice.hypotheses[previous]
            connection = scaled(tables, tables.connections[history.right, ARABIC_NUMERAL])
            # Side by side, 20 and 3 would read as 203.
            runs_on = is_spoken and ARABIC_NUMERAL <= history.right <= LAST_NUMERAL
            if runs_on or history.total + connection + least >= end.cutoff:
                continue
            lattice.newcomer[0] = history
            advance(scorer, new, words)
            if new.total < end.cutoff:
                step = new_step(lattice, previous, new.total)
                step.source, step.word = NUMBER, index * SPELLINGS + spelling
                step.start, step.end, step.cost = match.start, match.end, 0
                step.key, step.left, step.right = new.key, ARABIC_NUMERAL, new.right
                admit(lattice, match.end, new)


@inlined
def _is_unlikely(lattice: Lattice, match: Record) -> bool:
    """Pruning by the estimate. It risks a number that its context or a weight favours greatly."""
    so_far = best_at(lattice, match.start).total + match.estimate
    unlikely: bool = so_far >= min(match.cutoff, lattice.positions[match.end].cutoff) + ALLOWANCE
    return unlikely


@inlined
def fill_words(numbers: NumberTables, match: Record, spelling: int, words: Array) -> int:
    """Set the steps of the number and of any counter, all but their links. Gives how many."""
    number = words[0]
    number.key, number.left, number.right = (
        numbers.spellings[spelling].key,
        ARABIC_NUMERAL,
        ARABIC_NUMERAL,
    )
    number.source, number.word = NUMBER, spelling
    number.start, number.end = match.start, match.number_end
    number.cost = number_cost(numbers, match, spelling)
    if match.first == NO_COUNTER:
        return 1
    form, counter = numbers.forms[match.first], words[1]
    counter.key, counter.left, counter.right = form.key, form.left, form.right
    counter.source, counter.word, counter.cost = NUMBER, SPELLINGS + match.first, form.cost
    counter.start, counter.end = match.number_end, match.end
    return 2


@inlined
def number_cost(numbers: NumberTables, match: Record, spelling: int) -> int:
    """The value of typed digits costs nothing, since every path has it."""
    own = numbers.spellings[spelling]
    cost: int = own.cost + (match.kanji_cost if spelling == IN_KANJI else match.extra_cost)
    if not match.extra_cost:
        cost = own.typed_cost
    elif match.first == NO_COUNTER:
        cost += own.alone_cost
    else:
        form = numbers.forms[match.first]
        is_long = spelling == IN_KANJI and 0 < form.most_in_kanji < match.value
        cost += form.unusual_cost * (is_long or 0 < form.usual < match.value)
    return int(cost)


@inlined
def _lower_bound(scorer: Scorer, words: Array) -> int:
    """Of the words' cost after any hypothesis, without the first one's connection."""
    tables, least = scorer.tables, 0
    if len(words) > 1:
        least = scaled(tables, tables.connections[words[0].right, words[1].left])
    for word in words:
        token = tables.tokens[token_row(tables, word.key)]
        least += scaled(tables, word.cost)
        if scorer.layer.is_mixed:  # The layer may know it far better, and lift its penalty.
            least += min(token.adjustment, token.adjustment - token.penalty)
        else:
            least += token.min_cost + token.adjustment
        for weights in (scorer.weights, scorer.user_weights):
            weight = word_weight(weights, word.key)
            least += weight.cost + weight.min_pair_cost
    return least

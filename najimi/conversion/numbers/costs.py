"""What a number and its counter cost, on the dictionary's scale.

A class token says only that some number stands here. These costs stand for the chance of its value.
"""

from functools import cache
from typing import NamedTuple

from najimi.conversion.dictionary.lexicon import ARABIC_NUMERAL, COUNTER, Entry, entries_of
from najimi.conversion.dictionary.system import Dictionary
from najimi.conversion.numbers.classes import IN_KANJI
from najimi.conversion.numbers.counters import Counter
from najimi.conversion.numbers.numerals import mixed
from najimi.conversion.numbers.quantities import Quantity


class Cost(NamedTuple):
    """Kanji start ahead, and fall behind as the number grows: 三回, but 3万5800円.

    The two stay close, so that what a corpus or a user writes can overrule them.
    """

    in_digits: int
    in_kanji: int


NUMBER = Cost(4_700, 3_000)  # Any cheaper, and 誤解 loses to 五回; dearer, and 一歳 to 一切.
NUMERAL = Cost(1_100, 1_600)  # Each of さんぜん, ごひゃく and まん.
POINT = Cost(3_000, 3_000)
ZERO = Cost(3_000, 5_000)
ALONE = 2_000  # Without a counter, little but this tells 1005 from 戦後.
TYPED = 1_000  # Digits typed as digits, whatever their value.
UNUSUAL_VALUE = 2_000  # 75分 beside 45分.
UNUSUAL_KANJI = 5_000  # 二千二十四年 beside 2024年: enough to put the month and day in digits too.
MAX_COUNTER = 5_000  # With its connection. Mozc's costs for rare counters are those of rare nouns.
MAX_DATE_COUNTER = 1_000  # Mozc lists 4月 whole, so its 月 alone is dear.
ABBREVIATION = 3_400  # km shares its token with all other Latin letters.


@cache
def counter_entry(dictionary: Dictionary, counter: Counter) -> Entry:
    """The dictionary's entry that best follows a number."""
    after = dictionary.connections[ARABIC_NUMERAL]
    entries = [
        e for e in entries_of(dictionary.lexicon, counter.reading) if e.surface == counter.surface
    ]
    most = MAX_DATE_COUNTER if counter.most else MAX_COUNTER
    if counter.surface.isascii() and counter.surface.isalpha():
        most = ABBREVIATION
    plain = Entry(counter.reading, counter.surface, COUNTER, COUNTER, most - int(after[COUNTER]))
    return min([*entries, plain], key=lambda entry: entry.cost + int(after[entry.left]))


def number_cost(quantity: Quantity) -> int:
    """What the search gives the number itself, which it adds up a numeral at a time."""
    side, value, form = quantity.spelling == IN_KANJI, quantity.value, quantity.form
    if value is None:
        return TYPED
    whole = value // 10**quantity.decimals
    numerals = len(mixed(whole).replace("0", "")) + quantity.decimals
    cost = NUMBER[side] + NUMERAL[side] * numerals + (0 if whole else ZERO[side])
    cost += unusual_cost(form.counter) * _is_unusual(form.counter, whole, side) if form else ALONE
    return cost + POINT[side] * bool(quantity.decimals)


def unusual_cost(counter: Counter) -> int:
    return UNUSUAL_KANJI if counter.most_in_kanji else UNUSUAL_VALUE


def _is_unusual(counter: Counter, value: int, is_kanji: bool) -> bool:
    return 0 < counter.usual < value or (is_kanji and 0 < counter.most_in_kanji < value)

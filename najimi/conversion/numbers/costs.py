"""What a number and its counter cost, on the dictionary's scale.

A class token says only that some number stands here. These costs stand for P(value), and for how
often each spelling is wanted by someone who typed kana rather than digits.
"""

from functools import cache
from typing import NamedTuple

from najimi.conversion.dictionary.lexicon import ARABIC_NUMERAL, COUNTER, Entry, entries_of
from najimi.conversion.dictionary.system import Dictionary
from najimi.conversion.numbers.counters import Counter


class Cost(NamedTuple):
    """Text has far more digits than kanji, but digits are mostly typed as digits.

    So kanji start ahead, and fall behind as the number grows: 三回, but 3500円.
    """

    in_digits: int
    in_kanji: int


NUMBER = Cost(1_500, -1_000)
NUMERAL = Cost(1_300, 2_000)  # Each of さんぜん, ごひゃく and まん.
POINT = Cost(3_000, 3_000)
ZERO = Cost(3_000, 5_000)
UNUSUAL_VALUE = 2_000  # 75分 beside 45分.
MAX_COUNTER = 5_000  # With its connection. Mozc's costs for rare counters are those of rare nouns.
MAX_DATE_COUNTER = 2_200  # Mozc lists 4月 whole, so its 月 alone is dear.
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

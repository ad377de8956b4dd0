"""What a word does in its bunsetsu, by its connection class."""

from enum import Enum, auto

from najimi.conversion.dictionary.lexicon import CLASSES


class Role(Enum):
    STEM = auto()
    SURU_NOUN = auto()  # 勉強
    SURU = auto()  # する, できる
    NUMBER = auto()
    PREFIX = auto()
    SUFFIX = auto()
    HELPER = auto()  # The いる of している, the やすい of 書きやすい.
    AUXILIARY = auto()  # Also て, which helpers follow.
    NEGATIVE = auto()  # ない: an auxiliary in 書かない, a word of its own in 雲はない.
    PARTICLE = auto()
    SYMBOL = auto()


# Mozc's connection classes, first and last. All others are stems.
_CLASSES_OF = {
    Role.AUXILIARY: [(29, 196), (216, 267), (340, 349), (2056, 2056), (2190, 2195)],
    Role.NEGATIVE: [(197, 215)],
    Role.PARTICLE: [(1, 1), (268, 339), (350, 433), (2080, 2081), (2094, 2094)],
    Role.HELPER: [(434, 576), (857, 1840), (2196, 2390), (2474, 2590)],
    Role.SURU: [(627, 638), *((side, side) for side in (648, 655, 662, 669, 683, 697, 704))],
    Role.SURU_NOUN: [(1841, 1849)],
    Role.SUFFIX: [(1936, 2041)],
    Role.NUMBER: [(2044, 2055)],
    Role.PREFIX: [(2596, 2642)],
    Role.SYMBOL: [(2644, 2658)],
}
_ROLE_OF = {
    side: role
    for role, ranges in _CLASSES_OF.items()
    for first, last in ranges
    for side in range(first, last + 1)
}
ROLES = tuple(_ROLE_OF.get(side, Role.STEM) for side in range(CLASSES))
_VERBS, _ADJECTIVES = range(434, 1841), range(2196, 2591)


def inflects(side: int) -> bool:
    """Whether the connection class is a verb's or an adjective's."""
    return side in _VERBS or side in _ADJECTIVES

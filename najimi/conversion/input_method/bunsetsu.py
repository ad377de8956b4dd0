"""Where a path divides into bunsetsu: a stem, its prefixes, and the words that lean on it."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate, pairwise

from najimi.conversion.candidate import Candidate
from najimi.conversion.dictionary.lexicon import ARABIC_NUMERAL
from najimi.conversion.dictionary.roles import ROLES, Role
from najimi.conversion.rewriters import counted
from najimi.conversion.rewriters.enclosed import enclosed
from najimi.conversion.rewriters.letters import runs_of_names
from najimi.conversion.rewriters.symbols import symbols
from najimi.conversion.search.costs import NUMBER
from najimi.text.kana import to_narrow
from najimi.text.sentence import Word

MAX_COUNTED_WORDS = 12
MIN_SYMBOL_NAME = 3  # Kana. A name that the search cuts into words must still be one segment.

_OPENING, _CLOSING = "「『(【〈《〔[{“‘", "」』)】〉》〕]}”’"
_STOPS = "、。,.!?…‥"
_DRAWN_OUT = "ーぁぃぅぇぉゃゅょゎ゛゜～"
NUMERAL = re.compile(r"[\d〇一二三四五六七八九十百千万]")
_JOINER = "\u200d"
_EMOJI_MODIFIER = re.compile("[\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]")  # Skin tones, tags.
_ASCII_PAIR = re.compile("[!-~]{2}")


def bunsetsu_starts(candidate: Candidate) -> list[int]:
    """The index of each word that begins a bunsetsu."""
    words = candidate.words
    if words and symbols(candidate.reading) and len(candidate.reading) >= MIN_SYMBOL_NAME:
        return [0]
    lefts, rights = candidate.path["left"].tolist(), candidate.path["right"].tolist()
    counting = {*_inside_counted_numbers(words), *_inside_signs(candidate.reading, words)}
    sources = candidate.path["source"].tolist()
    counting.update(
        at
        for at in range(1, len(words))
        if sources[at] == NUMBER and rights[at - 1] == ARABIC_NUMERAL
    )
    return [0][: len(words)] + [
        at
        for at, (before, word) in enumerate(pairwise(words), 1)
        if at not in counting and _divides(before, word, ROLES[rights[at - 1]], ROLES[lefts[at]])
    ]


def _divides(before: Word, word: Word, last_role: Role, role: Role) -> bool:
    last, first = to_narrow(before.reading[-1]), to_narrow(word.reading[0])
    if first in _CLOSING + _STOPS + _DRAWN_OUT or last in _OPENING:
        return False
    if _ASCII_PAIR.fullmatch(last + first) or are_one_character(last, first):
        return False
    if last in _STOPS or last.isspace() or first in _OPENING:
        return True
    return role_divides(last_role if last.isalnum() else Role.SYMBOL, role)


def role_divides(last: Role, role: Role) -> bool:
    """Whether a bunsetsu ends between two words, by their parts of speech alone."""
    match role:
        case Role.AUXILIARY | Role.PARTICLE:
            return False
        case Role.HELPER | Role.NEGATIVE | Role.SUFFIX:
            return last in (Role.PARTICLE, Role.SYMBOL)
        case Role.SURU if last is Role.SURU_NOUN:
            return False
        case Role.NUMBER if last is Role.NUMBER:
            return False
        case _:
            return last is not Role.PREFIX or role is Role.SYMBOL


def are_one_character(first: str, second: str) -> bool:
    """Whether two code points are shown as one: a letter and its mark, or parts of an emoji."""
    is_mark = unicodedata.category(second).startswith("M")
    return is_mark or _JOINER in (first, second) or bool(_EMOJI_MODIFIER.match(second))


def _inside_counted_numbers(words: list[Word]) -> Iterator[int]:
    """The dictionary may call 八百 and 円 plain nouns, but 800円 needs both in one segment."""
    for first, word in enumerate(words):
        if NUMERAL.match(word.surface):
            reading = word.reading
            for last in range(first + 1, min(first + MAX_COUNTED_WORDS, len(words))):
                reading += words[last].reading
                if counted(reading):
                    yield from range(first + 1, last + 1)
                if not NUMERAL.match(words[last].surface):
                    break


def _inside_signs(reading: str, words: list[Word]) -> Iterator[int]:
    """USB needs ゆー and えすびー in one segment, and ② needs まる and 2."""
    offsets = list(accumulate((len(word.reading) for word in words), initial=0))
    for start, names in runs_of_names(reading):
        ends = list(accumulate(map(len, names), initial=start))
        inside = range(bisect_left(offsets, start), bisect_right(offsets, ends[-1]))
        # A word that only begins or ends like a letter's name stays apart.
        yield from [at for at in inside if offsets[at] in ends][1:-1]
    for at, (before, word) in enumerate(pairwise(words), 1):
        if NUMERAL.match(word.surface) and enclosed(before.reading + word.reading):
            yield at

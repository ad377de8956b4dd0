"""Replaces the words of each number by its class, and its counter by the plain form.

三 千/ぜん 五 百 円        <kanji_number> 円/えん
<digits> 日間/かかん       <number> 日/にち 間/かん
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from najimi.conversion.numbers.classes import IN_KANJI, NUMBER_TOKENS
from najimi.conversion.numbers.counters import ORDINAL
from najimi.conversion.numbers.quantities import NUMERALS, Quantity, quantity_of
from najimi.conversion.tokens import spell, word_of
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Word

_DIGITS_TOKEN = "<digits>"
_BEGINS = re.compile(f"{ORDINAL.surface}$|{ORDINAL.surface}?[{NUMERALS}]")
_CONTINUES = re.compile(f"{ORDINAL.surface}?[{NUMERALS},.]*")
_SEPARATORS = (",", ".")
_VAGUE = ("数", "何", "幾")  # The 十 of 数十 has no value, and no other spelling.
_POWERS = tuple("十百千万億兆")
# Besides those of 一, the words that are far more often idioms or names than counts.
_IDIOMS = frozenset(
    str.split("二人 二つ 二人目 二つ目 二度 十字 五体 十両 二条 三条 五条 六条 七条 八条 十条")
)
_DATES = frozenset((Word("いちがつ", "一月"), Word("ついたち", "一日")))


class Span(NamedTuple):
    """words[first:last] are one quantity."""

    first: int
    last: int
    quantity: Quantity


def find_quantities(words: Sequence[Word]) -> Iterator[Span]:
    at = 0
    while at < len(words):
        first, at = at, at + 1
        if _BEGINS.match(words[first].surface):
            last = _numerals_end(words, first)
            is_vague = first and words[first - 1].surface.endswith(_VAGUE)
            is_vague = is_vague and words[first].surface.startswith(_POWERS)
            if not is_vague and (span := _longest_span(words, first, last)):
                last = span.last
                yield span
            at = max(at, last)


def tokens_of(quantity: Quantity) -> list[str]:
    ordinal, _, form, suffix, spelling, *_ = quantity
    tokens = [spell(ordinal)] if ordinal else []
    tokens += [NUMBER_TOKENS[spelling], *([form.counter.token] if form else [])]
    return [*tokens, spell(suffix)] if suffix else tokens


def fold_tokens(tokens: Sequence[str]) -> list[str]:
    """A sentence's tokens, as a trigram with number classes counts them.

    >>> fold_tokens(["六/ろっ", "本/ぽん", "と/と", "<digits>", "本/ぼん"])
    ['<kanji_number>', '本/ほん', 'と/と', '<number>', '本/ほん']
    """
    folded: list[str] = []
    done = 0
    for first, last, quantity in find_quantities([*map(_word_of, tokens)]):
        folded += [*tokens[done:first], *tokens_of(quantity)]
        done = last
    return [*folded, *tokens[done:]]


def fold_stream(stream: Array, tokens: Sequence[str]) -> tuple[Array, list[str]]:
    """`fold_tokens` for sentences between <s> and </s>, as indexes into `tokens`.

    Gives the new stream and its tokens. Those are the old ones in their places, then some more.
    """
    ids = {token: at for at, token in enumerate(tokens)}
    for token in NUMBER_TOKENS:
        ids.setdefault(token, len(ids))
    starts, ends = _stretches(stream, [_word_of(token).surface for token in tokens])
    known: dict[bytes, list[int]] = {}
    folded = []
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        stretch = stream[start:end]
        if (key := stretch.tobytes()) not in known:
            new = fold_tokens([tokens[at] for at in stretch.tolist()])
            known[key] = [ids.setdefault(token, len(ids)) for token in new]
        folded.append(known[key])
    return _replaced(stream, starts, ends, folded), list(ids)


def _word_of(token: str) -> Word:
    """The token does not say which digits were typed, and it does not matter."""
    return Word("0", "0") if token == _DIGITS_TOKEN else word_of(token)


def _numerals_end(words: Sequence[Word], first: int) -> int:
    last = first
    while last < len(words) and _CONTINUES.fullmatch(surface := words[last].surface):
        following = words[last + 1].surface if last + 1 < len(words) else ""
        if (last > first and surface.startswith(ORDINAL.surface)) or (
            surface in _SEPARATORS
            and not (words[last - 1].surface[-1].isdecimal() and following[:1].isdecimal())
        ):
            break
        last += 1
    return last


def _longest_span(words: Sequence[Word], first: int, numerals_end: int) -> Span | None:
    """The word after the numerals may hold the counter, and also the last of the numerals."""
    for last in range(min(numerals_end + 1, len(words)), max(numerals_end - 1, first), -1):
        reading, surface = map("".join, zip(*words[first:last], strict=True))
        quantity = quantity_of(word := Word(reading, surface))
        # In 一日三回, even 一日 counts.
        stands_alone = not (last < len(words) and _BEGINS.match(words[last].surface))
        if quantity and not (last == first + 1 and stands_alone and _is_idiom(word, quantity)):
            return Span(first, last, quantity)
    return None


def _is_idiom(word: Word, quantity: Quantity) -> bool:
    """一番, 一部, 一度 and 第一 have contexts of their own, which a class would blur."""
    if quantity.spelling != IN_KANJI or word in _DATES:
        return False
    has_one_affix = bool(quantity.ordinal) != bool(quantity.form)
    return word.surface in _IDIOMS or (quantity.value == 1 and has_one_affix)


def _stretches(stream: Array, surfaces: list[str]) -> tuple[Array, Array]:
    """Where folding may change something: at each numeral, with the words that can affect it."""
    begins = np.array([bool(_BEGINS.match(surface)) for surface in surfaces])[stream]
    is_vague = np.array([surface.endswith(_VAGUE) for surface in surfaces])[stream]
    inside = np.zeros(len(stream) + 2, np.int8)
    inside[1:-1] = begins
    inside[2:-1] |= begins[:-1]
    inside[1:-2] |= begins[1:] & is_vague[:-1]
    edges = np.flatnonzero(np.diff(inside))
    return edges[::2], edges[1::2]


def _replaced(stream: Array, starts: Array, ends: Array, folded: list[list[int]]) -> Array:
    lengths = np.array([*map(len, folded)], np.int64)
    is_kept = ~_covered(len(stream), starts, ends)
    growth = np.array([0, *accumulate((lengths - (ends - starts)).tolist())])
    new_starts = starts + growth[:-1]
    is_new = _covered(len(stream) + int(growth[-1]), new_starts, new_starts + lengths)
    result = np.empty(len(is_new), stream.dtype)
    result[is_new] = np.fromiter(chain.from_iterable(folded), stream.dtype)
    result[~is_new] = stream[is_kept]
    return result


def _covered(length: int, starts: Array, ends: Array) -> Array:
    """A mask of these stretches, none of which touches the next."""
    changes = np.zeros(length + 1, np.int8)
    changes[starts], changes[ends] = 1, -1
    covered: Array = np.cumsum(changes[:-1], dtype=np.int8).astype(bool)
    return covered

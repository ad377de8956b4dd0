"""What one slip of the finger in romaji does to the kana: しmす for します, きにょ for きんよ.

Slips are listed by their kana, so it makes no difference whether the client sends the keys or has
already turned them into kana, nor whether its user types `si` or `shi`.
"""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from najimi.cache import cache_folder
from najimi.conversion.dictionary.lexicon import Entry, Lexicon, build_lexicon
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import frozen
from najimi.conversion.tables.compiler import FORMAT, cached_file
from najimi.lm.arrayfile import ArrayFile
from najimi.text.kana import to_hiragana
from najimi.text.romaji import TABLE, romaji_to_kana

# What each kind of slip takes from a score. A key has several neighbours, which share its chance.
SINGLE_N, DROPPED, DOUBLED, SWAPPED, NEIGHBOUR, EXTRA_NEIGHBOUR = 1.5, 4.0, 3.0, 3.5, 4.5, 6.0

# The keys that JIS and US keyboards share. Each row lies half a key to the right of the one above.
KEYBOARD = ("1234567890-", "qwertyuiop", "asdfghjkl;", "zxcvbnm,./")
VOWELS = "aiueo"

_USUAL_KEYS = re.compile(
    "[kstnhmrgzbpdfjv]?[aiueo]|[kstnhmrgzjbp]?y[auo]|[sc]h[aiueo]|tsu|w[aieo]|[td]hi|[xl][aiueo]"
    "|[xl]tu|nn|-"
)
_SYLLABLES = {keys: kana for keys, kana in TABLE.items() if _USUAL_KEYS.fullmatch(keys)}
# Digits are taken as meant, and so is a stop among whole syllables.
_MISTYPED = re.compile(r"[ぁ-ゖー;←↓↑→]*|\D*[a-z]\D*")

Slip = tuple[str, str, float]  # The kana as typed, the kana that were meant, and the cost.


@cache
def slip_table() -> Lexicon:
    """A lexicon whose readings are kana as typed, and whose surfaces are the kana meant.

    Its first words have no reading: they are the syllables of one key, which can vanish whole.
    """
    name = hashlib.sha256(Path(__file__).read_bytes() + repr(TABLE).encode()).hexdigest()[:16]
    arrays = cached_file(cache_folder() / "slips", name, _compile).arrays
    return Lexicon._make(frozen(arrays[field]) for field in Lexicon._fields)


def _compile() -> ArrayFile:
    lexicon = build_lexicon(
        Entry(to_hiragana(typed), meant, 0, 0, round(cost * COST_PER_NAT))
        for typed, meant, cost in (*_within_syllables(), *_across_syllables())
        if typed != meant and _MISTYPED.fullmatch(to_hiragana(typed))
    )
    return ArrayFile(FORMAT, {}, lexicon._asdict())


def _within_syllables() -> Iterator[Slip]:
    for keys, kana in (*_SYLLABLES.items(), *_after_one_consonant()):
        for slipped, cost in _slipped(keys):
            yield romaji_to_kana(slipped), kana, cost
    yield from (("", kana, DROPPED) for kana in "んっ")


def _after_one_consonant() -> Iterator[tuple[str, str]]:
    """ん and っ are one key each only because of the consonant that follows."""
    for keys, kana in _SYLLABLES.items():
        if keys[0] not in VOWELS + "n-xl":
            yield keys[0] + keys, "っ" + kana
            if keys[0] != "y":
                yield "n" + keys, "ん" + kana


def _across_syllables() -> Iterator[Slip]:
    for keys, kana in _SYLLABLES.items():
        for slipped, cost in _slipped(keys):
            for following in _joining(slipped[-1:]):
                is_nasal = (keys, slipped) == ("nn", "n")
                typed = romaji_to_kana(slipped + following)
                yield typed, kana + TABLE[following], SINGLE_N if is_nasal else cost
        for following, next_kana in (*_SYLLABLES.items(), *_after_one_consonant()):
            swapped = keys[:-1] + following[0] + keys[-1] + following[1:]
            yield romaji_to_kana(swapped), kana + next_kana, SWAPPED


@cache
def _joining(key: str) -> list[str]:
    """The syllables that a key left over before them becomes part of: k and `a` spell か."""
    alone = romaji_to_kana(key)
    return [keys for keys, kana in _SYLLABLES.items() if romaji_to_kana(key + keys) != alone + kana]


def _slipped(keys: str) -> Iterator[tuple[str, float]]:
    for at, key in enumerate(keys):
        before, after = keys[:at], keys[at + 1 :]
        yield before + after, DROPPED
        yield before + key + key + after, DOUBLED
        if after:
            yield before + after[0] + key + after[1:], SWAPPED
        for other in _neighbours(key):
            yield before + other + after, NEIGHBOUR
            yield before + key + other + after, EXTRA_NEIGHBOUR
            yield before + other + key + after, EXTRA_NEIGHBOUR


@cache
def _neighbours(key: str) -> list[str]:
    places = {(y, x): k for y, row in enumerate(KEYBOARD) for x, k in enumerate(row)}
    y, x = next(place for place in places if places[place] == key)
    around = (y, x - 1), (y, x + 1), (y - 1, x), (y - 1, x + 1), (y + 1, x - 1), (y + 1, x)
    return [places[place] for place in around if place in places]

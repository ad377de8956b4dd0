"""Types readings in romaji, and makes seeded slips in the keys. It shares no code with `typos`."""

import random
import re
from collections.abc import Callable

from najimi.text.romaji import TABLE, romaji_to_kana

ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
OFFSETS = (0, 0.25, 0.75)
PLACES = {key: (x + OFFSETS[y], y) for y, row in enumerate(ROWS) for x, key in enumerate(row)}
PLACES["-"] = (9.5, -1)

UNUSUAL = re.compile("[lq]|c[^h]|[jc]y|wh|yi|wu|.*'|xn|xts")
KUNREI: dict[str, str] = {}
for keys, kana in TABLE.items():
    if not UNUSUAL.match(keys):
        KUNREI.setdefault(kana, keys)
KUNREI |= {"しゃ": "sya", "しゅ": "syu", "しょ": "syo", "ちゃ": "tya", "ちゅ": "tyu", "ちょ": "tyo"}
KUNREI |= {"じゃ": "zya", "じゅ": "zyu", "じょ": "zyo"}
HEPBURN = KUNREI | {
    TABLE[keys]: keys for keys in str.split("shi chi tsu fu ji sha shu sho cha chu cho ja ju jo")
}
SYLLABLE = re.compile("|".join(map(re.escape, sorted(KUNREI, key=len, reverse=True))))


def keys_for(reading: str, rng: random.Random) -> str | None:
    """In either spelling, with ん as `nn` always or only where needed. None if not all kana."""
    if not re.fullmatch("[ぁ-んー]+", reading):
        return None
    spelling = rng.choice([KUNREI, HEPBURN])
    syllables = [spelling[kana] for kana in SYLLABLE.findall(reading)]
    is_brief = rng.random() < 0.5
    for at, following in enumerate(syllables[1:]):
        if syllables[at] == "xtu" and following[0] not in "aiueon-x":
            syllables[at] = following[0]
        elif syllables[at] == "nn" and is_brief and following[0] not in "aiueony":
            syllables[at] = "n"
    keys = "".join(syllables)
    return keys if romaji_to_kana(keys) == reading else None


def neighbours(key: str) -> list[str]:
    x, y = PLACES[key]
    return [k for k, (a, b) in PLACES.items() if k != key and abs(a - x) <= 1 and abs(b - y) <= 1]


# Each gives every way to make its slip at the start of the keys.
KINDS: dict[str, Callable[[str], list[str]]] = {
    "A neighbouring key": lambda keys: [other + keys[1:] for other in neighbours(keys[0])],
    "A key dropped": lambda keys: [keys[1:]],
    "A key doubled": lambda keys: [keys[0] + keys],
    "Two keys swapped": lambda keys: [keys[1::-1] + keys[2:]],
    "ん with one n": lambda keys: [keys[1:]] if re.match("nn[aiueony]", keys) else [],
}


def slipped(keys: str, kind: str, rng: random.Random) -> str | None:
    """The keys with one slip that changes the kana, if there is one of this kind."""
    reading = romaji_to_kana(keys)
    for at in rng.sample(range(len(keys)), len(keys)):
        ways = [keys[:at] + rest for rest in KINDS[kind](keys[at:])]
        if ways := [way for way in ways if romaji_to_kana(way) != reading]:
            return rng.choice(ways)
    return None

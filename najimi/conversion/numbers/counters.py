"""Counters and units, in each form that they take after a number: ほん, ぼん and ぽん."""

from collections.abc import Iterator
from importlib import resources
from typing import NamedTuple

from najimi.conversion.numbers.sounds import (
    CHANGED,
    CLIPPED,
    CLIPPED_BEFORE_S_OR_T,
    NATIVE,
    PLAIN,
    VOICING,
    last_sound,
)
from najimi.conversion.tokens import token_of
from najimi.text.kana import to_narrow
from najimi.text.sentence import Word

# What makes a longer word of a counter: 3日間, 2本目.
SUFFIXES = {
    **{"目": "め", "間": "かん", "後": "ご", "前": "まえ", "半": "はん", "分": "ぶん"},
    **{"以上": "いじょう", "以下": "いか", "以内": "いない", "未満": "みまん"},
}
MAX_COUNTED_READINGS = 6  # Each takes a search, and the table has the commonest first.
ORDINAL = Word("だい", "第")

_TO_P = str.maketrans("はひふへほ", "ぱぴぷぺぽ")
_VOICED = str.maketrans("はひふへほかけそ", "ばびぶべぼがげぞ")
# The native numerals that come before these forms, and the plain reading of each one's counter.
_NATIVE_FORMS = (
    ("たち", Word("にち", "日"), "つい"),
    (
        "か",
        Word("にち", "日"),
        "ふつ みっ よっ いつ むい なの よう ここの とお じゅうよっ はつ にじゅうよっ",
    ),
    ("つ", Word("つ", "つ"), "ひと ふた みっ よっ いつ むっ なな やっ ここの"),
    ("り", Word("にん", "人"), "ひと ふた"),
    ("ち", Word("さい", "歳"), "はた"),
)


class Counter(NamedTuple):
    """Each limit is the largest value of some kind, or 0 if there is none.

    `usual` is that which it commonly counts, `most` that it ever does, and `most_in_kanji` that
    which is commonly written in kanji. `unusual` sounds are understood before it, but seldom said.
    """

    reading: str
    surface: str
    usual: int = 0
    most: int = 0
    most_in_kanji: int = 0
    is_rare: bool = False
    unusual: frozenset[str] = frozenset()

    @property
    def token(self) -> str:
        """A sign or an abbreviation has the token that it gets when it is typed as it stands."""
        typed = self.surface if self.surface.isascii() else self.reading
        return token_of(Word(typed, self.surface))


class Form(NamedTuple):
    """One spoken form of a counter, and the sounds that a number may end in before it."""

    reading: str
    counter: Counter
    after: frozenset[str]

    def follows(self, spoken: str) -> bool:
        """Digits hide most sound changes, but not whether a native numeral could be meant."""
        if not spoken[-1:].isdecimal():
            return last_sound(spoken) in self.after
        values = {str(NATIVE[sound]) for sound in self.after if sound in NATIVE}
        return self.reading == self.counter.reading or not values or to_narrow(spoken) in values


def forms_of(counter: Counter, notes: list[str]) -> Iterator[Form]:
    reading, first = counter.reading, counter.reading[0]
    said = {note.removesuffix("?") for note in notes}
    after = PLAIN.union(NATIVE.keys() & notes, CHANGED.keys() & said)
    if first in "はひふへほ" and "loan" not in notes:
        nasal = VOICING | {"よん"} if "p" in notes else frozenset()
        yield Form(first.translate(_TO_P) + reading[1:], counter, CLIPPED | nasal)
        after -= {"いち", "じゅう"}
    elif first in "かきくけこぱぴぷぺぽさしすせそたちつてと":
        after |= CLIPPED if first in "かきくけこぱぴぷぺぽ" else CLIPPED_BEFORE_S_OR_T
        after -= set() if "loan" in notes else {"いち"}
    yield Form(reading, counter, after)
    if "voiced" in notes:
        yield Form(first.translate(_VOICED) + reading[1:], counter, VOICING)


def _load() -> Iterator[Form]:
    counters: dict[Word, Counter] = {}
    table = resources.files(__package__).joinpath("counters.tsv").read_text("utf-8")
    for row in table.splitlines():
        if not row.startswith("#"):
            reading, surfaces, *rest = row.split("\t")
            notes = " ".join(rest).split()
            usual, most, in_kanji = (_limit(notes, mark) for mark in "~<>")
            unusual = frozenset(note[:-1] for note in notes if note.endswith("?"))
            unusual |= CLIPPED if "loan" in notes else frozenset()
            for surface in surfaces.split():
                counter = Counter(reading, surface, usual, most, in_kanji, "rare" in notes, unusual)
                counters[Word(reading, surface)] = counter
                yield from forms_of(counter, notes)
    for reading, word, sounds in _NATIVE_FORMS:
        counter = counters.get(word, Counter(*word, usual=9, most=9))
        yield Form(reading, counter, frozenset(sounds.split()))


def _limit(notes: list[str], mark: str) -> int:
    return next((int(note.lstrip("~<=>")) for note in notes if note.startswith(mark)), 0)


FORMS = tuple(_load())
FORMS_BY_READING: dict[str, list[Form]] = {}
FORMS_BY_SURFACE: dict[str, list[Form]] = {}
for _form in FORMS:
    FORMS_BY_READING.setdefault(_form.reading, []).append(_form)
    FORMS_BY_SURFACE.setdefault(_form.counter.surface, []).append(_form)


def counted_readings(head: str, partial: str) -> list[str]:
    """`head` with each changed form that it can take and that begins as `partial` does.

    A trigram has only plain forms, and no number that they could follow in a changed form.

    >>> counted_readings("しがつつい", "た"), counted_readings("ろっ", "ぴ")
    (['しがつついたち'], ['ろっぴき', 'ろっぴん', 'ろっぴょう'])
    """
    if not (sound := last_sound(head)):
        return []
    readings = (
        head + form.reading
        for form in FORMS
        if form.reading.startswith(partial) and sound in form.after
        if sound not in PLAIN or form.reading != form.counter.reading
    )
    return list(dict.fromkeys(readings))[:MAX_COUNTED_READINGS]

"""Numbers with counters, through the sound changes between them: ろっぴき is ろく and ひき."""

from collections.abc import Iterator
from importlib import resources
from typing import NamedTuple

from najimi.conversion.rewriters import numerals
from najimi.conversion.rewriters.numbers import common_spellings


class Counter(NamedTuple):
    """One spoken form of a counter, and the sounds that a number may end in before it."""

    surface: str
    after: tuple[str, ...]
    never_after: tuple[str, ...] = ()


# How a number's last word may sound before a counter, and its full form.
_CHANGED = {
    **{"いっ": "いち", "ろっ": "ろく", "はっ": "はち", "じゅっ": "じゅう", "じっ": "じゅう"},
    **{"ゃっ": "ゃく", "よ": "よん", "く": "きゅう", "し": "よん"},
}
_CLIPPED_BEFORE_S_OR_T = ("いっ", "はっ", "じゅっ", "じっ")
_CLIPPED = (*_CLIPPED_BEFORE_S_OR_T, "ろっ", "ゃっ")
_VOICING = ("さん", "せん", "ぜん", "まん")
_TO_P = str.maketrans("はひふへほ", "ぱぴぷぺぽ")
_VOICED = str.maketrans("はひふへほかけそ", "ばびぶべぼがげぞ")
_UNCHANGED = ""

_NATIVE_DAYS = "ついたち ふつか みっか よっか いつか むいか なのか ようか ここのか とおか"
_NATIVE_THINGS = "ひとつ ふたつ みっつ よっつ いつつ むっつ ななつ やっつ ここのつ"
_IRREGULAR = (
    {reading: (value, "日") for value, reading in enumerate(_NATIVE_DAYS.split(), 1)}
    | {reading: (value, "つ") for value, reading in enumerate(_NATIVE_THINGS.split(), 1)}
    | {"じゅうよっか": (14, "日"), "はつか": (20, "日"), "にじゅうよっか": (24, "日")}
    | {"ひとり": (1, "人"), "ふたり": (2, "人"), "はたち": (20, "歳")}
)
_SUFFIXES = {"め": "目", "かん": "間", "ご": "後", "まえ": "前", "はん": "半", "ぶん": "分"} | {
    "いじょう": "以上",
    "いか": "以下",
    "いない": "以内",
    "みまん": "未満",
}
_ORDINAL = "だい"
_MONTHS = 12


def _forms(reading: str, surface: str, notes: list[str]) -> Iterator[tuple[str, Counter]]:
    odd = tuple(note for note in notes if note in _CHANGED)
    if reading[0] in "はひふへほ" and "loan" not in notes:
        nasal = (*_VOICING, "よん") if "p" in notes else ()
        yield reading[0].translate(_TO_P) + reading[1:], Counter(surface, _CLIPPED + nasal)
        yield reading, Counter(surface, (_UNCHANGED, *odd), never_after=("いち", "じゅう"))
    elif reading[0] in "かきくけこぱぴぷぺぽさしすせそたちつてと":
        clipped = _CLIPPED if reading[0] in "かきくけこぱぴぷぺぽ" else _CLIPPED_BEFORE_S_OR_T
        never = () if "loan" in notes else ("いち",)
        yield reading, Counter(surface, (_UNCHANGED, *clipped, *odd), never)
    else:
        yield reading, Counter(surface, (_UNCHANGED, *odd))
    if "voiced" in notes:
        yield reading[0].translate(_VOICED) + reading[1:], Counter(surface, _VOICING)


def _load() -> dict[str, list[Counter]]:
    counters: dict[str, list[Counter]] = {}
    table = resources.files(__package__).joinpath("counters.tsv").read_text("utf-8")
    for row in table.splitlines():
        if not row.startswith("#"):
            reading, surfaces, *notes = row.split("\t")
            for surface in surfaces.split():
                for form, counter in _forms(reading, surface, " ".join(notes).split()):
                    counters.setdefault(form, []).append(counter)
    return counters


_COUNTERS = _load()
_LONGEST = max(map(len, _COUNTERS))
_FIRST_KANA = frozenset(reading[0] for reading in (*_IRREGULAR, _ORDINAL, "く"))


def counted(reading: str) -> list[str]:
    """The spellings of a reading that is, whole, a number with a counter.

    >>> counted("ろっぴき")
    ['六匹', '6匹', '６匹']
    """
    if not (numerals.may_start_number(reading) or reading[:1] in _FIRST_KANA):
        return []
    prefix = "第" if reading.startswith(_ORDINAL) else ""
    reading = reading.removeprefix(_ORDINAL)
    spellings = _spellings(reading)
    for kana, suffix in _SUFFIXES.items():
        if reading.endswith(kana):
            spellings += [text + suffix for text in _spellings(reading.removesuffix(kana))]
    return [prefix + text for text in dict.fromkeys(spellings)]


def _spellings(reading: str) -> list[str]:
    if reading in _IRREGULAR:
        value, surface = _IRREGULAR[reading]
        return [number + surface for number in common_spellings(reading, value)]
    found = [
        (rank, number + counter.surface)
        for cut in range(max(1, len(reading) - _LONGEST), len(reading))
        for counter in _COUNTERS.get(reading[cut:], ())
        for rank, number in enumerate(_numbers_before(reading[:cut], counter))
    ]
    # Each counter in its first spelling, before any in its second.
    return [text for _, text in sorted(found, key=lambda pair: pair[0])]


def _numbers_before(spoken: str, counter: Counter) -> list[str]:
    for number in _full_forms(spoken, counter):
        value = numerals.parse_number(number)
        if counter.surface == "月" and not (value and value <= _MONTHS):
            continue
        if spellings := common_spellings(number, value):
            # Years take no separators, but may be written digit by digit.
            if counter.surface in ("年", "年度") and value and 1000 <= value < 10_000:
                return [*(s for s in spellings if "," not in s), numerals.kanji_digits(str(value))]
            return spellings
    return []


def _full_forms(spoken: str, counter: Counter) -> Iterator[str]:
    if spoken[-1].isdecimal():  # digits do not show how they would be spoken
        yield spoken
    elif not spoken.endswith(counter.never_after):
        for sound in counter.after:
            if spoken.endswith(sound):
                yield spoken.removesuffix(sound) + _CHANGED.get(sound, sound)

"""How a number and its counter are read together, by the one table of counters."""

import re

from najimi.conversion.numbers.counters import FORMS_BY_SURFACE, SUFFIXES, Counter, Form, forms_of
from najimi.conversion.numbers.numerals import kanji, parse_number
from najimi.conversion.numbers.sounds import CHANGED, NATIVE, last_sound
from najimi.text.kana import to_narrow
from najimi.text.numerals import read_numeral

_CHANGES_SOUNDS = re.compile("[\u4e00-\u9fffかヶヵケカ]")


def count_aloud(number: str, counter: str, reading: str) -> tuple[str, str]:
    """The readings of a number and of the counter after it, once they have changed each other.

    Digits stay as they are. `reading` is the counter's, as far as it is known.

    >>> count_aloud("さん", "日間", "かかん"), count_aloud("1000", "本", "ぽん")
    (('みっ', 'かかん'), ('1000', 'ぼん'))
    """
    suffix = next((s for s in SUFFIXES if counter.removesuffix(s) in FORMS_BY_SURFACE), "")
    if counter not in FORMS_BY_SURFACE and suffix and reading.endswith(SUFFIXES[suffix]):
        stem = counter.removesuffix(suffix), reading.removesuffix(SUFFIXES[suffix])
        number, reading = count_aloud(number, *stem)
        return number, reading + SUFFIXES[suffix]
    value, is_typed = parse_number(to_narrow(number)), number[-1].isdecimal()
    spoken = read_numeral(kanji(value)) if is_typed and value else number
    forms = _forms(counter, reading)
    for ending, sound in _ways_to_end(spoken or number, value):
        for form in forms:
            if sound in form.after and sound not in form.counter.unusual:
                return number if is_typed else ending, form.reading
    return number, forms[-1].reading if forms else reading


def _forms(surface: str, reading: str) -> list[Form]:
    """Those of the counter that is read so, the plain one last. 分 is no counter in 3分の1."""
    listed = FORMS_BY_SURFACE.get(surface, [])
    counter = next((form.counter for form in listed if form.reading == reading), None)
    if counter:
        forms = [form for form in listed if form.counter == counter]
    elif _CHANGES_SOUNDS.match(surface) and reading not in ("ぶん", "ぶ"):
        forms = listed or list(forms_of(Counter(reading, surface), []))
    else:
        return []
    return sorted(forms, key=lambda form: form.reading == form.counter.reading)


def _ways_to_end(spoken: str, value: int | None) -> list[tuple[str, str]]:
    """The number in each of its sounds, and that sound. Changed ones come first."""
    ways = [(sound, sound) for sound, own in NATIVE.items() if own == value]
    if plain := last_sound(spoken):
        sounds = [sound for sound, own in CHANGED.items() if own == plain]
        sounds += [plain, "しち"] if plain == "なな" else [plain]
        ways += [(spoken.removesuffix(plain) + sound, sound) for sound in sounds]
    return ways

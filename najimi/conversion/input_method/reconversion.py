"""Text back to its reading and words, so that it can be converted again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from najimi.conversion.analysis.segmentation import analyse_text
from najimi.conversion.converter import MAX_READING, Converter
from najimi.conversion.dictionary.conjugation import conjugate
from najimi.conversion.input_method.known_words import learned_runs, learned_words
from najimi.errors import InputError
from najimi.text.formats.found import JAPANESE, could_spell
from najimi.text.kana import has_kanji, normalise_reading, require_unicode, widen_kana
from najimi.text.parts_of_speech import ABBREVIATION, ENDINGS
from najimi.text.sentence import DictionaryEntry, Ruby, Sentence, Word


class Reconversion(NamedTuple):
    reading: str
    words: list[Word]


def reconvert(
    text: str, entries: Iterable[DictionaryEntry] = (), converter: Converter | None = None
) -> Reconversion:
    """The words spell the text, except that half-width katakana come back in full width.

    A word among the `entries` is read as they say. Of two with one surface, the later counts.
    Below them rank the words that `converter` has learned, and last the `general` entries.

    >>> reconvert("東京に行く").reading
    'とうきょうにいく'
    """
    require_unicode(text)
    if len(text) > MAX_READING:
        raise InputError(
            f"The text has {len(text):,} characters, and the most is {MAX_READING:,}. "
            "Reconvert it a sentence at a time.",
            "text_too_long",
            limit=MAX_READING,
        )
    text = widen_kana(text)
    usual, words, done = _usual_words(text), [], 0
    # A conjugating word may lose its last two characters.
    entries = [entry for entry in entries if entry.surface[:-2] in text]
    general = [entry for entry in entries if entry.priority == "general"]
    learned = learned_words(converter, text) if converter else []
    readings = _unusual(_forms(text, general), usual)
    readings |= _unusual(learned_runs(converter, text), usual) if converter else {}
    readings |= {word.surface: word.reading for word in learned if has_kanji(word.surface)}
    preferred = _forms(text, (entry for entry in entries if entry.priority == "preferred"))
    readings |= {word.surface: word.reading for word in preferred}
    places = {cut: at for at, cut in enumerate(_cuts(usual))}

    def between(start: int, end: int) -> list[Word]:
        """As read within the whole text, unless an added word has cut through one of them."""
        if start in places and end in places:
            return usual[places[start] : places[end]]
        return _usual_words(text[start:end])

    for start, added in _added_words(text, usual, readings):
        words += [*between(done, start), added]
        done = start + len(added.surface)
    words += between(done, len(text))
    return Reconversion("".join(word.reading for word in words), words)


class DictionaryReadings:
    """Marks in plain text how a dictionary reads its words, as ruby, by reconversion's rules."""

    def __init__(self, entries: Iterable[DictionaryEntry]) -> None:
        self._by_start: dict[str, list[DictionaryEntry]] = defaultdict(list)
        for entry in entries:
            # Fewer kana than characters are an abbreviation, as かぶ is for 株式会社.
            if has_kanji(entry.surface) and len(entry.reading) >= len(entry.surface):
                self._by_start[_stem(entry)[:2]].append(entry)

    def marked(self, sentence: Sentence) -> Sentence:
        """The author's own ruby comes first."""
        text = sentence.text or ""
        is_plain = sentence.reading is None and not sentence.words
        entries = self._entries_in(text) if is_plain and self._by_start else []
        if not entries:
            return sentence
        usual = _usual_words(text)
        readings = _unusual(_forms(text, (e for e in entries if e.priority == "general")), usual)
        preferred = _forms(text, (entry for entry in entries if entry.priority == "preferred"))
        readings |= {word.surface: word.reading for word in preferred}
        found = [
            Ruby(start, start + len(word.surface), word.reading)
            for start, word in _added_words(text, usual, readings)
        ]
        free = (
            r for r in found if all(o.end <= r.start or r.end <= o.start for o in sentence.ruby)
        )
        return replace(sentence, ruby=tuple(sorted([*sentence.ruby, *free])))

    def _entries_in(self, text: str) -> list[DictionaryEntry]:
        starts = dict.fromkeys(text[at : at + size] for size in (1, 2) for at in range(len(text)))
        return [e for start in starts for e in self._by_start.get(start, ()) if _stem(e) in text]


def _stem(entry: DictionaryEntry) -> str:
    return entry.surface.removesuffix(ENDINGS.get(entry.pos, ""))


def _usual_words(text: str) -> list[Word]:
    words, start = [], 0
    for reading, narrowed in analyse_text(text).words:
        # The analysis narrows ASCII, one character for one. Give back the width that was written.
        surface = text[start : start + len(narrowed)]
        words.append(Word(normalise_reading(surface) if reading == narrowed else reading, surface))
        start += len(surface)
    return words


def _cuts(words: list[Word]) -> Iterator[int]:
    return accumulate((len(word.surface) for word in words), initial=0)


def _forms(text: str, entries: Iterable[DictionaryEntry]) -> list[Word]:
    """Each form in the text, less abbreviations such as おつ for お疲れ様です."""
    return [
        form.word
        for entry in entries
        if entry.pos != ABBREVIATION
        for form in conjugate(entry)
        if form.surface in text
        and (could_spell(form.reading, form.surface) or not JAPANESE.search(form.surface))
    ]


def _unusual(forms: list[Word], usual: list[Word]) -> dict[str, str]:
    """A general dictionary lists every reading of 今日. So it only reads a run of kanji that the
    usual words cut up or leave unread, and in none of the ways that it lists.
    """
    spoken = "".join(word.reading for word in usual)
    read = " ".join(word.surface for word in usual if not has_kanji(word.reading))
    whole = {form.surface for form in forms if form.surface in read or form.reading in spoken}
    rare = (f for f in reversed(forms) if f.surface not in whole and all(map(has_kanji, f.surface)))
    return {form.surface: form.reading for form in rare}


def _added_words(
    text: str, usual: list[Word], readings: dict[str, str]
) -> Iterator[tuple[int, Word]]:
    """Each with its offset, the longest first. None cuts through the kanji of a usual word."""
    cuts = set(_cuts(usual))
    # One kanji has many readings, and the sentence tells which better than an entry can.
    unread = "".join(word.reading for word in usual if has_kanji(word.reading))
    lengths = sorted(set(map(len, readings)), reverse=True)
    done = 0
    for start in sorted(cuts):
        if start < done:
            continue
        for end in (start + length for length in lengths):
            surface = text[start:end]
            is_whole = end in cuts or "ぁ" <= text[end : end + 1] <= "ゖ"
            if surface in readings and is_whole and (len(surface) > 1 or surface in unread):
                yield start, Word(readings[surface], surface)
                done = end
                break

"""Text back to its reading and words, so that it can be converted again."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from najimi.conversion.analysis.segmentation import analyse_text
from najimi.conversion.converter import MAX_READING
from najimi.conversion.dictionary.conjugation import conjugate
from najimi.errors import InputError
from najimi.text.formats.found import JAPANESE, could_spell
from najimi.text.kana import has_kanji, normalise_reading, require_unicode, widen_kana
from najimi.text.parts_of_speech import ABBREVIATION
from najimi.text.sentence import DictionaryEntry, Word


class Reconversion(NamedTuple):
    reading: str
    words: list[Word]


def reconvert(text: str, entries: Iterable[DictionaryEntry] = ()) -> Reconversion:
    """The words spell the text, except that half-width katakana come back in full width.

    A word among the `entries` is read as they say. Of two with one surface, the later counts.

    >>> reconvert("東京に行く").reading
    'とうきょうにいく'
    """
    require_unicode(text)
    if len(text) > MAX_READING:
        raise InputError(
            f"The text has {len(text):,} characters, and the most is {MAX_READING:,}. "
            "Reconvert it a sentence at a time."
        )
    text = widen_kana(text)
    usual, words, done = _usual_words(text), [], 0
    for start, added in _added_words(text, usual, _readings(text, entries)):
        words += [*_usual_words(text[done:start]), added]
        done = start + len(added.surface)
    words += _usual_words(text[done:]) if done else usual
    return Reconversion("".join(word.reading for word in words), words)


def _usual_words(text: str) -> list[Word]:
    words, start = [], 0
    for reading, narrowed in analyse_text(text).words:
        # The analysis narrows ASCII, one character for one. Give back the width that was written.
        surface = text[start : start + len(narrowed)]
        words.append(Word(normalise_reading(surface) if reading == narrowed else reading, surface))
        start += len(surface)
    return words


def _readings(text: str, entries: Iterable[DictionaryEntry]) -> dict[str, str]:
    """By surface, for each form in the text, less abbreviations such as おつ for お疲れ様です."""
    return {
        form.surface: form.reading
        for entry in entries
        if entry.pos != ABBREVIATION
        for form in conjugate(entry)
        if form.surface in text
        and (could_spell(form.reading, form.surface) or not JAPANESE.search(form.surface))
    }


def _added_words(
    text: str, usual: list[Word], readings: dict[str, str]
) -> Iterator[tuple[int, Word]]:
    """Each with its offset, the longest first. None cuts through the kanji of a usual word."""
    cuts = {0, *accumulate(len(word.surface) for word in usual)}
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

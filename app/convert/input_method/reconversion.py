"""Text back to its reading and words, so that it can be converted again."""

from typing import NamedTuple

from app.convert.analysis import analyse_text
from app.convert.converter import MAX_READING
from app.errors import InputError
from app.text.kana import normalise_reading, require_unicode, widen_kana
from app.text.sentence import Word


class Reconversion(NamedTuple):
    reading: str
    words: list[Word]


def reconvert(text: str) -> Reconversion:
    """The words spell the text, except that half-width katakana come back in full width.

    >>> reconvert("東京に行く").reading
    'とうきょうにいく'
    """
    require_unicode(text)
    if len(text) > MAX_READING:
        raise InputError(
            f"The text has {len(text):,} characters, and the most is {MAX_READING:,}. "
            "Reconvert it a sentence at a time."
        )
    text, words, start = widen_kana(text), [], 0
    for reading, narrowed in analyse_text(text).words:
        # The analysis narrows ASCII, one character for one. Give back the width that was written.
        surface = text[start : start + len(narrowed)]
        words.append(Word(normalise_reading(surface) if reading == narrowed else reading, surface))
        start += len(surface)
    return Reconversion("".join(word.reading for word in words), words)

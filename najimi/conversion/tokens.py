"""How the trigram spells a word: `surface/reading`, or the class of a run of unknown text."""

import re
from urllib.parse import quote, unquote

from najimi.text.kana import to_narrow
from najimi.text.sentence import Word

# In the order of the kinds in `characters`.
CLASS_TOKENS = ("<kana>", "<katakana>", "<digits>", "<latin>", "<symbol>", "<foreign>")
# Each stands for the words that a model lists as its members.
NAME_CLASSES = ("<surname>", "<given_name>", "<municipality>", "<town>")

_NEEDS_ESCAPE = re.compile(r"[%/\s\x00-\x1f]")
_DIGITS = re.compile("[0-9]+")
_LATIN = re.compile("[A-Za-zÀ-ÖØ-öø-ɏ]+")


def spell(word: Word) -> str:
    """The word's own token. One without a reading is another language's, and stays as it is.

    >>> spell(Word("きょう", "今日")), spell(Word("/", "/"))
    ('今日/きょう', '%2F/%2F')
    """
    if not word.reading:
        return word.surface
    return f"{_escape(word.surface)}/{_escape(word.reading)}"


def token_of(word: Word) -> str:
    """The token that scores the word: a class for digits or Latin letters that were typed so."""
    if word.reading and (typed := to_narrow(word.reading)) == to_narrow(word.surface):
        if _DIGITS.fullmatch(typed):
            return "<digits>"
        if _LATIN.fullmatch(typed):
            return "<latin>"
        word = Word(typed, typed)
    return spell(word)


def word_of(token: str) -> Word:
    surface, slash, reading = token.partition("/")
    if surface and slash and reading and token != "</s>":
        return Word(unquote(reading), unquote(surface))
    return Word("", token)


def _escape(text: str) -> str:
    if not _NEEDS_ESCAPE.search(text):
        return text
    return _NEEDS_ESCAPE.sub(lambda match: quote(match[0], safe=""), text)

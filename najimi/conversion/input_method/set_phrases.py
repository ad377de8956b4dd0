"""The set phrases of office writing, too long and too rare in public text for a trigram."""

from collections.abc import Iterator
from functools import cache
from importlib import resources

from najimi.text.sentence import Word

PAUSES = "、。，．！？!?,. \u3000\n「（("


def set_phrases(typed: str, syllables: tuple[str, ...]) -> Iterator[Word]:
    """The phrases that begin as typed, and go on with one of the syllables."""
    for enough, phrase in _phrases():
        goes_on = phrase.reading != typed and phrase.reading.startswith(syllables, len(typed))
        if goes_on and len(typed) >= enough and phrase.reading.startswith(typed):
            yield phrase


def last_clause(text: str) -> str:
    return text[max(map(text.rfind, PAUSES)) + 1 :]


@cache
def _phrases() -> list[tuple[int, Word]]:
    """Each with how many of its kana tell it from everyday words."""
    table = resources.files(__package__).joinpath("set_phrases.tsv").read_text("utf-8")
    rows = (row.split("\t") for row in table.splitlines() if not row.startswith("#"))
    return [(reading.index("|"), Word(reading.replace("|", ""), text)) for reading, text in rows]

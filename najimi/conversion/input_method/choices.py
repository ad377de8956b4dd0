"""Converts a sentence in which the user has already settled some stretches."""

from collections.abc import Sequence
from typing import NamedTuple

from najimi.conversion.candidate import Candidate
from najimi.conversion.constrained import around
from najimi.conversion.converter import Converter, Mode
from najimi.conversion.input_method.paths import as_one_word
from najimi.conversion.input_method.personal import candidates_or_kana
from najimi.conversion.input_method.segments import alternatives
from najimi.conversion.numbers.analyses import analysis_of
from najimi.conversion.search.decoder import Query
from najimi.errors import InputError
from najimi.text.kana import require_unicode
from najimi.text.sentence import Word


class Choice(NamedTuple):
    """`reading[start:end]` is to be written as `text`."""

    start: int
    end: int
    text: str


def checked(choices: Sequence[Choice], length: int) -> list[Choice]:
    ordered, taken = sorted(choices), 0
    for start, end, text in ordered:
        require_unicode(text)
        if not 0 <= start < end <= length:
            raise InputError(
                f"The fixed choice from {start} to {end} covers no part of the reading, or runs "
                f"past it. Give a start below the end, from 0 to {length}, counted in characters."
            )
        if start < taken:
            raise InputError(f"Two fixed choices cover offset {start}. Send only the later one.")
        if not text:
            raise InputError(f"The fixed choice from {start} to {end} is empty. Give its text.")
        taken = end
    return ordered


def candidates_around(
    converter: Converter, query: Query, choices: Sequence[Choice], n_best: int, mode: Mode
) -> list[Candidate]:
    """The best sentences that keep the `checked` choices, which are context for the rest."""
    settled = {c.start: _as_chosen(converter, query, c) for c in choices}

    def search(part: Query, count: int) -> list[Candidate]:
        return candidates_or_kana(converter, part, count, mode)

    return around(search, converter.scorer, query, settled, n_best)


def _as_chosen(converter: Converter, query: Query, choice: Choice) -> Candidate:
    """The chosen text as words: the search's if it can find them, or else the analyser's."""
    reading = query.reading[choice.start : choice.end]
    for candidate in alternatives(converter, reading, query.edges):
        if candidate.text == choice.text:
            return candidate
    path = analysis_of(choice.text, reading, folded=converter.folds_numbers).path
    if len(path) and path["text_end"][-1] == len(choice.text):
        return Candidate(choice.text, 0, 0, reading, path)
    return as_one_word(Word(reading, choice.text))

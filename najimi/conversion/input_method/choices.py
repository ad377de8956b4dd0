"""Converts a sentence in which the user has already settled some stretches."""

from collections.abc import Sequence

from najimi.conversion.analysis.folded import analysis_of
from najimi.conversion.candidate import Candidate
from najimi.conversion.constrained import around
from najimi.conversion.input_method.alternatives import alternatives
from najimi.conversion.options import Choice as Choice
from najimi.conversion.paths import as_one_word
from najimi.conversion.request import Request
from najimi.conversion.search.decoder import Query
from najimi.errors import InputError
from najimi.text.kana import require_unicode
from najimi.text.sentence import Word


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
    request: Request, query: Query, choices: Sequence[Choice], n_best: int
) -> list[Candidate]:
    """The best sentences that keep the `checked` choices, which are context for the rest."""
    settled = {c.start: _as_chosen(request, query, c) for c in choices}
    return around(request.candidates, request.ranker, query, settled, n_best)


def _as_chosen(request: Request, query: Query, choice: Choice) -> Candidate:
    """The chosen text as words: the search's if it can find them, or else the analyser's."""
    reading = query.reading[choice.start : choice.end]
    for candidate in alternatives(request, Query(reading, query.edges)):
        if candidate.text == choice.text:
            return candidate
    path = analysis_of(choice.text, reading, folded=request.folds_numbers).path
    if len(path) and path["text_end"][-1] == len(choice.text):
        return Candidate(choice.text, 0, 0, reading, path)
    return as_one_word(Word(reading, choice.text))

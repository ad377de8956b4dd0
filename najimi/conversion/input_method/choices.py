"""Converts a sentence in which the user has already settled some stretches."""

import heapq
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter, Mode
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.input_method.paths import as_one_word, edges_between, joined
from najimi.conversion.input_method.personal import candidates_or_kana
from najimi.conversion.input_method.segments import alternatives
from najimi.conversion.numbers.analyses import analysis_of
from najimi.conversion.search.costs import STEP
from najimi.conversion.search.decoder import Edges, Paths, Query, rescored
from najimi.conversion.search.nbest import PATH
from najimi.errors import InputError
from najimi.lm.arrayfile import Array
from najimi.text.kana import require_unicode
from najimi.text.sentence import Word

_NO_STEPS = np.empty(0, STEP)


class Choice(NamedTuple):
    """`reading[start:end]` is to be written as `text`."""

    start: int
    end: int
    text: str


class _Mix(NamedTuple):
    """A sentence as its departures from the best, (stretch, rank) each, and what they lose."""

    loss: float
    departures: tuple[tuple[int, int], ...]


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
    ends = {0, len(query.reading), *settled, *(choice.end for choice in choices)}
    stretches: list[list[Candidate]] = []
    so_far = query.edges
    for start, end in pairwise(sorted(ends)):
        after = _settled_steps(settled, end) if end < len(query.reading) else _NO_STEPS
        edges = edges_between(so_far, _NO_STEPS, after)
        if start in settled:
            stretches.append([settled[start]])
        else:
            cuts = [cut - start for cut in query.cuts if start < cut < end]
            part = Query(query.reading[start:end], edges, cuts)
            stretches.append(candidates_or_kana(converter, part, n_best, mode))
        so_far = edges_between(so_far, stretches[-1][0].path, _NO_STEPS)
    return _sentences(converter, query.edges, stretches, n_best)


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


def _settled_steps(settled: dict[int, Candidate], start: int) -> Array:
    return settled[start].path if start in settled else _NO_STEPS


def _sentences(
    converter: Converter, edges: Edges, stretches: list[list[Candidate]], n_best: int
) -> list[Candidate]:
    """Stretches are searched apart, so a sentence loses the sum of what its stretches lose."""
    firsts = [stretch[0] for stretch in stretches]
    score, base_score = _scores(converter, edges, joined(firsts, 0, 0))
    sentences: dict[str, Candidate] = {}
    for loss, departures in _best_mixes(stretches, n_best):
        parts, base_loss = list(firsts), 0.0
        for at, rank in departures:
            parts[at] = stretches[at][rank]
            base_loss += firsts[at].base_score - parts[at].base_score
        sentence = joined(parts, score - loss, base_score - base_loss)
        sentences.setdefault(sentence.text, sentence)
    return list(sentences.values())


def _best_mixes(stretches: list[list[Candidate]], n_best: int) -> list[_Mix]:
    mixes = [_Mix(0.0, ())]
    for at, stretch in enumerate(stretches):
        # Both lists are in order, so the ith of one and the jth of the other have i * j above them.
        more = [
            _Mix(mix.loss + stretch[0].score - other.score, (*mix.departures, (at, rank)))
            for rank, other in enumerate(stretch[1:], 1)
            for mix in mixes[: n_best // rank]
        ]
        mixes = heapq.nsmallest(n_best, [*mixes, *more])
    return mixes


def _scores(converter: Converter, edges: Edges, sentence: Candidate) -> tuple[float, float]:
    found = np.array([(0, 0, len(sentence.path), len(sentence.text))], PATH)
    paths = rescored(converter.scorer, edges, Paths(found, sentence.path, sentence.text))
    total, weighted, _, _ = paths.found[0].item()
    return -total / COST_PER_NAT, (weighted - total) / COST_PER_NAT

"""Puts a user's picks into the best candidate, unless the context clearly wants another word.

A pick scores some way behind its rival, the word that holds its place. That loss has three parts:
what it loses with no neighbours, what the function words around it add, and what the content
words add. The user has overruled the first. The other two are the context's evidence, and the pick
comes back while each is under its margin.

A word that was picked in one sentence says less about another sentence: there, its whole loss must
be small. Kana against kanji is a habit, which the weights learn better than the last choice tells
it, unless the word was picked alone. No context tells one person from another, so a name always
replaces a name.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from najimi.adaptation.online.picks import HONORIFICS, Pick, Setting
from najimi.conversion.candidate import Candidate
from najimi.conversion.dictionary.lexicon import FAMILY_NAME, GIVEN_NAME, entries_of
from najimi.conversion.dictionary.system import COST_PER_NAT, system_dictionary
from najimi.conversion.differences import from_entry, part, replaced, scored, spelled
from najimi.conversion.hashing import frozen, string_keys
from najimi.conversion.input_method.choices import Choice, candidates_around
from najimi.conversion.paths import edges_between
from najimi.conversion.request import Request
from najimi.conversion.search.costs import STEP
from najimi.conversion.search.decoder import (
    Edges,
    Paths,
    Query,
    sentence_edges,
)
from najimi.conversion.search.nbest import PATH
from najimi.lm.arrayfile import Array
from najimi.text.kana import has_kana
from najimi.text.sentence import Word

# In units of score, fitted on the held-out text.
CLOSE = 0.5
CONTENT_MARGIN, FUNCTION_MARGIN = 0.5, 6.0
NAME_MARGIN = 3.0  # For both kinds of evidence together, against a word that is no name.

# Kana. From this length, a pick may also cut the input otherwise than the search did.
LONG_READING, LONG_NAME = 5, 3
UNIQUE_NAME = 6
PERSONS = frozenset(range(GIVEN_NAME - 1, FAMILY_NAME + 1))
# Mozc's classes of the words that say what a phrase is about: verbs, adjectives, prefixes, and
# nouns but those that serve as adverbs. 本日 and その stand before anything.
CONTENT = frozenset(
    chain(
        range(577, 857), range(1841, 1909), range(1920, 2056), range(2391, 2474), range(2596, 2643)
    )
)


class _Forms(NamedTuple):
    """A word in each of its parts of speech."""

    candidates: list[Candidate]
    is_name: bool

    @property
    def is_unique(self) -> bool:
        """A name this long seldom sounds like anything else."""
        return self.is_name and len(self.candidates[0].reading) >= UNIQUE_NAME


def with_picks(
    request: Request, query: Query, best: Candidate, picks: Iterable[tuple[int, int, Pick]]
) -> Candidate:
    """The request's user knows no picks. Of two that overlap, the first wins."""
    draft = _Draft(request, query, best)
    for start, end, pick in picks:
        draft.consider(start, end, pick)
    return best if draft.best is best else scored(request.ranker, query, draft.best)


class _Draft:
    def __init__(self, request: Request, query: Query, best: Candidate) -> None:
        self._request, self._query = request, query
        self._taken: list[tuple[int, int]] = []
        self._become(best)

    def consider(self, start: int, end: int, pick: Pick) -> None:
        if any(start < last and first < end for first, last in self._taken):
            return
        words = self._covering(start, end)
        is_aligned = (self._offsets[words.start], self._offsets[words.stop]) == (start, end)
        if not is_aligned and end - start < LONG_NAME:
            return
        written = self.best.text[self._text_ends[words.start] : self._text_ends[words.stop]]
        if written == pick.word.surface or (not is_aligned and pick.word.surface in written):
            self._taken.append((start, end))
            return
        forms = _forms(pick.word, pick.is_titled, self._request.folds_numbers)
        is_spelling = pick.word.reading in (pick.word.surface, written)
        if is_spelling and not forms.is_name and pick.setting is not Setting.ALONE:
            return
        is_short = pick.setting is not Setting.SENTENCE or not self._converts_beyond(words)
        is_firm = forms.is_name or is_short
        if is_aligned:
            found = self._swapped(words, forms, is_firm)
        elif is_firm and (forms.is_name or end - start >= LONG_READING):
            found = self._recut(Choice(start, end, pick.word.surface), forms)
        else:
            return
        if found and found.fits(self._query.cuts):
            self._taken.append((start, end))
            self._become(found)

    def _become(self, best: Candidate) -> None:
        self.best = best
        self._offsets = best.offsets
        self._text_ends = best.text_offsets

    def _covering(self, start: int, end: int) -> slice:
        return slice(bisect_right(self._offsets, start) - 1, bisect_left(self._offsets, end))

    def _converts_beyond(self, words: slice) -> bool:
        reading, text = self.best.reading, self.best.text
        before = reading[: self._offsets[words.start]], text[: self._text_ends[words.start]]
        after = reading[self._offsets[words.stop] :], text[self._text_ends[words.stop] :]
        return before[0] != before[1] or after[0] != after[1]

    def _edges(self, words: slice) -> Edges:
        path = self.best.path
        return edges_between(self._query.edges, path[: words.start], path[words.stop :])

    def _swapped(self, words: slice, forms: _Forms, is_firm: bool) -> Candidate | None:
        rival, edges = part(self.best, words), self._edges(words)
        own = _fitting(forms.candidates, edges)
        has_no_context = (
            rival.reading == self._query.reading and self._query.edges is sentence_edges()
        )
        if has_no_context or forms.is_unique or (forms.is_name and self._is_person(words)):
            return replaced(self.best, words, own)
        loss = self._loss(edges, rival, own)
        if loss >= CLOSE:
            if not is_firm:
                return None
            alone = self._loss(_no_neighbours(), rival, own)
            if forms.is_name:
                is_unwanted = loss - alone >= NAME_MARGIN
            else:
                framed = self._loss(_without_content(edges), rival, own)
                is_unwanted = loss - framed >= CONTENT_MARGIN or framed - alone >= FUNCTION_MARGIN
            if is_unwanted:
                return None
        return replaced(self.best, words, own)

    def _recut(self, pick: Choice, forms: _Forms) -> Candidate | None:
        """Converts again what lies around the pick, up to those that are already in place."""
        start = max((last for _, last in self._taken if last <= pick.start), default=0)
        ends = (first for first, _ in self._taken if first >= pick.end)
        words = self._covering(start, min(ends, default=len(self._query.reading)))
        rival, edges, start = part(self.best, words), self._edges(words), self._offsets[words.start]
        cuts = [cut - start for cut in self._query.cuts if 0 < cut - start < len(rival.reading)]
        fixed = [Choice(pick.start - start, pick.end - start, pick.text)]
        own = candidates_around(self._request, Query(rival.reading, edges, cuts), fixed, 1)[0]
        lone = Query(forms.candidates[0].reading, _no_neighbours())
        usual = self._request.candidates(lone, 1)
        alone = (
            self._loss(lone.edges, usual[0], _fitting(forms.candidates, lone.edges)) if usual else 0
        )
        margin = NAME_MARGIN if forms.is_name else CONTENT_MARGIN
        is_wanted = forms.is_unique or self._loss(edges, rival, own) < max(CLOSE, alone + margin)
        return replaced(self.best, words, own) if is_wanted else None

    def _is_person(self, words: slice) -> bool:
        following = self.best.words[words.stop :][:1]
        is_titled = any(word.reading in HONORIFICS for word in following)
        return is_titled or PERSONS.issuperset(self.best.path["left"][words].tolist())

    def _loss(self, edges: Edges, rival: Candidate, own: Candidate) -> float:
        found = np.zeros(2, PATH)
        found["end"] = len(rival.path), len(rival.path) + len(own.path)
        both = Paths(found, np.frombuffer(rival.path.tobytes() + own.path.tobytes(), STEP), "")
        query = Query(rival.reading, edges)
        theirs, ours = self._request.ranker.scored(query, both).found["total"].tolist()
        return float(ours - theirs) / COST_PER_NAT


def _fitting(forms: list[Candidate], edges: Edges) -> Candidate:
    """The part of speech that joins these neighbours best."""
    connections = system_dictionary().connections
    before, after = edges.lead["right"].item(-1), edges.tail["left"].item(0)

    def cost(form: Candidate) -> int:
        _, left, right, own, *_ = form.path.item(0)
        return int(connections.item(before, left) + own + connections.item(right, after))

    return min(forms, key=cost)


@lru_cache(maxsize=4_096)
def _forms(word: Word, is_titled: bool, folded: bool) -> _Forms:
    cut = spelled(word, folded)
    entries = [e for e in entries_of(system_dictionary().lexicon, word.reading) if e.word == word]
    classes = cut.path["left"].tolist()
    # The analyser cuts a full name that it does not know into whatever fits.
    is_full_name = not entries and not PERSONS.isdisjoint(classes) and not has_kana(word.surface)
    is_name = is_titled or is_full_name or PERSONS.issuperset(classes)
    return _Forms(list(map(from_entry, entries)) or [cut], is_name)


def _without_content(edges: Edges) -> Edges:
    """The nearest content words keep only their parts of speech."""

    def masked(steps: Array) -> Array:
        steps = np.frombuffer(bytearray(steps.tobytes()), STEP)
        is_content = [side in CONTENT for side in steps["left"].tolist()]
        steps["key"][is_content] = _no_neighbours().lead["key"][0]
        return frozen(steps)

    return edges._replace(lead=masked(edges.lead), tail=masked(edges.tail))


@cache
def _no_neighbours() -> Edges:
    """A word that no model has seen, on each side."""
    unknown = sentence_edges().lead.copy()
    unknown["key"] = string_keys(["<anything>"])
    return Edges(frozen(unknown), frozen(unknown))

"""Applies a team's corrections, as features on pairs of content words.

The search sees only a word's neighbours, which in a short phrase are a particle and the end of the
input. A weight there would apply to half of all that is typed. So corrections come afterwards:

    correction    稟議書の決裁
    collocation   りんぎしょ/稟議書 … けっさい/決裁
    input         りんぎしょをけっさいする     has both readings, with a few kana between
    search        稟議書を決済する             the words are settled, and the rest searched again
    result        稟議書を決裁する             which scores within the collocation's weight of that
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from najimi.conversion.candidate import Candidate
from najimi.conversion.collocation_index import LINK, LONG_WORD, MAX_ENDING, Collocations, Match
from najimi.conversion.constrained import Search, Settled, around
from najimi.conversion.corrections import Stem
from najimi.conversion.dictionary.lexicon import entries_of
from najimi.conversion.dictionary.roles import ROLES, Role, inflects
from najimi.conversion.differences import from_entry, part, replaced, scored, spelled
from najimi.conversion.offers import Offer, as_candidates, finish
from najimi.conversion.reranking.ranker import Ranker
from najimi.conversion.search.costs import lexicons_of
from najimi.conversion.search.decoder import Query
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Word

# A collocation's weight is its gap and one of these. The first is for words that the search has
# cut just so, and written otherwise. The second is for readings that it took for parts of other
# words, as ぶん of 分野, where it is usually right. The third is for a word without a partner.
HOMOPHONE_MARGIN, OTHER_CUT_MARGIN, LONE_MARGIN = 12.0, 1.5, 4.0
LEAD = 0.01  # How far above the search's best a corrected candidate is scored.

_FUNCTION_WORDS = (Role.PARTICLE, Role.AUXILIARY)
_spelled = lru_cache(maxsize=4_096)(spelled)


class Corrector(NamedTuple):
    """For one input. `search` ignores corrections, and `shared` has nothing of a user's."""

    query: Query
    search: Search
    ranker: Ranker
    shared: Ranker

    def corrected(
        self, collocations: Collocations, found: list[Candidate], n_best: int
    ) -> list[Candidate]:
        """The corrected candidates among the search's, whose best then comes second."""
        settled, best = self._settled(collocations.matches(self.query, found[0].text), found[0])
        leading = [best]
        if best is not found[0] and n_best > 1:
            leading += around(self.search, self.ranker, self.query, settled, n_best)
        if (text := collocations.exact_text(self.query)) and text != best.text:
            exact = self._spelled(Word(self.query.reading, text))
            if exact.fits(self.query.cuts):
                leading = [scored(self.ranker, self.query, exact)]
        if leading[0].text == found[0].text:
            return found
        top = max(leading[0].score, found[0].score + LEAD)
        bonus = top - leading[0].score
        raised = [replace(each, score=min(each.score + bonus, top)) for each in leading]
        ranked = map(Offer.of, sorted([*raised, *found], key=lambda each: -each.score))
        return as_candidates(finish(ranked, (), n_best), self.query.reading)

    def gap(self, match: Match, best: Candidate) -> float:
        """How much less the input scores with these words settled."""
        _, trial = self._with(match, best, {}) or ({}, best)
        return max(self._loss(best, trial), 0)

    def _settled(self, matches: Sequence[Match], best: Candidate) -> tuple[Settled, Candidate]:
        settled: Settled = {}
        for match in matches:
            if self._is_worth_trying(match, best) and (found := self._with(match, best, settled)):
                more, trial = found
                if trial is best or self._loss(best, trial) < self._weight(match, best, more):
                    settled, best = more, trial
        return settled, best

    def _is_worth_trying(self, match: Match, best: Candidate) -> bool:
        """A short reading must stand where the search has a word of its own, beside its partner."""
        if match.is_long(self.query):
            return True
        missing = {at: s for at, s in match.stems.items() if not _written(best, at, s)}
        return len(missing) < 2 and all(
            len(stem.reading) >= LONG_WORD or _is_homophone(best, at, stem)
            for at, stem in missing.items()
        )

    def _with(
        self, match: Match, best: Candidate, settled: Settled
    ) -> tuple[Settled, Candidate] | None:
        """The best sentence that has the collocation too. That is `best`, if it has it already."""
        written = {at: _written(best, at, stem) for at, stem in match.stems.items()}
        forms = (
            [own] if (own := written[at]) else self._forms(at, stem)
            for at, stem in match.stems.items()
        )
        trials, choices = [], list(product(*forms))
        in_place = [words for words in choices if best.fits(_edges(written, words))]
        for words in in_place or choices:
            own_words = dict(zip(written, words, strict=True))
            if more := self._together(settled, own_words):
                new = {at: word for at, word in own_words.items() if not written[at]}
                trial = self._swapped(best, new)
                trial = trial or around(self.search, self.ranker, self.query, more, 1)[0]
                if _is_linked(trial, match, own_words):
                    trials.append((more, trial))
        return max(trials, key=lambda trial: trial[1].score, default=None)

    def _swapped(self, best: Candidate, words: Settled) -> Candidate | None:
        """None unless each takes the place of words of its own kind, so that the rest can stay."""
        trial = best
        for start, word in words.items():
            index = {end: at for at, end in enumerate(trial.offsets)}
            if not {start, start + len(word.reading)} <= index.keys():
                return None
            old = slice(index[start], index[start + len(word.reading)])
            if _kind(trial.path[old]) != _kind(word.path):
                return None
            trial = replaced(trial, old, word)
        return scored(self.ranker, self.query, trial) if words else best

    def _forms(self, start: int, stem: Stem) -> list[Candidate]:
        """The ways to write the stem here: one for each form and part of speech."""
        rest = self.query.reading[start + len(stem.reading) :]
        endings = [rest[:size] for size in range(min(len(rest), MAX_ENDING * stem.inflects) + 1)]
        entries = {
            entry[:4]: entry
            for ending in endings
            for lexicon in lexicons_of(self.shared.scorer)
            for entry in entries_of(lexicon, stem.reading + ending)
            if entry.surface == stem.surface + ending and inflects(entry.right) >= stem.inflects
        }
        if entries or stem.inflects:
            return list(map(from_entry, entries.values()))
        return [self._spelled(Word(stem.reading, stem.surface))]

    def _spelled(self, word: Word) -> Candidate:
        return _spelled(word, self.ranker.scorer.tables.numbers.is_used)

    def _together(self, settled: Settled, words: Settled) -> Settled | None:
        """Both, unless they write a stretch in two ways, or a word crosses a boundary."""
        more = dict(settled)
        for start, word in words.items():
            end, ends = start + len(word.reading), (start + word.path["end"]).tolist()
            if any(start < cut < end and cut not in ends for cut in self.query.cuts):
                return None
            for at, other in more.items():
                overlaps = at < end and start < at + len(other.reading)
                if overlaps and (at, other.text) != (start, word.text):
                    return None
            more.setdefault(start, word)
        return more

    def _loss(self, best: Candidate, trial: Candidate) -> float:
        before, after = (scored(self.shared, self.query, each) for each in (best, trial))
        return before.score - after.score

    def _weight(self, match: Match, best: Candidate, settled: Settled) -> float:
        edges = _edges(match.stems, map(settled.__getitem__, match.stems))
        is_anchored = match.is_literal(self.query) or any(
            _written(best, at, stem) for at, stem in match.stems.items()
        )
        if not best.fits([min(edges), max(edges)]):
            margin = OTHER_CUT_MARGIN
        elif not match.collocation.first:
            margin = LONE_MARGIN
        else:
            margin = HOMOPHONE_MARGIN if is_anchored or match.first is None else OTHER_CUT_MARGIN
        return match.collocation.gap + margin


def _is_linked(candidate: Candidate, match: Match, words: Settled) -> bool:
    """Whether no content word stands between the two."""
    if not match.collocation.first:
        return True
    start = 0 if match.first is None else match.first + len(words[match.first].reading)
    offsets = dict(zip(candidate.offsets, candidate.text_offsets, strict=True))
    between = candidate.text[offsets[start] : offsets[match.second]]
    return match.collocation.link.endswith(between) or bool(LINK.fullmatch(between))


def _written(candidate: Candidate, start: int, stem: Stem) -> Candidate | None:
    """The candidate's words from `start`, if they are the stem or a form of it."""
    ends = candidate.offsets
    if start not in ends:
        return None
    last = next(at for at, end in enumerate(ends) if end >= start + len(stem.reading))
    words = part(candidate, slice(ends.index(start), last))
    ending = words.reading[len(stem.reading) :]
    return words if words.text == stem.surface + ending and (stem.inflects or not ending) else None


def _is_homophone(candidate: Candidate, start: int, stem: Stem) -> bool:
    """Whether the candidate has a content word from `start` that is read as the stem or a form."""
    steps = candidate.path[["start", "left", "right"]].tolist()
    for first, left, right in steps:
        if first == start and ROLES[left] not in _FUNCTION_WORDS:
            is_form = stem.inflects and inflects(right)
            return is_form or candidate.fits([start + len(stem.reading)])
    return False


def _edges(starts: Iterable[int], words: Iterable[Candidate]) -> set[int]:
    placed = zip(starts, words, strict=True)
    return {edge for at, word in placed for edge in (at, at + len(word.reading))}


def _kind(path: Array) -> tuple[bool, bool]:
    """Whether the words begin as a function word does, and whether they end in an inflection."""
    return ROLES[path["left"][0]] in _FUNCTION_WORDS, inflects(path["right"].item(-1))

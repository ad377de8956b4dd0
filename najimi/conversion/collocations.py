"""Applies a team's corrections, as features on pairs of content words.

The search sees only a word's neighbours, which in a short phrase are a particle and the end of the
input. A weight there would apply to half of all that is typed. So corrections come afterwards:

    correction    稟議書の決裁
    collocation   りんぎしょ/稟議書 … けっさい/決裁
    input         りんぎしょをけっさいする     has both readings, with a few kana between
    search        稟議書を決済する             the words are settled, and the rest searched again
    result        稟議書を決裁する             which scores within the collocation's weight of that

Input that lacks either reading costs a few lookups, however many corrections there are.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, product
from operator import add
from typing import NamedTuple

from najimi.conversion.candidate import Candidate
from najimi.conversion.constrained import Search, Settled, around
from najimi.conversion.context import current_sentence
from najimi.conversion.corrections import Collocation, Rule, Stem
from najimi.conversion.dictionary.lexicon import entries_of
from najimi.conversion.differences import from_entry, part, scored, spelled
from najimi.conversion.input_method.bunsetsu import inflects
from najimi.conversion.search.costs import Scorer, lexicons_of
from najimi.conversion.search.decoder import Query, sentence_edges
from najimi.text.sentence import Word

MAX_LINK = 6  # Kana between the two words, unless the correction had more.
MAX_ENDING = 4  # Kana that a form adds to its stem.
MAX_MATCHES = 16  # Each may cost a few searches of the whole input.
# A collocation's weight is its gap and one of these. The first is for words that the search has
# cut just so, and written otherwise. The second is for readings that it took for parts of other
# words, as ぶん of 分野, where it is usually right. The third is for a word without a partner.
HOMOPHONE_MARGIN, OTHER_CUT_MARGIN, LONE_MARGIN = 12.0, 1.5, 4.0
LEAD = 0.01  # How far above the search's best a corrected candidate is scored.

LINK = re.compile("[ぁ-ゖ、，]*")
_spelled = lru_cache(maxsize=4_096)(spelled)


class Match(NamedTuple):
    """Where a collocation's readings start. `first` is None if only the second is in the input."""

    collocation: Collocation
    first: int | None
    second: int

    @property
    def stems(self) -> dict[int, Stem]:
        first, _, second, _ = self.collocation
        typed = {self.first: first} if first and self.first is not None else {}
        return typed | {self.second: second}


class Collocations:
    """A model's rules, indexed by reading. Threads can share it."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._exact: dict[str, list[Rule]] = defaultdict(list)
        for rule in sorted(rules, key=lambda rule: -len(rule.correction.context)):
            self._exact[rule.correction.input[0]].append(rule)
        every = dict.fromkeys(c for rule in reversed(rules) for c in rule.collocations)
        self._age = {collocation: age for age, collocation in enumerate(every)}
        self._by_start: dict[str, list[Collocation]] = defaultdict(list)
        for collocation in every:
            self._by_start[collocation.second.reading[:2]].append(collocation)

    def __bool__(self) -> bool:
        return bool(self._exact)

    def may_apply(self, query: Query) -> bool:
        return query.reading in self._exact or any(self._matches(query))

    def exact_text(self, query: Query) -> str | None:
        """The text of a correction of this very input."""
        for (_, text, context), *_, any_context in self._exact.get(query.reading, ()):
            after_its_own = query.context.endswith(context) and (
                context or not current_sentence(query.context)
            )
            if (any_context or after_its_own) and _ends_the_input(query):
                return text
        return None

    def matches(self, query: Query) -> list[Match]:
        """Of two that conflict the earlier wins: the longer, the more literal, then the newer."""

        def rank(match: Match) -> tuple[int, bool, int]:
            first, _, second, _ = match.collocation
            length = len(second.reading) + (len(first.reading) if first else 0)
            return -length, not _is_literal(query, match), self._age[match.collocation]

        return sorted(self._matches(query), key=rank)[:MAX_MATCHES]

    def _matches(self, query: Query) -> Iterator[Match]:
        reading, context = query.reading, query.context
        for start in self._by_start.keys() & chain(reading, map(add, reading, reading[1:])):
            for collocation in self._by_start[start]:
                first = collocation.first
                if not first or first.reading in reading or first.surface in context:
                    yield from _occurrences(query, collocation)


class Correcting(NamedTuple):
    """One input. `search` ignores corrections, and `judge` has nothing that a user has taught."""

    query: Query
    search: Search
    scorer: Scorer
    judge: Scorer

    def corrected(
        self, rules: Collocations, found: list[Candidate], n_best: int
    ) -> list[Candidate]:
        """The corrected candidates among the search's, whose best then comes second."""
        settled, best = self._settled(rules.matches(self.query), found[0])
        leading = [best]
        if best is not found[0] and n_best > 1:
            leading += around(self.search, self.scorer, self.query, settled, n_best)
        if (text := rules.exact_text(self.query)) and text != best.text:
            exact = self._spelled(Word(self.query.reading, text))
            is_allowed = {0, *exact.path["end"].tolist()}.issuperset(self.query.cuts)
            leading = [scored(self.scorer, self.query.edges, exact)] if is_allowed else leading
        if leading[0].text == found[0].text:
            return found
        top = max(leading[0].score, found[0].score + LEAD)
        bonus = top - leading[0].score
        raised = [replace(each, score=min(each.score + bonus, top)) for each in leading]
        distinct: dict[str, Candidate] = {}
        for candidate in sorted([*raised, *found], key=lambda each: -each.score):
            distinct.setdefault(candidate.text, candidate)
        return list(distinct.values())[:n_best]

    def gap(self, match: Match, best: Candidate) -> float:
        """How much less the input scores with these words settled."""
        _, trial = self._with(match, best, {}) or ({}, best)
        return max(self._loss(best, trial), 0)

    def _settled(self, matches: Sequence[Match], best: Candidate) -> tuple[Settled, Candidate]:
        settled: Settled = {}
        for match in matches:
            if found := self._with(match, best, settled):
                more, trial = found
                if trial is best or self._loss(best, trial) < self._weight(match, best, more):
                    settled, best = more, trial
        return settled, best

    def _with(
        self, match: Match, best: Candidate, settled: Settled
    ) -> tuple[Settled, Candidate] | None:
        """The best sentence that has the collocation too. That is `best`, if it has it already."""
        written = {at: _written(best, at, stem) for at, stem in match.stems.items()}
        forms = (
            [own] if (own := written[at]) else self._forms(at, stem)
            for at, stem in match.stems.items()
        )
        trials = []
        for words in product(*forms):
            own_words = dict(zip(written, words, strict=True))
            if more := self._together(settled, own_words):
                trial = best
                if not all(written.values()):
                    trial = around(self.search, self.scorer, self.query, more, 1)[0]
                if _is_linked(trial, match, own_words):
                    trials.append((more, trial))
        return max(trials, key=lambda trial: trial[1].score, default=None)

    def _forms(self, start: int, stem: Stem) -> list[Candidate]:
        """The ways to write the stem here: one for each form and part of speech."""
        rest = self.query.reading[start + len(stem.reading) :]
        endings = [rest[:size] for size in range(min(len(rest), MAX_ENDING * stem.inflects) + 1)]
        entries = {
            entry[:4]: entry
            for ending in endings
            for lexicon in lexicons_of(self.judge)
            for entry in entries_of(lexicon, stem.reading + ending)
            if entry.surface == stem.surface + ending and inflects(entry.right) >= stem.inflects
        }
        if entries or stem.inflects:
            return list(map(from_entry, entries.values()))
        return [self._spelled(Word(stem.reading, stem.surface))]

    def _spelled(self, word: Word) -> Candidate:
        return _spelled(word, self.scorer.tables.grammar.is_used)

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
        before, after = (scored(self.judge, self.query.edges, each) for each in (best, trial))
        return before.score - after.score

    def _weight(self, match: Match, best: Candidate, settled: Settled) -> float:
        cuts = {0, *best.path["end"].tolist()}
        edges = {edge for at in match.stems for edge in (at, at + len(settled[at].reading))}
        is_anchored = _is_literal(self.query, match) or any(
            _written(best, at, stem) for at, stem in match.stems.items()
        )
        if not cuts >= {min(edges), max(edges)}:
            margin = OTHER_CUT_MARGIN
        elif not match.collocation.first:
            margin = LONE_MARGIN
        else:
            margin = HOMOPHONE_MARGIN if is_anchored or match.first is None else OTHER_CUT_MARGIN
        return match.collocation.gap + margin


def _occurrences(query: Query, collocation: Collocation) -> Iterator[Match]:
    first, link, second, _ = collocation
    reading, at = query.reading, -1
    while (at := reading.find(second.reading, at + 1)) >= 0:
        if not first:
            yield Match(collocation, None, at)
            continue
        reach = max(MAX_LINK, len(link)) + MAX_ENDING * first.inflects
        start = reading.rfind(first.reading, max(at - reach - len(first.reading), 0), at)
        if start >= 0:
            yield Match(collocation, start, at)
            continue
        _, found, after = query.context[-reach - len(first.surface) :].rpartition(first.surface)
        if found and len(after) + at <= reach and (after == link or LINK.fullmatch(after)):
            yield Match(collocation, None, at)


def _is_literal(query: Query, match: Match) -> bool:
    """Whether the two words are joined just as they were in the correction."""
    first, link, *_ = match.collocation
    if not first:
        return False
    if match.first is None:
        return (query.context + query.reading[: match.second]).endswith(first.surface + link)
    return query.reading[match.first + len(first.reading) : match.second] == link


def _is_linked(candidate: Candidate, match: Match, words: Settled) -> bool:
    """Whether no content word stands between the two."""
    if not match.collocation.first:
        return True
    start = 0 if match.first is None else match.first + len(words[match.first].reading)
    offsets = dict([(0, 0), *candidate.path[["end", "text_end"]].tolist()])
    between = candidate.text[offsets[start] : offsets[match.second]]
    return match.collocation.link.endswith(between) or bool(LINK.fullmatch(between))


def _written(candidate: Candidate, start: int, stem: Stem) -> Candidate | None:
    """The candidate's words from `start`, if they are the stem or a form of it."""
    ends = [0, *candidate.path["end"].tolist()]
    if start not in ends:
        return None
    last = next(at for at, end in enumerate(ends) if end >= start + len(stem.reading))
    words = part(candidate, slice(ends.index(start), last))
    ending = words.reading[len(stem.reading) :]
    return words if words.text == stem.surface + ending and (stem.inflects or not ending) else None


def _ends_the_input(query: Query) -> bool:
    return bool(query.edges.tail["key"][:1] == sentence_edges().tail["key"])

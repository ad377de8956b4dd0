"""Finds the collocations that an input may hold, by its characters alone.

Any few kana turn up by chance, and trying a match costs searches. So there must be more to go on:
the search has already written one of the two words, or the readings are long.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from operator import add
from typing import NamedTuple

from najimi.conversion.corrections import Collocation, Rule, Stem
from najimi.conversion.left_context import current_sentence
from najimi.conversion.search.decoder import Query, sentence_edges

MAX_LINK = 6  # Kana between the two words, unless the correction had more.
MAX_ENDING = 4  # Kana that a form adds to its stem.
MAX_MATCHES = 16  # Each may cost a few searches of the whole input.
LONG_WORD, LONG_PHRASE = 3, 5  # Kana: of each word, or of both with their link.

KANA = "".join(map(chr, range(ord("ぁ"), ord("ゖ") + 1))) + "、，"
LINK = re.compile(f"[{KANA}]*")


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

    def is_literal(self, query: Query) -> bool:
        """Whether the two words are joined just as they were in the correction."""
        first, link, *_ = self.collocation
        if not first:
            return False
        if self.first is None:
            return (query.context + query.reading[: self.second]).endswith(first.surface + link)
        return query.reading[self.first + len(first.reading) : self.second] == link

    def is_long(self, query: Query) -> bool:
        """Whether its readings are evidence enough by themselves."""
        lengths = [len(stem.reading) for stem in self.stems.values()]
        if self.is_literal(query) and sum(lengths) + len(self.collocation.link) >= LONG_PHRASE:
            return True
        return _are_long(lengths)


class Collocations:
    """A model's rules, indexed. Threads can share it."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._exact: dict[str, list[Rule]] = defaultdict(list)
        for rule in sorted(rules, key=lambda rule: -len(rule.correction.context)):
            self._exact[rule.correction.input[0]].append(rule)
        every = dict.fromkeys(c for rule in reversed(rules) for c in rule.collocations)
        self._age = {collocation: age for age, collocation in enumerate(every)}
        self._by_reading: dict[str, list[Collocation]] = defaultdict(list)
        self._by_surface: dict[str, list[Collocation]] = defaultdict(list)
        self._by_context: dict[str, list[Collocation]] = defaultdict(list)
        self._short_lone_words: list[Collocation] = []
        for collocation in every:
            self._index(collocation)

    def may_change(self, query: Query, best: str) -> bool:
        """False if the search's best text stands, which takes a few lookups to tell."""
        return bool(self._exact) and (
            query.reading in self._exact
            or not all(_is_written(m, query.reading, best) for m in self._matches(query, best))
        )

    def exact_text(self, query: Query) -> str | None:
        """The text of a correction of this very input."""
        for (_, text, context), *_, any_context in self._exact.get(query.reading, ()):
            after_its_own = query.context.endswith(context) and (
                context or not current_sentence(query.context)
            )
            if (any_context or after_its_own) and _ends_the_input(query):
                return text
        return None

    def matches(self, query: Query, best: str) -> list[Match]:
        """Of two that conflict the earlier wins: the longer, the more literal, then the newer."""

        def rank(match: Match) -> tuple[int, bool, int]:
            first, _, second, _ = match.collocation
            length = len(second.reading) + (len(first.reading) if first else 0)
            return -length, not match.is_literal(query), self._age[match.collocation]

        return sorted(self._matches(query, best), key=rank)[:MAX_MATCHES]

    def _index(self, collocation: Collocation) -> None:
        """Under what is rarest: a long reading, or else the written words."""
        first, link, second, _ = collocation
        stems = [first, second] if first else [second]
        longest = max((stem.reading for stem in stems), key=len)
        if len(longest) >= LONG_WORD:
            self._by_reading[longest[:LONG_WORD]].append(collocation)
        elif first:
            if len(literal := first.reading + link + second.reading) >= LONG_PHRASE:
                self._by_reading[literal[:LONG_WORD]].append(collocation)
            for stem in stems:
                if stem.surface != stem.reading:
                    self._by_surface[stem.surface.strip(KANA)[:1]].append(collocation)
        else:
            self._short_lone_words.append(collocation)
        if first:
            self._by_context[first.surface[-1]].append(collocation)

    def _matches(self, query: Query, best: str) -> Iterator[Match]:
        reading, left = query.reading, query.context[-(MAX_LINK + MAX_ENDING + 1) :]
        triples = map(add, map(add, reading, reading[1:]), reading[2:])
        near = [
            *self._short_lone_words,
            *chain.from_iterable(filter(None, map(self._by_reading.get, triples))),
            *chain.from_iterable(filter(None, map(self._by_surface.get, best))),
        ]
        typed = [
            each
            for each in near
            if each.second.reading in reading and _is_plausible(each, reading, best)
        ]
        begun = chain.from_iterable(filter(None, map(self._by_context.get, left)))
        for collocation in dict.fromkeys(chain(typed, begun)):
            found = _occurrences(query, collocation)
            yield from (match for match in found if match.first is None or collocation in typed)


def _are_long(lengths: Sequence[int]) -> bool:
    return min(lengths) > 1 and sum(lengths) >= LONG_WORD * len(lengths)


def _is_plausible(collocation: Collocation, reading: str, best: str) -> bool:
    first, link, second, _ = collocation
    if not first or first.reading not in reading:
        return not first
    has_first, has_second = first.surface in best, second.surface in best
    is_long_first, is_long_second = (len(stem.reading) >= LONG_WORD for stem in (first, second))
    if (has_first and is_long_second) or (has_second and is_long_first):
        return True
    if _are_long([len(first.reading), len(second.reading)]):
        return True
    if (literal := first.reading + link + second.reading) in reading and (
        len(literal) >= LONG_PHRASE
        or first.surface + link + second.reading in best
        or first.reading + link + second.surface in best
    ):
        return True
    # A short word counts only where the search has converted it too, right beyond the kana.
    after = best.split(first.surface)[1:] if has_first else ()
    before = best.split(second.surface)[:-1] if has_second else ()
    links = [
        *(text[: -len(rest)] for text in after if (rest := text.lstrip(KANA))),
        *(text[len(rest) :] for text in before if (rest := text.rstrip(KANA))),
    ]
    return any(first.reading + kana + second.reading in reading for kana in links)


def _is_written(match: Match, reading: str, text: str) -> bool:
    """By the text alone. False only costs a closer look."""
    first, _, second, _ = match.collocation
    if not first or match.first is None:
        return False
    start, end = match.first + len(first.reading), match.second + len(second.reading)
    phrase = first.surface + reading[start : match.second] + second.surface
    if text.count(phrase) < reading.count(reading[match.first : end]):
        return False
    # 行 is no form of 行なう in 行う.
    after = text.partition(phrase)[2][:1]
    return after == reading[end : end + 1] or not (after in KANA or second.inflects)


def _occurrences(query: Query, collocation: Collocation) -> Iterator[Match]:
    first, link, second, _ = collocation
    reading, at = query.reading, -1
    while (at := reading.find(second.reading, at + 1)) >= 0:
        if not first:
            yield Match(collocation, None, at)
            continue
        reach = max(MAX_LINK + MAX_ENDING * first.inflects, len(link))
        start = reading.rfind(first.reading, max(at - reach - len(first.reading), 0), at)
        if start >= 0:
            yield Match(collocation, start, at)
            continue
        _, found, after = query.context[-reach - len(first.surface) :].rpartition(first.surface)
        if found and len(after) + at <= reach and (after == link or LINK.fullmatch(after)):
            yield Match(collocation, None, at)


def _ends_the_input(query: Query) -> bool:
    return bool(query.edges.tail["key"][:1] == sentence_edges().tail["key"])

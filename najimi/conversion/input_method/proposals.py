"""Whole readings that a partial one may become, ranked by the keystrokes that they should save."""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from najimi.conversion.characters import KATAKANA
from najimi.conversion.dictionary.lexicon import ARABIC_NUMERAL
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import frozen, string_keys
from najimi.conversion.input_method.completions import (
    History,
    completion_index,
    highest,
    readings_after,
)
from najimi.conversion.numbers.counters import counted_readings
from najimi.conversion.request import Request
from najimi.conversion.search.beam import Beam
from najimi.conversion.search.costs import ADDED, NUMBER, STEP
from najimi.conversion.search.decoder import Edges, Paths, Query, best_paths, with_costs
from najimi.conversion.search.nbest import PATH
from najimi.conversion.tokens import spell
from najimi.lm.arrayfile import Array
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import UNKNOWN
from najimi.text.kana import has_kana
from najimi.text.sentence import Word

MAX_PARTIAL_WORD = 10  # Characters: how far back the word being typed may have begun.
MAX_FURTHER_WORDS = 4
LIKELY_TO_FOLLOW = math.log(0.08)
FAR_FETCHED = 8.0  # A proposal this far below the best in log probability is not offered.
# A word that these seldom follow is not finished: nobody wants to be offered 食べまし.
ENDINGS = ["</s>", *(spell(Word(ending, ending)) for ending in "。、!?のをがはにと")]
LIKELY_TO_END = 0.04
# Added to a dictionary score, to set it against the trigram's log probabilities.
USER_WORD, ADDED_WORD, DICTIONARY_WORD = 8.0, 0.0, -4.0
UNKNOWN_KANA = -8.0  # A class token stands for all unknown words; any one is far less likely.
ONE_VALUE = -3.0  # Likewise for the class of numbers.
LEAST_TRIGRAM_WEIGHT = 0.05
QUICK_BEAM = Beam(6, 8, 14)


class Proposal(NamedTuple):
    """`history` is None for a word that the trigram cannot continue."""

    log_p: float
    reading: str
    history: History | None

    def worth(self, typed: int) -> float:
        """The log of the keystrokes that it should save."""
        return self.log_p + math.log(len(self.reading) - typed)


def proposed_readings(
    request: Request, lead: Array, beginnings: list[str], typed: int, count: int
) -> Iterator[str]:
    """Readings that have one of the beginnings and more than `typed` characters, best first."""
    proposers = (Proposer(request, trigram, lead, count) for trigram in request.trigrams)
    ranked = [proposer.proposals(beginnings, typed) for proposer in proposers]
    given = set()
    for _, reading, _ in heapq.merge(*ranked, key=lambda proposal: -proposal.worth(typed)):
        if reading not in given:
            given.add(reading)
            yield reading


class Proposer:
    """Proposes one trigram's words, for one request. `lead` is the words before the reading."""

    def __init__(self, request: Request, trigram: Trigram, lead: Array, count: int) -> None:
        self._scorer, self._count = request.ranker.scorer, count
        self._weight = max(request.layers.model.scoring.trigram_weight, LEAST_TRIGRAM_WEIGHT)
        self._edges = Edges(lead, lead[:0])  # No tail: the sentence goes on.
        self._index = completion_index(trigram)
        self._heads: dict[str, Proposal] = {}

    def proposals(self, beginnings: list[str], typed: int) -> Iterator[Proposal]:
        found = [proposal for start in beginnings for proposal in self._last_words(start)]
        found = sorted(found, key=lambda proposal: -proposal.log_p)[: 3 * self._count]
        # Longer phrases are only sought after the likeliest words: few others would rank.
        for proposal in found[: self._count]:
            found += self._continuations(proposal)
        found = [
            p for p in found if len(p.reading) > typed and p.log_p >= found[0].log_p - FAR_FETCHED
        ]
        found.sort(key=lambda proposal: -proposal.worth(typed))
        endings = string_keys(ENDINGS)
        return (p for p in found if self._chance_of(endings, p.history) >= LIKELY_TO_END)

    def _chance_of(self, keys: Array, history: History | None) -> float:
        if history is None:
            return 1
        return float(np.exp(self._log_p(self._index.keys[list(history)], keys, 1)).sum())

    def _last_words(self, typed: str) -> Iterator[Proposal]:
        """Each word that the end of the reading may be the beginning of."""
        if not typed:
            yield from self._followers(self._head(""), -math.inf)
        scorer = self._scorer
        for start in range(max(0, len(typed) - MAX_PARTIAL_WORD), len(typed)):
            head, partial = typed[:start], typed[start:]
            if not has_kana(partial[0]):
                continue
            ids = self._index.beginning_with(partial)
            yield from self._trigram_words(head, ids)
            if scorer.tables.numbers.is_used:
                yield from map(self._head, counted_readings(head, partial))
            own = [(scorer.user_words, USER_WORD), (scorer.team_words, USER_WORD)]
            lexicons = own if len(partial) > 1 or not head else []
            if not head and len(ids) < self._count:
                lexicons += [(scorer.tables.added, ADDED_WORD), (scorer.layer.words, ADDED_WORD)]
                lexicons += [(scorer.tables.dictionary, DICTIONARY_WORD)]
            for lexicon, bonus in lexicons:
                for reading, score in readings_after(scorer.tables, lexicon, partial):
                    yield Proposal(self._head(head).log_p + score + bonus, head + reading, None)

    def _trigram_words(self, head: str, ids: Array) -> Iterator[Proposal]:
        if not len(ids):
            return
        before, _, history = self._head(head)
        assert history is not None
        keys = self._index.keys
        log_p = before + self._log_p(keys[list(history)], keys[ids], 1)
        likeliest = highest(log_p, 2 * self._count)
        for token, total in zip(ids[likeliest].tolist(), log_p[likeliest].tolist(), strict=True):
            yield Proposal(total, head + self._index.reading(token), (history[1], token))

    def _head(self, reading: str) -> Proposal:
        """The words before the one being typed."""
        if reading not in self._heads:
            log_p, keys = 0.0, self._edges.lead["key"]
            if reading:
                query = Query(reading, self._edges, beam=QUICK_BEAM)
                path = best_paths(self._scorer, query, 1).path(0)
                unknown = np.count_nonzero((path["source"] == ADDED) & (path["word"] <= KATAKANA))
                log_p = self._log_p(keys, path["key"], len(path)).item() + UNKNOWN_KANA * unknown
                is_number = (path["source"] == NUMBER) & (path["left"] == ARABIC_NUMERAL)
                log_p += ONE_VALUE * np.count_nonzero(is_number)
                keys = np.append(keys, path["key"])
            first, second = [UNKNOWN, *self._index.ids_of(keys[-2:]).tolist()][-2:]
            self._heads[reading] = Proposal(log_p, reading, (first, second))
        return self._heads[reading]

    def _log_p(self, lead: Array, keys: Array, length: int) -> Array:
        """For each run of `length` keys: the trigram's log probability, plus the learned weights.

        Steps without classes have no dictionary cost, so the search tables give just that.
        """
        steps, found = np.zeros(len(lead) + len(keys), STEP), np.zeros(len(keys) // length, PATH)
        steps["key"] = np.concatenate([lead, keys])
        found["end"] = np.arange(length, len(keys) + 1, length)
        edges = Edges(frozen(steps[: len(lead)]), self._edges.tail)
        found = with_costs(self._scorer, edges, Paths(found, steps[len(lead) :], "")).found
        costs: Array = (found["total"] - found["weighted"]) / self._weight + found["weighted"]
        return costs / -COST_PER_NAT

    def _continuations(self, last: Proposal) -> Iterator[Proposal]:
        for _ in range(MAX_FURTHER_WORDS):
            if not (likely := self._followers(last, LIKELY_TO_FOLLOW)):
                return
            yield from likely
            last = max(likely, key=lambda proposal: proposal.log_p)

    def _followers(self, last: Proposal, least: float) -> list[Proposal]:
        total, reading, history = last
        if history is None:
            return []
        return [
            Proposal(total + log_p, reading + self._index.reading(token), (history[1], token))
            for token, log_p in self._index.followers(history)
            if log_p >= least
        ]

"""What a user has written, by reading: for exact recall, and for completing a partial reading."""

import re
from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from najimi.adaptation.online.update import PUNCTUATION, Update
from najimi.conversion.numbers.folding import fold_tokens
from najimi.conversion.search.decoder import Query, sentence_edges
from najimi.conversion.tables.hashing import string_keys
from najimi.conversion.tokens import word_of
from najimi.text.sentence import Word

STANDS_ALONE = 10  # Kana. A reading this long is recalled after any context.
MIN_PHRASE, MAX_PHRASE = 3, 60  # Kana. Shorter saves no typing; longer is never typed again.
HALF_LIFE = 500  # Choices, after which a use counts half as much towards a completion.
SAME_CONTEXT = 4.0  # How much more it counts after the word that it followed last time.

_ANY_CONTEXT = b""
_CLAUSE_END = re.compile(f"[{PUNCTUATION}]+")


class Recall:
    """The latest choice for each reading in each context. A context is its last two words."""

    def __init__(self) -> None:
        self._texts: dict[str, dict[bytes, str]] = {}

    def __len__(self) -> int:
        return len(self._texts)

    def learn(self, update: Update) -> None:
        by_context = self._texts.setdefault(update.reading, {})
        # A choice made after digits on a version without number classes holds on one with them.
        for lead in (update.lead, fold_tokens(update.lead)[-2:]):
            by_context[_context_key(*lead)] = update.text
        if len(update.reading) >= STANDS_ALONE:
            by_context[_ANY_CONTEXT] = update.text

    def knows(self, reading: str) -> bool:
        return reading in self._texts

    def text_for(self, query: Query) -> str | None:
        by_context = self._texts.get(query.reading)
        if by_context is None:
            return None
        lead, tail, *_ = query.edges
        ends_here = tail["key"][0] == sentence_edges().tail["key"][0]
        exact = by_context.get(lead["key"].tobytes()) if ends_here else None
        return exact or by_context.get(_ANY_CONTEXT)


class Use(NamedTuple):
    """How much a phrase had been used as of choice number `time`, and the token it came after."""

    amount: float
    time: int
    after: str

    def at(self, time: int) -> float:
        return float(self.amount * 0.5 ** ((time - self.time) / HALF_LIFE))


class Phrases:
    """Whole choices, their clauses and their words, ranked by how often and how lately used."""

    def __init__(self) -> None:
        self._uses: dict[Word, Use] = {}
        self._by_initial: dict[str, list[Word]] = {}
        self._time = 0

    def __len__(self) -> int:
        return len(self._uses)

    def learn(self, update: Update) -> None:
        self._time += 1
        for phrase, after in dict(_phrases(update)).items():
            if MIN_PHRASE <= len(phrase.reading) <= MAX_PHRASE:
                if (use := self._uses.get(phrase)) is None:
                    insort(self._by_initial.setdefault(phrase.reading[0], []), phrase)
                amount = 1 + (use.at(self._time) if use else 0)
                self._uses[phrase] = Use(amount, self._time, after)

    def starting_with(self, prefix: str, after: str) -> dict[Word, float]:
        uses = ((p, self._uses[p]) for p in beginning(self._by_initial.get(prefix[0], []), prefix))
        return {
            phrase: use.at(self._time) * (SAME_CONTEXT if use.after == after else 1)
            for phrase, use in uses
        }


def beginning(words: Sequence[Word], prefix: str) -> Sequence[Word]:
    """Those of the sorted words whose reading starts with the prefix."""
    first, last = (bisect_left(words, Word(key, "")) for key in (prefix, prefix + "\U0010ffff"))
    return words[first:last]


def _phrases(update: Update) -> Iterator[tuple[Word, str]]:
    """Each with the token before it, where that is known."""
    for before, token in zip([update.lead[-1], *update.tokens], update.tokens, strict=False):
        if (word := word_of(token)).surface != word.reading:
            yield word, before
    readings, texts = _CLAUSE_END.split(update.reading), _CLAUSE_END.split(update.text)
    if len(readings) == len(texts):
        for at, clause in enumerate(map(Word, readings, texts)):
            if clause.surface:
                yield clause, "" if at else update.lead[-1]
    yield Word(update.reading, update.text), update.lead[-1]


@lru_cache(maxsize=256)
def _context_key(*lead: str) -> bytes:
    return string_keys(lead).tobytes()

"""What a user has written, by reading: for exact recall, and for completing a partial reading."""

import re
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Sequence
from itertools import count, islice
from typing import NamedTuple, TypeVar

import numpy as np

from najimi.adaptation.online.batch import Batch, Lead, insides
from najimi.adaptation.online.update import PUNCTUATION
from najimi.conversion.hashing import string_keys
from najimi.conversion.numbers.folding import fold_tokens
from najimi.conversion.search.decoder import Query, sentence_edges
from najimi.conversion.tokens import word_of
from najimi.jit import kernel
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Word

STANDS_ALONE = 10  # Kana. A reading this long is recalled after any context.
MIN_PHRASE, MAX_PHRASE = 3, 60  # Kana. Shorter saves no typing; longer is never typed again.
HALF_LIFE = 500  # Choices, after which a use counts half as much towards a completion.
SAME_CONTEXT = 4.0  # How much more it counts after the word that it followed last time.

Phrase = tuple[str, str]  # As a `Word`, but quicker to make.
Sorted = TypeVar("Sorted", bound=Phrase)

# How much a phrase had been used as of choice number `time`, and the key of the token before it.
_USE = np.dtype([("amount", "f8"), ("time", "i8"), ("after", "u8")])
_EVENT = np.dtype([("phrase", "i8"), ("time", "i8"), ("after", "u8")])
_NO_PHRASE = -1
_ANY_CONTEXT = b""
_CLAUSE_END = re.compile(f"[{PUNCTUATION}]+")


class Recalled(NamedTuple):
    text: str
    is_picked: bool  # Or else merely accepted.
    time: int  # The number of the choice.


class Recall:
    """The latest choice for each reading in each context. A context is its last two words."""

    def __init__(self) -> None:
        self._texts: dict[str, dict[bytes, Recalled]] = {}
        self._time = 0

    def __len__(self) -> int:
        return len(self._texts)

    def learn(self, batch: Batch, picked: Container[int]) -> None:
        """A pick stays one when it is offered again and accepted."""
        contexts = _context_keys({lead for *_, lead in batch.written})
        unclassed = batch.choices["is_unclassed"].tolist()
        for number, (reading, text, lead) in enumerate(batch.written):
            by_context = self._texts.setdefault(reading, {})
            keys = (
                contexts[lead] | {_ANY_CONTEXT} if len(reading) >= STANDS_ALONE else contexts[lead]
            )
            recalled = Recalled(text, number in picked, self._time + number)
            for key in keys:
                last = by_context.get(key)
                if last and not recalled.is_picked:
                    is_picked = last.is_picked if last.text == text else unclassed[number]
                    by_context[key] = recalled._replace(is_picked=is_picked)
                else:
                    by_context[key] = recalled
        self._time += len(batch.written)

    def knows(self, reading: str) -> bool:
        return reading in self._texts

    def text_for(self, query: Query) -> Recalled | None:
        by_context = self._texts.get(query.reading)
        if by_context is None:
            return None
        lead, tail, *_ = query.edges
        ends_here = tail["key"][0] == sentence_edges().tail["key"][0]
        exact = by_context.get(lead["key"].tobytes()) if ends_here else None
        return exact or by_context.get(_ANY_CONTEXT)


class Phrases:
    """Whole choices, their clauses and their words, ranked by how often and how lately used."""

    def __init__(self) -> None:
        self._numbers: dict[Phrase, int] = defaultdict(count().__next__)
        self._uses = np.zeros(0, _USE)
        self._by_initial: dict[str, list[Phrase]] = {}
        self._indexed = self._time = 0

    def __len__(self) -> int:
        return len(self._numbers)

    def learn(self, batch: Batch) -> None:
        events = np.concatenate([self._words(batch), self._clauses(batch)])
        events = events[events["phrase"] != _NO_PHRASE]
        events["time"] += self._time + 1
        self._time += len(batch.written)
        if len(self._numbers) > len(self._uses):
            self._uses = np.concatenate([self._uses, np.zeros(len(self._numbers), _USE)])
        _use(self._uses, events[np.argsort(events["time"], kind="stable")])

    def starting_with(self, prefix: str, after: str) -> dict[Word, float]:
        self._index()
        found = beginning(self._by_initial.get(prefix[0], []), prefix)
        uses = self._uses[[self._numbers[phrase] for phrase in found]]
        worth = uses["amount"] * 0.5 ** ((self._time - uses["time"]) / HALF_LIFE)
        worth[uses["after"] == string_keys([after])[0]] *= SAME_CONTEXT
        return dict(zip(map(Word._make, found), worth.tolist(), strict=True))

    def _index(self) -> None:
        """Put off until a completion is asked for, which for many users it never is."""
        for phrase in sorted(islice(reversed(self._numbers), len(self) - self._indexed)):
            insort(self._by_initial.setdefault(phrase[0][0], []), phrase)
        self._indexed = len(self)

    def _words(self, batch: Batch) -> Array:
        """An event for each word of each choice, unless it is written as it is read."""
        starts, ends = batch.choices["start"], batch.choices["end"]
        at = insides(starts, ends)
        chosen = np.flatnonzero(np.bincount(batch.places[at]))
        words = (word_of(batch.tokens[token]) for token in chosen.tolist())
        numbers = np.zeros(len(batch.tokens), np.int64)
        numbers[chosen] = self._numbered(w if w.reading != w.surface else ("", "") for w in words)
        events = np.zeros(len(at), _EVENT)
        events["phrase"] = numbers[batch.places[at]]
        events["after"] = batch.keys[batch.places[at - 1]]
        events["time"] = np.repeat(np.arange(len(starts)), ends - starts - 2)
        return events

    def _clauses(self, batch: Batch) -> Array:
        """An event for each clause, and then for the whole choice."""
        phrases: list[Phrase] = []
        bounds = [0]
        for reading, text, _ in batch.written:
            readings, texts = _CLAUSE_END.split(reading), _CLAUSE_END.split(text)
            if len(readings) == len(texts):
                phrases += zip(readings, texts, strict=True)
            phrases.append((reading, text))
            bounds.append(len(phrases))
        events, edges = np.zeros(len(phrases), _EVENT), np.array(bounds)
        events["phrase"] = self._numbered(phrases)
        events["time"] = np.repeat(np.arange(len(batch.written)), np.diff(edges))
        # Only the first clause and the whole have a known token before them.
        leads = batch.keys[batch.places[batch.choices["start"]]]
        events["after"][edges[:-1]] = events["after"][edges[1:] - 1] = leads
        return events

    def _numbered(self, phrases: Iterable[Phrase]) -> list[int]:
        numbers = self._numbers
        return [
            numbers[each] if MIN_PHRASE <= len(each[0]) <= MAX_PHRASE and each[1] else _NO_PHRASE
            for each in phrases
        ]


def beginning(words: Sequence[Sorted], prefix: str) -> Sequence[Sorted]:
    """Those of the sorted words whose reading starts with the prefix."""
    first, last = (bisect_left(words, Word(key, "")) for key in (prefix, prefix + "\U0010ffff"))
    return words[first:last]


@kernel
def _use(uses: Array, events: Array) -> None:
    """A choice counts once for a phrase, in the last context that it has it in."""
    for event in events:
        use = uses[event.phrase]
        if use.time != event.time:
            use.amount = 1 + use.amount * 0.5 ** ((event.time - use.time) / HALF_LIFE)
        use.time, use.after = event.time, event.after


def _context_keys(leads: Collection[Lead]) -> dict[Lead, set[bytes]]:
    """A choice made after digits on a version without number classes holds on one with them."""
    forms = {lead: {lead, tuple(fold_tokens(lead)[-2:])} for lead in leads}
    tokens = list({token for both in forms.values() for form in both for token in form})
    keys = dict(zip(tokens, string_keys(tokens).view("V8").tolist(), strict=True))
    return {lead: {b"".join(map(keys.__getitem__, f)) for f in forms[lead]} for lead in leads}

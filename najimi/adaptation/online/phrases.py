"""What a user has written, by reading: for exact recall, and for completing a partial reading."""

import re
from bisect import bisect_left
from collections.abc import Collection, Sequence

import numpy as np

from najimi.adaptation.online.batch import Batch
from najimi.adaptation.online.update import PUNCTUATION, Update
from najimi.conversion.numbers.folding import fold_tokens
from najimi.conversion.search.decoder import Query, sentence_edges
from najimi.conversion.tables.hashing import string_keys
from najimi.conversion.tokens import word_of
from najimi.jit import kernel
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Word

STANDS_ALONE = 10  # Kana. A reading this long is recalled after any context.
MIN_PHRASE, MAX_PHRASE = 3, 60  # Kana. Shorter saves no typing; longer is never typed again.
HALF_LIFE = 500  # Choices, after which a use counts half as much towards a completion.
SAME_CONTEXT = 4.0  # How much more it counts after the word that it followed last time.

Lead = tuple[str, ...]

# How much a phrase had been used as of choice number `time`, and the key of the token before it.
_USE = np.dtype([("amount", "f8"), ("time", "i8"), ("after", "u8")])
_EVENT = np.dtype([("phrase", "i8"), ("time", "i8"), ("after", "u8")])
_NO_PHRASE = -1
_ANY_CONTEXT = b""
_CLAUSE_END = re.compile(f"[{PUNCTUATION}]+")


class Recall:
    """The latest choice for each reading in each context. A context is its last two words."""

    def __init__(self) -> None:
        self._texts: dict[str, dict[bytes, str]] = {}

    def __len__(self) -> int:
        return len(self._texts)

    def learn(self, updates: Sequence[Update]) -> None:
        contexts = _context_keys({tuple(update.lead) for update in updates})
        for update in updates:
            by_context = self._texts.setdefault(update.reading, {})
            for context in contexts[tuple(update.lead)]:
                by_context[context] = update.text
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


class Phrases:
    """Whole choices, their clauses and their words, ranked by how often and how lately used."""

    def __init__(self) -> None:
        self._numbers: dict[Word, int] = {}
        self._uses = np.zeros(0, _USE)
        self._by_initial: dict[str, list[Word]] = {}
        self._unsorted: set[str] = set()
        self._time = 0

    def __len__(self) -> int:
        return len(self._numbers)

    def learn(self, batch: Batch) -> None:
        events = np.concatenate([self._words(batch), self._clauses(batch)])
        events = events[events["phrase"] != _NO_PHRASE]
        events["time"] += self._time + 1
        self._time += len(batch.updates)
        if len(self._numbers) > len(self._uses):
            self._uses = np.concatenate([self._uses, np.zeros(len(self._numbers), _USE)])
        _use(self._uses, events[np.argsort(events["time"], kind="stable")])

    def starting_with(self, prefix: str, after: str) -> dict[Word, float]:
        phrases = self._by_initial.get(prefix[0], [])
        if prefix[0] in self._unsorted:
            self._unsorted.remove(prefix[0])
            phrases.sort()
        found = beginning(phrases, prefix)
        uses = self._uses[[self._numbers[phrase] for phrase in found]]
        worth = uses["amount"] * 0.5 ** ((self._time - uses["time"]) / HALF_LIFE)
        worth[uses["after"] == string_keys([after])[0]] *= SAME_CONTEXT
        return dict(zip(found, worth.tolist(), strict=True))

    def _words(self, batch: Batch) -> Array:
        """An event for each word of each choice."""
        firsts, sizes = (
            batch.choices["start"] + 1,
            batch.choices["end"] - batch.choices["start"] - 2,
        )
        at = np.arange(sizes.sum()) + np.repeat(firsts - (sizes.cumsum() - sizes), sizes)
        numbers = np.full(len(batch.tokens), _NO_PHRASE)
        for token in np.flatnonzero(np.bincount(batch.places[at])).tolist():
            if (word := word_of(batch.tokens[token])).surface != word.reading:
                numbers[token] = self._number(word)
        events = np.zeros(len(at), _EVENT)
        events["phrase"], events["after"] = (
            numbers[batch.places[at]],
            batch.keys[batch.places[at - 1]],
        )
        events["time"] = np.repeat(np.arange(len(sizes)), sizes)
        return events

    def _clauses(self, batch: Batch) -> Array:
        """An event for each clause and each whole choice. Only what comes first has a context."""
        leads = batch.keys[batch.places[batch.choices["start"]]].tolist()
        events = []
        for time, (update, lead) in enumerate(zip(batch.updates, leads, strict=True)):
            readings, texts = _CLAUSE_END.split(update.reading), _CLAUSE_END.split(update.text)
            if len(readings) == len(texts):
                for at, (reading, text) in enumerate(zip(readings, texts, strict=True)):
                    if text:
                        events.append((self._number(Word(reading, text)), time, 0 if at else lead))
            events.append((self._number(Word(update.reading, update.text)), time, lead))
        return np.array(events, _EVENT)

    def _number(self, phrase: Word) -> int:
        if not MIN_PHRASE <= len(phrase.reading) <= MAX_PHRASE:
            return _NO_PHRASE
        count = len(self._numbers)
        if (number := self._numbers.setdefault(phrase, count)) == count:
            self._by_initial.setdefault(phrase.reading[0], []).append(phrase)
            self._unsorted.add(phrase.reading[0])
        return number


def beginning(words: Sequence[Word], prefix: str) -> Sequence[Word]:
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

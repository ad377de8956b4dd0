"""A version as one user sees it."""

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from najimi.adaptation.online.dictionary_words import has_any, words_within
from najimi.adaptation.online.phrases import Phrases, Recall, Recalled, beginning
from najimi.adaptation.online.picks import Picks
from najimi.adaptation.online.pins import Pins, with_pins
from najimi.adaptation.online.respelling import with_picks
from najimi.adaptation.online.suppression import Ban, Suppression, offences
from najimi.adaptation.online.update import lead_of
from najimi.adaptation.online.user_dictionary import Shortcuts
from najimi.conversion.candidate import Candidate
from najimi.conversion.context import MAX_CONTEXT
from najimi.conversion.converter import MAX_N_BEST, Converter, Mode
from najimi.conversion.dictionary.lexicon import Entry
from najimi.conversion.differences import scored, spelled
from najimi.conversion.input_method.paths import as_one_word
from najimi.conversion.search.costs import Scorer
from najimi.conversion.search.decoder import Query
from najimi.conversion.search.pruning import BANNED
from najimi.conversion.tables.hashing import EMPTY, build_table, frozen
from najimi.lm.arrayfile import Array
from najimi.text.kana import normalise_reading, to_katakana, to_narrow
from najimi.text.sentence import DictionaryEntry, Word

RECALL_LEAD = 0.01  # How far above the search's best a candidate that is put first is scored.
UNUSED_WORD = 0.5  # As a completion, a dictionary word counts as this much of one use.
MAX_SEARCHES = 8  # For a conversion without suppressed words.


class Memory(NamedTuple):
    """What a profile knows beyond its scorer. Hold `lock` to walk the phrases or the words."""

    recall: Recall
    phrases: Phrases
    words: Sequence[Sequence[Word]]
    suppression: Suppression
    lock: AbstractContextManager[object]
    shortcuts: Sequence[Shortcuts] = ()
    learned_words: Collection[Entry] = ()
    picks: Picks = Picks()
    pins: Sequence[Pins] = ()
    deleted_words: Collection[Word] = ()


class PersonalConverter(Converter):
    """Searches with the user's weights and words. Stronger evidence then takes the first place.

    From the weakest: what the user accepted, the team's pins, the user's picks, their suppression.
    """

    def __init__(self, shared: Converter, scorer: Scorer, memory: Memory) -> None:
        vars(self).update(vars(shared))
        self.scorer, self._base, self._memory = scorer, shared.base, memory
        self._input: str | None = None
        self._no_weights = shared.scorer.user_weights

    def for_input(self, query: Query) -> Self:
        """The view also remembers the whole input, which its parts are then told from."""
        view = super().for_input(query)
        if view._input is None and any(self._memory.shortcuts):
            view = view.with_scorer(view.scorer)
            view._input = query.reading
        return view

    def texts_for(self, query: Query, n_best: int = 1, mode: Mode = "lattice") -> list[str]:
        memory, reading = self._memory, query.reading
        is_marked = memory.picks.within(reading) or self._pins_within(reading)
        if not (is_marked or self.knows(reading) or memory.suppression.bans(reading)):
            return super().texts_for(query, n_best, mode)
        return [found.text for found in self.candidates(query, n_best, mode)]

    def candidates(self, query: Query, n_best: int, mode: Mode = "lattice") -> list[Candidate]:
        if query.fast:
            return self.first_pass().candidates(query._replace(fast=False), n_best, mode)
        found = super().candidates(query, n_best, mode)
        bans = self._memory.suppression.bans(query.reading)
        if bans and not all(_obeys(bans, candidate) for candidate in found):
            found = self._obeying(bans, query, mode)[:n_best]
        if found and (pinned := self._pinned(query, found[0], mode)):
            found = _headed_by(pinned, found, query, bans)
        before_picks = found[0].text if found else ""
        if found and (picked := self._picked(query, found[0])):
            found = _headed_by(picked, found, query, bans)
        if shortcuts := self._shortcuts(query.reading):
            found = self._with_shortcuts(query, shortcuts, found)
        recalled = self._recalled(query, before_picks)
        if recalled and not (found and found[0].text == recalled.text):
            again = self._spelled(query, recalled.text)
            if not recalled.is_picked:
                again = self._picked(query, again, after=recalled.time) or again
            found = _headed_by(again, found, query, bans)
        return found[:n_best]

    def completions(self, prefix: str, context: str = "", limit: int = 10) -> list[Word]:
        """Past phrases and dictionary words whose reading starts with the prefix, best first."""
        if not (prefix := normalise_reading(prefix)):
            return []
        memory, after = self._memory, lead_of(context, self.folds_numbers)[-1]
        with memory.lock:
            worth = memory.phrases.starting_with(prefix, after)
            for word in {word for words in memory.words for word in beginning(words, prefix)}:
                worth[word] = worth.get(word, 0) + UNUSED_WORD
        best: dict[str, Word] = {}
        for word in sorted(worth, key=lambda word: (-worth[word], -len(word.reading), word)):
            if len(best) == limit:
                break
            if self.allows(*word) and not has_any(memory.deleted_words, *word):
                best.setdefault(word.surface, word)
        return list(best.values())

    def allows(self, reading: str, text: str) -> bool:
        """False if the text has a suppressed word: for candidates made outside the search."""
        bans = self._memory.suppression.bans(reading)
        return not bans or _obeys(bans, spelled(Word(reading, text), folded=False))

    def knows(self, reading: str) -> bool:
        """Whether the user has confirmed this very reading, or has an abbreviation for it."""
        return self._memory.recall.knows(reading) or bool(self._shortcuts(reading))

    def learned_words(self, text: str) -> list[Word]:
        """The words of the text that feedback has added to the dictionary."""
        with self._memory.lock:
            return sorted(row.word for row in self._memory.learned_words if row.surface in text)

    def dictionary_words(self, reading: str, text: str) -> set[Word]:
        """The words of the text that the user's or the team's dictionary has."""
        memory, whole = self._memory, Word(reading, text)
        found = words_within(self.scorer.user_words, reading, text)
        with memory.lock:
            listed = {whole for words in memory.words if whole in beginning(words, reading)}
        return (found.difference(self.learned_words(text)) if found else found) | listed

    def _pins_within(self, reading: str) -> list[tuple[int, int, set[str]]]:
        return [found for pins in self._memory.pins for found in pins.within(reading)]

    def _pinned(self, query: Query, best: Candidate, mode: Mode) -> Candidate | None:
        pins = self._pins_within(query.reading)
        if not (lost := [pin for pin in pins if not all(text in best.text for text in pin[2])]):
            return None
        view = self.with_scorer(self.scorer._replace(user_weights=self._no_weights))
        found = with_pins(best, Converter.candidates(view, query, 1, mode)[0], lost)
        return None if found is best else scored(self.for_input(query).scorer, query.edges, found)

    def _picked(self, query: Query, best: Candidate, after: int = -1) -> Candidate | None:
        """`best` with the picks that were made after that choice; None if they change nothing."""
        memory = self._memory
        if not (picks := [p for p in memory.picks.within(query.reading) if p[2].time > after]):
            return None
        usable = (
            (start, end, pick)
            for start, end, pick in picks
            if self.allows(*pick.word) and not has_any(memory.deleted_words, *pick.word)
        )
        view = self.for_input(query)
        view = view.with_scorer(view.scorer)
        view._memory = memory._replace(picks=Picks())
        found = with_picks(view, query, best, usable)
        return None if found is best else found

    def _recalled(self, query: Query, best: str) -> Recalled | None:
        """The last choice for this very input, unless it was only accepted and a pin differs."""
        memory, left = self._memory, query.context[-MAX_CONTEXT:]
        if not (recalled := memory.recall.text_for(query)):
            return None
        text = recalled.text
        if has_any(memory.deleted_words, query.reading, text):
            return None
        if recalled.is_picked or text == best:
            return recalled
        pinned = (each for *_, texts in self._pins_within(query.reading) for each in texts)
        is_overruled = any(each in best and each not in text for each in pinned) or any(
            pins.prefer(left + best, left + text) for pins in memory.pins
        )
        return None if is_overruled else recalled

    def _shortcuts(self, reading: str) -> list[DictionaryEntry]:
        tables = filter(None, self._memory.shortcuts)
        return [entry for table in tables for entry in table.get(to_narrow(reading), ())]

    def _with_shortcuts(
        self, query: Query, entries: list[DictionaryEntry], found: list[Candidate]
    ) -> list[Candidate]:
        """A preferred one is first for the whole input. Otherwise they follow the best."""
        reading = query.reading
        if any(0 < cut < len(reading) for cut in query.cuts):
            return found
        entries = [entry for entry in entries if self.allows(reading, entry.surface)]
        is_whole = self._input in (None, reading)
        leading = [e.surface for e in entries if is_whole and e.priority == "preferred"]
        texts = dict.fromkeys(
            [*leading, *(c.text for c in found[:1]), *(e.surface for e in entries)]
        )
        # No model scores a shortcut, so it takes the scores of the search's best.
        scores = (found[0].score, found[0].base_score) if found else (0, 0)
        best = {candidate.text: candidate for candidate in found[:1]}
        ahead = [best.get(text) or as_one_word(Word(reading, text), *scores) for text in texts]
        return [*ahead, *(candidate for candidate in found if candidate.text not in texts)]

    def _obeying(self, bans: Sequence[Ban], query: Query, mode: Mode) -> list[Candidate]:
        """Search again without the offending words, until the best candidate has none."""
        view, found = self.with_scorer(self.scorer), []
        for _ in range(MAX_SEARCHES):
            found = Converter.candidates(view, query, MAX_N_BEST, mode)
            keys = _offending_keys(bans, found[0])
            if not keys or mode == "rescore":
                break
            weights = _banning(view.scorer.user_weights, keys)
            view.scorer = view.scorer._replace(user_weights=weights)
        if allowed := [candidate for candidate in found if _obeys(bans, candidate)]:
            return allowed
        plain = (self._spelled(query, text) for text in (query.reading, to_katakana(query.reading)))
        return [candidate for candidate in plain if _obeys(bans, candidate)][:1]

    def _spelled(self, query: Query, text: str) -> Candidate:
        """A candidate for a text that the search did not give."""
        return scored(
            self.scorer, query.edges, spelled(Word(query.reading, text), self.folds_numbers)
        )


def _headed_by(
    first: Candidate, found: list[Candidate], query: Query, bans: Sequence[Ban]
) -> list[Candidate]:
    """Unless it has a suppressed word, or crosses a boundary."""
    if not _obeys(bans, first) or not {0, *first.path["end"].tolist()}.issuperset(query.cuts):
        return found
    if found:
        first = replace(first, score=max(first.score, found[0].score + RECALL_LEAD))
    return [first, *(other for other in found if other.text != first.text)]


def _obeys(bans: Sequence[Ban], candidate: Candidate) -> bool:
    return not bans or not any(offences(bans, candidate.words))


def _offending_keys(bans: Sequence[Ban], candidate: Candidate) -> set[int]:
    """The longest converted word of each offence. Plain kana stays, so a path always remains."""
    words, keys = candidate.words, candidate.path["key"].tolist()
    runs = (
        [at for at in run if words[at].surface != words[at].reading]
        for run in offences(bans, words)
    )
    return {keys[max(run, key=lambda at: len(words[at].reading))] for run in runs if run}


def _banning(weights: Array, keys: set[int]) -> Array:
    """A copy of a weight table in which these words are out of the lattice."""
    banned = np.zeros(len(keys), weights.dtype)
    banned["key"], banned["cost"] = np.fromiter(keys, np.uint64), BANNED
    kept = weights[(weights["key"] != EMPTY) & ~np.isin(weights["key"], banned["key"])]
    rows = np.concatenate([kept, banned])
    fields = {name: rows[name] for name in ("before", "cost", "min_pair_cost")}
    return frozen(build_table(weights.dtype, rows["key"], 0, **fields))

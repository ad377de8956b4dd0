"""What one user has taught, beyond the weights and words that the search holds."""

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import NamedTuple

from najimi.adaptation.online.dictionary_words import has_any, words_within
from najimi.adaptation.online.phrases import Phrases, Recall, Recalled, beginning
from najimi.adaptation.online.picks import Picks
from najimi.adaptation.online.pins import Pins, with_pins
from najimi.adaptation.online.respelling import with_picks
from najimi.adaptation.online.suppression import Suppression, offences, searched_without
from najimi.adaptation.online.update import lead_of
from najimi.adaptation.online.user_dictionary import Shortcuts
from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import Entry, Lexicon
from najimi.conversion.dictionary.system import MISSPELLING
from najimi.conversion.differences import scored, spelled
from najimi.conversion.left_context import MAX_CONTEXT
from najimi.conversion.offers import Offer
from najimi.conversion.paths import as_one_word
from najimi.conversion.request import Request
from najimi.conversion.search.decoder import Query
from najimi.text.kana import normalise_reading, to_narrow
from najimi.text.sentence import DictionaryEntry, Word

RECALL_LEAD = 0.01  # How far above the search's best a candidate that is put first is scored.
UNUSED_WORD = 0.5  # As a completion, a dictionary word counts as this much of one use.

PersonalConverter = Converter  # Its name in release 0.2.0.


class Memory(NamedTuple):
    """A profile as its converter's `User`. Hold `lock` to walk the phrases or the words.

    The evidence for the first place, from the weakest: the version, what the user accepted, the
    team's pins, the user's picks, and their suppression.
    """

    recall: Recall
    phrases: Phrases
    picks: Picks
    pins: Sequence[Pins]
    suppression: Suppression
    lexicons: Sequence[Lexicon]
    words: Sequence[Sequence[Word]]
    shortcuts: Sequence[Shortcuts]
    learned: Collection[Entry]
    deleted_words: Collection[Word]
    folds_numbers: bool
    lock: AbstractContextManager[object]

    def may_change(self, reading: str) -> bool:
        return bool(
            self.knows(reading)
            or self.picks.may_be_within(reading)
            or self._pins_within(reading)
            or self.suppression.bans(reading)
        )

    def offers(self, request: Request, query: Query, n_best: int) -> tuple[list[Offer], ...]:
        found = searched_without(self.suppression.bans(query.reading), request, query, n_best)
        leading = found[:1]

        def lead_with(first: Candidate | None) -> None:
            if first and first.fits(query.cuts) and not self.suppressed(Offer.of(first)):
                score = max(first.score, leading[0].score + RECALL_LEAD) if leading else first.score
                leading.insert(0, replace(first, score=score))

        lead_with(self._pinned(request, query, leading[0]) if leading else None)
        before_picks = leading[0].text if leading else ""
        lead_with(self._picked(request, query, leading[0]) if leading else None)
        shortcuts = [] if _is_divided(query) else self._shortcuts(query.reading)
        for entry in reversed(shortcuts if query.reading == request.query.reading else ()):
            if entry.priority == "preferred":  # No model scores it, so it takes the best's scores.
                scores = (found[0].score, found[0].base_score) if found else ()
                lead_with(as_one_word(Word(query.reading, entry.surface), *scores))
        recalled = self._recalled(query, before_picks)
        if recalled and not (leading and leading[0].text == recalled.text):
            again = spelled(Word(query.reading, recalled.text), self.folds_numbers)
            again = scored(request.ranker, query, again)
            if not recalled.is_picked:
                again = self._picked(request, query, again, after=recalled.time) or again
            lead_with(again)
        placed = [Offer(entry.surface, query.reading, len(leading)) for entry in shortcuts]
        return list(map(Offer.of, [*leading, *found])), placed

    def suppressed(self, offer: Offer) -> set[str]:
        if not (bans := self.suppression.bans(offer.reading)):
            return set()
        words = (offer.candidate or spelled(Word(offer.reading, offer.text), folded=False)).words
        return {ban.surface for ban in bans if any(offences([ban], words))}

    def picked_texts(self, query: Query) -> list[str]:
        recalled = self.recall.text_for(query)
        whole = [recalled.text] if recalled and recalled.is_picked else []
        return [*whole, *(pick.word.surface for *_, pick in self.picks.within(query.reading))]

    def completions(self, prefix: str, context: str = "", limit: int = 10) -> list[Word]:
        """Past phrases and dictionary words whose reading starts with the prefix, best first."""
        if not (prefix := normalise_reading(prefix)):
            return []
        after = lead_of(context, self.folds_numbers)[-1]
        with self.lock:
            worth = self.phrases.starting_with(prefix, after)
            for word in {word for words in self.words for word in beginning(words, prefix)}:
                worth[word] = worth.get(word, 0) + UNUSED_WORD
        best: dict[str, Word] = {}
        for word in sorted(worth, key=lambda word: (-worth[word], -len(word.reading), word)):
            if len(best) == limit:
                break
            if self._may_offer(word):
                best.setdefault(word.surface, word)
        return list(best.values())

    def knows(self, reading: str) -> bool:
        return self.recall.knows(reading) or bool(self._shortcuts(reading))

    def learned_words(self, text: str) -> list[Word]:
        with self.lock:
            return sorted(row.word for row in self.learned if row.surface in text)

    def dictionary_words(self, reading: str, text: str) -> set[Word]:
        """The words of the text that the user's or the team's dictionary has."""
        whole = Word(reading, text)
        found = {word for each in self.lexicons for word in words_within(each, reading, text)}
        with self.lock:
            listed = {whole for words in self.words if whole in beginning(words, reading)}
        return (found.difference(self.learned_words(text)) if found else found) | listed

    def _may_offer(self, word: Word) -> bool:
        """Release 0.2.0 offered words with the dictionary's tag, which a user may have taken."""
        is_gone = has_any(self.deleted_words, *word) or MISSPELLING in word.surface
        return not (is_gone or self.suppressed(Offer(word.surface, word.reading)))

    def _pins_within(self, reading: str) -> list[tuple[int, int, set[str]]]:
        return [found for pins in self.pins for found in pins.within(reading)]

    def _pinned(self, request: Request, query: Query, best: Candidate) -> Candidate | None:
        pins = self._pins_within(query.reading)
        if not (lost := [pin for pin in pins if not all(text in best.text for text in pin[2])]):
            return None
        unlearned = request.with_user_weights(request.layers.static.user_weights)
        found = with_pins(best, unlearned.corrected(query, 1)[0], lost)
        return None if found is best else scored(request.ranker, query, found)

    def _picked(
        self, request: Request, query: Query, best: Candidate, after: int = -1
    ) -> Candidate | None:
        """`best` with the picks that were made after that choice; None if they change nothing."""
        if not (picks := [p for p in self.picks.within(query.reading) if p[2].time > after]):
            return None
        usable = (each for each in picks if self._may_offer(each[2].word))
        found = with_picks(request._replace(user=self._replace(picks=Picks())), query, best, usable)
        return None if found is best else found

    def _recalled(self, query: Query, best: str) -> Recalled | None:
        """The last choice for this very input, unless it was only accepted and a pin differs."""
        if not (recalled := self.recall.text_for(query)):
            return None
        text, left = recalled.text, query.context[-MAX_CONTEXT:]
        if has_any(self.deleted_words, query.reading, text) or MISSPELLING in text:
            return None
        if recalled.is_picked or text == best:
            return recalled
        pinned = (each for *_, texts in self._pins_within(query.reading) for each in texts)
        is_overruled = any(each in best and each not in text for each in pinned) or any(
            pins.prefer(left + best, left + text) for pins in self.pins
        )
        return None if is_overruled else recalled

    def _shortcuts(self, reading: str) -> list[DictionaryEntry]:
        tables = filter(None, self.shortcuts)
        return [entry for table in tables for entry in table.get(to_narrow(reading), ())]


def _is_divided(query: Query) -> bool:
    return any(0 < cut < len(query.reading) for cut in query.cuts)

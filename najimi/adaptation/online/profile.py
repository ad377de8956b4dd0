"""All that one user has taught, kept up to date an update or a word at a time."""

import threading
import weakref
from bisect import insort
from collections.abc import Iterable
from functools import cache, partial

import numpy as np

from najimi.adaptation.online.batch import BatchBuilder
from najimi.adaptation.online.dictionary_words import DictionaryWords
from najimi.adaptation.online.dynamic_lexicon import DynamicLexicon
from najimi.adaptation.online.personal import Memory
from najimi.adaptation.online.phrases import Phrases, Recall, beginning
from najimi.adaptation.online.picks import Picks, picked_spans
from najimi.adaptation.online.pins import Pins, corrections_of
from najimi.adaptation.online.preferences import Changes, Preferences, Rates
from najimi.adaptation.online.suppression import Suppression
from najimi.adaptation.online.update import START, Update
from najimi.adaptation.online.user_dictionary import Contents, UserDictionary, sort_out
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import NOUN, Entry, entries_of
from najimi.conversion.hashing import frozen
from najimi.conversion.tokens import spell
from najimi.conversion.weights import WeightTable
from najimi.lm.arrayfile import Array
from najimi.text.sentence import DictionaryEntry, Word

# Rough sizes of Python's objects, for a cache to budget with.
EMPTY_BYTES, BYTES_PER_ITEM = 8_000, 400
MAX_BATCH = 20_000  # Updates. This bounds the memory that a replay takes meanwhile.


class Profile:
    """Safe to share between threads. It belongs to no version: any can be put under it."""

    def __init__(self, team: UserDictionary | None = None, rates: Rates | None = None) -> None:
        self._lock = threading.Lock()
        self._preferences = Preferences(rates or Rates())
        self._recall, self._phrases = Recall(), Phrases()
        self._picks, self._dictionary_words = Picks(), DictionaryWords()
        self._learned_words: set[Entry] = set()
        self._unread = BatchBuilder()
        self._changes: list[Changes] = []
        self._table = WeightTable()
        self._lent: list[weakref.ref[Array]] = []
        self._suppression = Suppression()
        self._own_shortcuts: dict[str, list[DictionaryEntry]] = {}
        self.reset_dictionary(team or _no_team())

    @property
    def size(self) -> int:
        """An estimate of the bytes held, apart from the team's dictionary."""
        items = len(self._own_words) + len(self._recall) + len(self._phrases) + len(self._unread)
        items += len(self._picks) + len(self._dictionary_words)
        arrays = self._table.slots.nbytes + self._lexicon.own_bytes + self._preferences.nbytes
        return EMPTY_BYTES + BYTES_PER_ITEM * items + arrays

    def learn(self, update: Update) -> None:
        """Updates wait for the next converter, since many together take far less time each."""
        with self._lock:
            self._unread.add(update)
            if len(self._unread) == MAX_BATCH:
                self._read_updates()

    def add_words(self, entries: Iterable[DictionaryEntry]) -> None:
        rows, words, suppressed, shortcuts = sort_out(entries)
        with self._lock:
            self._unsent |= rows
            for word in words:
                insort(self._own_words, word)
            if shortcuts:  # A new table, since converters that are in use read the old one.
                own = self._own_shortcuts
                self._own_shortcuts = own | {r: [*own.get(r, ()), *e] for r, e in shortcuts.items()}
            self._dictionary_words.doubt_deleted()
            if suppressed:
                self._suppression = Suppression(self._suppression.words | suppressed)

    def reset_dictionary(self, team: UserDictionary) -> None:
        """Forget every added word. The updates stay, and the team's words are never copied."""
        with self._lock:
            self._team, self._team_edition = team, team.contents.edition
            self._lexicon = DynamicLexicon(_no_team().contents.lexicon)
            self._unsent = set(self._learned_words)
            self._own_words: list[Word] = []
            self._own_shortcuts = {}
            self._suppression = _no_team().contents.suppression
            self._dictionary_words.doubt_all()

    def converter(self, shared: Converter, pins: Pins | None = None) -> Converter:
        """Takes microseconds. Get a new one for each request, and let it go afterwards.

        `pins` are the team's, beyond the version's own corrections.
        """
        pinned = [corrections_of(shared.model), *([pins] if pins else [])]
        with self._lock:
            self._update_tables(team := self._team.contents)
            slots = frozen(self._table.slots)
            self._lent.append(weakref.ref(slots))
            scorer = shared.scorer._replace(
                user_weights=slots, user_words=self._lexicon.view(), team_words=team.lexicon
            )
            memory = Memory(
                recall=self._recall,
                phrases=self._phrases,
                picks=self._picks,
                pins=pinned,
                suppression=self._suppression.beside(team.suppression),
                lexicons=(scorer.user_words, team.lexicon),
                words=(self._own_words, team.words),
                shortcuts=(self._own_shortcuts, team.shortcuts),
                learned=self._learned_words,
                deleted_words=self._dictionary_words.deleted,
                folds_numbers=shared.folds_numbers,
                lock=self._lock,
            )
            return shared.for_user(memory, scorer)

    def _read_updates(self) -> None:
        batch, self._unread = self._unread.build(), BatchBuilder()
        leads = np.zeros(len(batch.rivalries))
        self._changes.append(self._preferences.learn(batch, leads))
        picked = picked_spans(batch, leads)
        self._recall.learn(batch, picked)
        self._picks.learn(batch, picked)
        self._dictionary_words.learn(batch, picked)
        self._phrases.learn(batch)
        self._unsent |= batch.new_words - self._learned_words
        self._learned_words |= batch.new_words

    def _update_tables(self, team: Contents) -> None:
        """Tables change in place, unless a converter still reads them: then it keeps the old."""
        if self._unread:
            self._read_updates()
        self._lent = [reference for reference in self._lent if reference() is not None]
        if self._lent and (self._changes or self._unsent):
            self._table, self._lexicon = self._table.copy(), DynamicLexicon(self._lexicon.view())
            self._lent = []
        for changes in self._changes:
            self._table.add(*changes)
        self._lexicon.add(self._unsent)
        self._changes, self._unsent = [], set()
        if team.edition != self._team_edition:
            self._team_edition = team.edition
            self._dictionary_words.doubt_all()
        self._dictionary_words.check(partial(self._has_word, team))

    def _has_word(self, team: Contents, word: Word) -> bool:
        entries = [
            *entries_of(self._lexicon.view(), word.reading),
            *self._own_shortcuts.get(word.reading, ()),
            *entries_of(team.lexicon, word.reading),
            *team.shortcuts.get(word.reading, ()),
            *beginning(self._own_words, word.reading),
            *beginning(team.words, word.reading),
        ]
        return any((entry.reading, entry.surface) == word for entry in entries)


def warm_up_learning(shared: Converter) -> None:
    """Compile or load every kernel that a profile needs."""
    profile, word = Profile(), Entry("てすと", "手簀戸", NOUN, NOUN, 0)
    profile.learn(Update(word.reading, word.surface, [START], [spell(word.word)], [word], []))
    profile.converter(shared)


@cache
def _no_team() -> UserDictionary:
    return UserDictionary()

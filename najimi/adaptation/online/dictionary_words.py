"""What a choice owes to a dictionary entry is offered only while the entry is there."""

from collections.abc import Callable, Iterable

from najimi.adaptation.online.batch import Batch
from najimi.adaptation.online.picks import joined_words
from najimi.adaptation.online.update import Span
from najimi.conversion.analysis.segmentation import MAX_NEW_READING
from najimi.conversion.dictionary.lexicon import Lexicon, entries_of
from najimi.conversion.hashing import look_up, prefix_keys
from najimi.text.kana import to_narrow
from najimi.text.sentence import Word


class DictionaryWords:
    """`deleted` has the words that a user confirmed only from entries which have since gone."""

    def __init__(self) -> None:
        self.deleted: frozenset[Word] = frozenset()
        self._confirmed: set[Word] = set()
        self._picked: set[Word] = set()  # Without the help of an entry.
        self._unchecked: set[Word] = set()

    def __len__(self) -> int:
        return len(self._confirmed)

    def learn(self, batch: Batch, picked: dict[int, list[Span]]) -> None:
        confirmed = set().union(*batch.dictionary_words.values())
        self._unchecked |= (confirmed - self._confirmed) | self.deleted
        self._confirmed |= confirmed
        for number in picked.keys() - batch.dictionary_words.keys():
            words = batch.words_of(number)
            self._picked.add(Word(*batch.written[number][:2]))
            self._picked.update(filter(None, (joined_words(words[a:z]) for a, z in picked[number])))

    def doubt_deleted(self) -> None:
        self._unchecked |= self.deleted

    def doubt_all(self) -> None:
        self._unchecked = set(self._confirmed)

    def check(self, is_held: Callable[[Word], bool]) -> None:
        if self._unchecked:
            missing = {word for word in self._unchecked - self._picked if not is_held(word)}
            self.deleted, self._unchecked = self.deleted - self._unchecked | missing, set()


def has_any(words: Iterable[Word], reading: str, text: str) -> bool:
    return any(word.surface in text and word.reading in to_narrow(reading) for word in words)


def words_within(lexicon: Lexicon, reading: str, text: str) -> set[Word]:
    """The lexicon's words that the text has, and whose readings the reading has."""
    if not (reading := to_narrow(reading)) or len(lexicon.words) == 1:
        return set()
    tails = [reading[at : at + MAX_NEW_READING] for at in range(len(reading))]
    slots = look_up(lexicon.prefixes, prefix_keys(tails)[0])
    is_word = ((slots >= 0) & (lexicon.prefixes["word"][slots] >= 0)).tolist()
    stretches = (tail[:length] for tail in tails for length in range(1, len(tail) + 1))
    readings = {stretch for stretch, found in zip(stretches, is_word, strict=True) if found}
    return {e.word for each in readings for e in entries_of(lexicon, each) if e.surface in text}

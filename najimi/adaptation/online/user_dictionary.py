"""Dictionary entries, made ready for the search. One dictionary can serve all of a team's users."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from najimi.adaptation.online.suppression import Suppression
from najimi.conversion.dictionary.conjugation import conjugate
from najimi.conversion.dictionary.lexicon import Entry, build_lexicon
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.hashing import string_keys
from najimi.conversion.tokens import spell
from najimi.text.kana import to_narrow
from najimi.text.parts_of_speech import ENDINGS, SHORTCUTS, SUPPRESSED
from najimi.text.sentence import DictionaryEntry, Word

# A general word costs about what the system dictionary's rarest do, by the length of its reading.
# A long reading seldom turns up by chance, so there the word may beat a string of short ones.
GENERAL_COST_BY_LENGTH = (14_000, 13_000, 12_000, 11_000, 10_000)
GENERAL_VERB_COST = 4_000  # Each of its forms is one more chance to be mistaken for another word.

# By reading, the abbreviations and emoticons. They stay out of the search, or they would turn up
# inside sentences.
Shortcuts = Mapping[str, Sequence[DictionaryEntry]]


class Sorted(NamedTuple):
    """The rows for a lexicon, the sorted words for completions, and what the search never gets."""

    rows: set[Entry]
    words: list[Word]
    suppressed: set[Word]
    shortcuts: dict[str, list[DictionaryEntry]]


class UserDictionary:
    """Immutable. `words` is sorted, and holds dictionary forms only."""

    def __init__(self, entries: Iterable[DictionaryEntry] = ()) -> None:
        rows, self.words, suppressed, self.shortcuts = sort_out(entries)
        self.lexicon = build_lexicon(sorted(rows))
        self.suppression = Suppression(suppressed)


def sort_out(entries: Iterable[DictionaryEntry]) -> Sorted:
    found, words, general = Sorted(set(), [], set(), {}), set(), []
    for entry in entries:
        word = Word(entry.reading, entry.surface)
        if entry.pos == SUPPRESSED:
            found.suppressed.add(Word(*map(to_narrow, word)))
            continue
        if entry.pos in SHORTCUTS:
            found.shortcuts.setdefault(to_narrow(entry.reading), []).append(entry)
        elif entry.priority == "general":
            general.append(entry)
        else:
            found.rows.update(conjugate(entry))
        if entry.priority == "preferred":
            words.add(word)
    found.rows.update(_general_rows(general))
    return found._replace(words=sorted(words))


def _general_rows(entries: Sequence[DictionaryEntry]) -> Iterator[Entry]:
    """A word that the system dictionary has gets no row, and so keeps its rank."""
    if not entries:
        return
    spelled = [spell(Word(to_narrow(entry.reading), entry.surface)) for entry in entries]
    are_known = system_dictionary().has(string_keys(spelled)).tolist()
    for entry, is_known in zip(entries, are_known, strict=True):
        for row in () if is_known else conjugate(entry):
            # Digits and letters stay as typed, however many of them an entry spans.
            length = sum(not character.isascii() for character in row.reading)
            cost = GENERAL_COST_BY_LENGTH[min(max(length, 1), len(GENERAL_COST_BY_LENGTH)) - 1]
            yield row._replace(cost=cost + GENERAL_VERB_COST * (entry.pos in ENDINGS))

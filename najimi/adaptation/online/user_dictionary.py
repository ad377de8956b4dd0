"""Dictionary entries, made ready for the search. One dictionary can serve all of a team's users."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from najimi.adaptation.online.dynamic_lexicon import DynamicLexicon
from najimi.adaptation.online.suppression import Suppression
from najimi.conversion.dictionary.conjugation import conjugate
from najimi.conversion.dictionary.lexicon import Entry, Lexicon, build_lexicon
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


class Contents(NamedTuple):
    """A dictionary at one moment. `words` is sorted, and holds dictionary forms only."""

    edition: int
    lexicon: Lexicon
    words: list[Word]
    suppression: Suppression
    shortcuts: dict[str, list[DictionaryEntry]]


class UserDictionary:
    """A change replaces `contents` whole, so one thread may edit it while others convert."""

    def __init__(self, entries: Iterable[DictionaryEntry] = ()) -> None:
        self.contents = _contents(0, entries)

    def replace_all(self, entries: Iterable[DictionaryEntry]) -> None:
        self.contents = _contents(self.contents.edition + 1, entries)

    def edit(self, removed: Iterable[DictionaryEntry], added: Iterable[DictionaryEntry]) -> None:
        """It copies the arrays, and builds only the readings that change."""
        edition, lexicon, words, suppression, shortcuts = self.contents
        gone, new = sort_out(removed), sort_out(added)
        if not any((*gone, *new)):
            return
        edited, words = DynamicLexicon(lexicon), list(words)
        edited.edit(gone.rows, new.rows)
        for word, stays in (
            dict.fromkeys(gone.words, False) | dict.fromkeys(new.words, True)
        ).items():
            words[bisect_left(words, word) : bisect_right(words, word)] = [word] if stays else []
        if gone.suppressed or new.suppressed:
            suppression = Suppression(suppression.words - gone.suppressed | new.suppressed)
        shortcuts = dict(shortcuts)
        for reading in gone.shortcuts.keys() | new.shortcuts.keys():
            changed = [*gone.shortcuts.get(reading, ()), *new.shortcuts.get(reading, ())]
            known = {(entry.surface, entry.pos) for entry in changed}
            kept = [e for e in shortcuts.get(reading, ()) if (e.surface, e.pos) not in known]
            shortcuts[reading] = [*kept, *dict.fromkeys(new.shortcuts.get(reading, ()))]
        self.contents = Contents(edition + 1, edited.view(), words, suppression, shortcuts)


def _contents(edition: int, entries: Iterable[DictionaryEntry]) -> Contents:
    rows, words, suppressed, shortcuts = sort_out(entries)
    return Contents(edition, build_lexicon(sorted(rows)), words, Suppression(suppressed), shortcuts)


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

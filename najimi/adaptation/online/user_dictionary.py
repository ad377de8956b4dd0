"""Dictionary entries, made ready for the search. One dictionary can serve all of a team's users."""

from collections.abc import Iterable

from najimi.adaptation.online.suppression import Suppression
from najimi.conversion.dictionary.conjugation import conjugate
from najimi.conversion.dictionary.lexicon import Entry, build_lexicon
from najimi.text.kana import to_narrow
from najimi.text.parts_of_speech import SUPPRESSED
from najimi.text.sentence import DictionaryEntry, Word


class UserDictionary:
    """Immutable. `words` is sorted, and holds dictionary forms only."""

    def __init__(self, entries: Iterable[DictionaryEntry] = ()) -> None:
        rows, self.words, suppressed = sort_out(entries)
        self.lexicon = build_lexicon(sorted(rows))
        self.suppression = Suppression(suppressed)


def sort_out(entries: Iterable[DictionaryEntry]) -> tuple[set[Entry], list[Word], set[Word]]:
    """The rows for a lexicon, the sorted words for completions, and the suppressed words."""
    rows: set[Entry] = set()
    words, suppressed = set(), set()
    for entry in entries:
        if entry.pos == SUPPRESSED:
            suppressed.add(Word(to_narrow(entry.reading), to_narrow(entry.surface)))
        else:
            words.add(Word(entry.reading, entry.surface))
            rows.update(conjugate(entry))
    return rows, sorted(words), suppressed

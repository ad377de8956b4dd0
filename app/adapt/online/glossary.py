"""Dictionary entries, made ready for the search. One glossary can serve all of a team's users."""

from collections.abc import Iterable

from app.adapt.online.suppression import Suppression
from app.convert.conjugation import conjugate
from app.convert.lexicon import Entry, build_lexicon
from app.text.kana import to_narrow
from app.text.parts_of_speech import SUPPRESSED
from app.text.sentence import DictionaryEntry, Word


class Glossary:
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

"""A version's own terms, for the user dictionary of someone's usual input method.

They are read from the version alone, so one that was imported without its corpus has them too.
"""

from collections.abc import Iterator
from itertools import islice

from najimi.adaptation.own_terms.counting import own_nouns
from najimi.adaptation.own_terms.displacement import displaces
from najimi.adaptation.own_terms.nouns import part_of_speech
from najimi.conversion.converter import Converter
from najimi.text.sentence import DictionaryEntry

MAX_TERMS = 5_000
MAX_EXAMINED = 30_000


def own_terms(version: Converter, base: Converter | None = None) -> list[DictionaryEntry]:
    """The corpus's nouns that `base` converts wrongly, commonest first, less any that do harm.

    `base` stands in for the other input method. By default it is the version's own.
    """
    return list(islice(_terms(version, base or version.base), MAX_TERMS))


def _terms(version: Converter, base: Converter) -> Iterator[DictionaryEntry]:
    seen: set[str] = set()
    for word, share in islice(own_nouns(version.model, version.base.model).items(), MAX_EXAMINED):
        if word.reading in seen:  # It would displace a commoner term of the same corpus.
            continue
        seen.add(word.reading)
        if base.texts(word.reading) != [word.surface] and not displaces(word, share, base):
            yield DictionaryEntry(word.reading, word.surface, part_of_speech(word))

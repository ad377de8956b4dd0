"""A version's own terms, for the user dictionary of someone's usual input method.

They are read from the version alone, so one that was imported without its corpus has them too.
"""

from collections.abc import Iterator
from itertools import islice

from najimi.adaptation.own_terms.counting import own_nouns
from najimi.adaptation.own_terms.displacement import displaces
from najimi.adaptation.own_terms.nouns import part_of_speech
from najimi.conversion.converter import Converter
from najimi.conversion.personal_data.detection import NO_ROSTER
from najimi.conversion.personal_data.roster import Roster
from najimi.conversion.volunteering import volunteered
from najimi.text.sentence import DictionaryEntry

MAX_TERMS = 5_000
MAX_EXAMINED = 30_000


def own_terms(
    version: Converter, base: Converter | None = None, roster: Roster = NO_ROSTER
) -> list[DictionaryEntry]:
    """The corpus's nouns that `base` converts wrongly, commonest first, less any that do harm.

    `base` stands in for the other input method. By default it is the version's own. A term that
    the version may not volunteer is left out, as is any name of the `roster`.
    """
    return list(islice(_terms(version, base or version.base, roster), MAX_TERMS))


def _terms(version: Converter, base: Converter, roster: Roster) -> Iterator[DictionaryEntry]:
    seen: set[str] = set()
    public, nouns = volunteered(version), own_nouns(version.model, version.base.model).items()
    allowed = ((word, share) for word, share in nouns if public.allows_term(word, roster))
    for word, share in islice(allowed, MAX_EXAMINED):
        if word.reading in seen:  # It would displace a commoner term of the same corpus.
            continue
        seen.add(word.reading)
        if base.texts(word.reading) != [word.surface] and not displaces(word, share, base):
            yield DictionaryEntry(word.reading, word.surface, part_of_speech(word))

"""What a converter may know about its user, beyond what the search can hold."""

from functools import cache
from typing import Protocol, TypeGuard, runtime_checkable

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter, Mode
from najimi.conversion.input_method.paths import as_one_word
from najimi.conversion.search.decoder import Query
from najimi.text.sentence import Word


@runtime_checkable
class Personal(Protocol):
    def completions(self, prefix: str, context: str = "", limit: int = 10) -> list[Word]:
        """What the user has written before that begins with this reading, best first."""

    def learned_words(self, text: str) -> list[Word]:
        """The words of the text that feedback has added to the dictionary."""

    def allows(self, reading: str, text: str) -> bool:
        """False if the text has a word that the user has suppressed."""

    def knows(self, reading: str) -> bool:
        """Whether the user has confirmed this very reading, or has an abbreviation for it."""


def is_personal(converter: Converter) -> TypeGuard[Personal]:
    kind: type = type(converter)
    return _is_personal(kind)


@cache  # Checking a protocol takes about as long as a short search.
def _is_personal(kind: type) -> bool:
    return issubclass(kind, Personal)


def allowed(converter: Converter, reading: str, text: str) -> bool:
    """Whether a candidate that did not come from the search may be offered."""
    return not is_personal(converter) or converter.allows(reading, text)


def candidates_or_kana(
    converter: Converter, query: Query, n_best: int, mode: Mode = "lattice"
) -> list[Candidate]:
    """Never empty: where the user has suppressed every spelling, the reading stays as typed."""
    found = converter.candidates(query, n_best, mode)
    return found or [as_one_word(Word(query.reading, query.reading))]

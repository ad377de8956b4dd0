"""The ways to write one segment: the search's, and the words that are too rare for its beam."""

from collections.abc import Iterator

from najimi.conversion.candidate import Candidate
from najimi.conversion.characters import KANA, KATAKANA
from najimi.conversion.dictionary.lexicon import Entry, entries_of
from najimi.conversion.dictionary.roles import ROLES, Role
from najimi.conversion.input_method.bunsetsu import role_divides
from najimi.conversion.offers import Offer
from najimi.conversion.options import MAX_N_BEST
from najimi.conversion.request import Request
from najimi.conversion.rewriters.symbols import emoji, single_kanji
from najimi.conversion.search.beam import Beam
from najimi.conversion.search.costs import ADDED, lexicons_of
from najimi.conversion.search.decoder import Query
from najimi.lm.arrayfile import Array

WIDE_BEAM = Beam(48, 16)
MAX_WIDE_READING = 24  # A longer segment is a sentence, and is searched like one.
FEW = 10
# A string of pieces that form no bunsetsu keeps its place only this close to the best score.
PLAUSIBLE = 2.5
_UNKNOWN_WORDS = frozenset({(ADDED, KANA), (ADDED, KATAKANA)})


def in_order(request: Request, query: Query, best: Candidate, is_final: bool) -> Iterator[Offer]:
    """Homophones too rare for the beam are real words too, so they go before invented strings.

    `best` is final where it is part of a finished sentence, which the segments must spell.
    """
    yield Offer.of(best)._replace(is_final=is_final)
    found, reading = alternatives(request, query), query.reading
    real = len(found)
    while real > 1 and is_invented(found[real - 1].path):
        real -= 1
    yield from map(Offer.of, found[:real])
    stem, first = best.words[0]
    rest = best.text[len(first) :]
    yield from (Offer(surface + rest, reading) for surface in homophones(request, stem))
    yield from (Offer(character, reading) for character in characters(reading))
    yield from map(Offer.of, found[real:])
    yield from (Offer(character + rest, reading) for character in characters(stem))


def alternatives(request: Request, query: Query) -> list[Candidate]:
    """The search's candidates: its best, real words, then invented strings."""
    request = request._replace(options=request.options._replace(mode="lattice"))
    if len(query.reading) > MAX_WIDE_READING:
        return request.candidates(query, FEW)
    found = request.candidates(query._replace(beam=WIDE_BEAM), MAX_N_BEST)
    doubtful = found[0].score - PLAUSIBLE
    return sorted(found, key=lambda other: other.score < doubtful and is_invented(other.path))


def homophones(request: Request, reading: str) -> list[str]:
    """The surface of every word with exactly this reading."""
    return [entry.surface for entry in entries_read(request, reading)]


def characters(reading: str) -> list[str]:
    """The emoji and the single kanji with this reading, most of which no lexicon has."""
    return [*emoji(reading), *single_kanji(reading)]


def entries_read(request: Request, reading: str) -> list[Entry]:
    """The entries of all lexicons with exactly this reading, cheapest first."""
    lexicons = reversed(lexicons_of(request.unscoped))
    entries = (entry for lexicon in lexicons for entry in entries_of(lexicon, reading))
    return sorted(entries, key=lambda entry: entry.cost)


def has_unknown_word(path: Array) -> bool:
    """Whether some kana were let through as they are, or as katakana, for want of a word."""
    origins = zip(path["source"].tolist(), path["word"].tolist(), strict=True)
    return not _UNKNOWN_WORDS.isdisjoint(origins)


def is_invented(path: Array) -> bool:
    """Whether the path is anything but one known word and its endings, as 木感 is for きかん."""
    if has_unknown_word(path):
        return True
    if len(path) == 1:
        return False
    lefts, rights = ([ROLES[side] for side in path[name].tolist()] for name in ("left", "right"))
    return lefts[0] in (Role.SUFFIX, Role.HELPER) or any(
        role_divides(last, role) or (role is Role.SUFFIX and last is not Role.NUMBER)
        for last, role in zip(rights, lefts[1:], strict=False)
    )

"""A sentence as segments, each with its own candidates, ranked with the rest held still."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise
from types import MappingProxyType
from typing import NamedTuple, Self

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import MAX_N_BEST, Converter
from najimi.conversion.dictionary.lexicon import Entry, entries_of
from najimi.conversion.input_method.acronyms import with_acronyms
from najimi.conversion.input_method.bunsetsu import ROLES, Role, bunsetsu_starts, role_divides
from najimi.conversion.input_method.paths import edges_between
from najimi.conversion.input_method.personal import allowed
from najimi.conversion.input_method.rewriting import with_rewritten_texts
from najimi.conversion.rewriters import MAX_READING
from najimi.conversion.rewriters.symbols import emoji, single_kanji
from najimi.conversion.rewriters.width import half_width
from najimi.conversion.search.beam import Beam
from najimi.conversion.search.characters import KANA, KATAKANA
from najimi.conversion.search.costs import ADDED, lexicons_of
from najimi.conversion.search.decoder import Edges, Query
from najimi.lm.arrayfile import Array
from najimi.text.kana import to_katakana
from najimi.text.sentence import Word

WIDE_BEAM = Beam(48, 16)
MAX_WIDE_READING = 24  # A longer segment is a sentence, and is searched like one.
FEW = 10
FIRST_EMOJI = 3  # These do not wait for the last homophone.
# A string of pieces that form no bunsetsu keeps its place only this close to the best score.
PLAUSIBLE = 2.5
_UNKNOWN_WORDS = frozenset({(ADDED, KANA), (ADDED, KATAKANA)})

Span = tuple[int, int]


class _Pair(NamedTuple):
    reading: str
    candidates: list[str]


class Segment(_Pair):
    """It unpacks as a reading and its candidates.

    With `typos`, `corrections` has the reading that was meant for each candidate that is one.
    """

    corrections: Mapping[str, str] = MappingProxyType({})

    def with_candidates(self, texts: list[str], limit: int, corrections: Mapping[str, str]) -> Self:
        """Hiragana and katakana stay, beyond the limit if need be."""
        kana = [t for t in (self.reading, to_katakana(self.reading)) if t in self.candidates]
        segment = type(self)(self.reading, list(dict.fromkeys([*texts[:limit], *kana])))
        segment.corrections = {t: corrections[t] for t in texts[:limit] if t in corrections}
        return segment


def segments_of(
    converter: Converter, edges: Edges, best: Candidate, whole: Sequence[Span], limit: int
) -> list[Segment]:
    """The segments of `best`; their first candidates spell it.

    Each span in `whole` is exactly one segment. `limit` counts a segment's candidates, apart from
    hiragana and katakana, which are added at the end where they did not make it.
    """
    words, segments = best.words, []
    for first, last in pairwise([*segment_starts(best, whole), len(words)]):
        around = edges_between(edges, best.path[:first], best.path[last:])
        segments.append(segment_at(converter, around, words[first:last], limit))
    return segments


def alternatives(converter: Converter, reading: str, edges: Edges) -> list[Candidate]:
    """The search's candidates for one segment: its best, real words, then invented strings."""
    if len(reading) > MAX_WIDE_READING:
        return converter.candidates(Query(reading, edges), FEW)
    found = converter.candidates(Query(reading, edges, beam=WIDE_BEAM), MAX_N_BEST)
    doubtful = found[0].score - PLAUSIBLE if found else 0
    return sorted(found, key=lambda other: other.score < doubtful and is_invented(other.path))


def homophones(converter: Converter, reading: str) -> Iterator[str]:
    """The surface of every word with exactly this reading."""
    surfaces = dict.fromkeys(entry.surface for entry in entries_read(converter, reading))
    return (surface for surface in surfaces if allowed(converter, reading, surface))


def characters(converter: Converter, reading: str) -> Iterator[str]:
    """The emoji and the single kanji with this reading, most of which no lexicon has."""
    found = *emoji(reading), *single_kanji(reading)
    return (character for character in found if allowed(converter, reading, character))


def entries_read(converter: Converter, reading: str) -> list[Entry]:
    """The entries of all lexicons with exactly this reading, cheapest first."""
    lexicons = reversed(
        lexicons_of(converter.layers.apply(converter.scorer, converter.layers.every))
    )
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


def segment_starts(best: Candidate, whole: Sequence[Span]) -> list[int]:
    """The index of each word that begins a segment."""
    offsets = [0, *best.path["end"].tolist()][:-1]
    cuts = {offsets[at] for at in bunsetsu_starts(best)}
    for start, end in whole:
        cuts.difference_update(range(start, end))
    cuts.update(chain.from_iterable(whole))
    return [at for at, offset in enumerate(offsets) if offset in cuts]


def segment_at(converter: Converter, edges: Edges, words: list[Word], limit: int) -> Segment:
    """The segment of these words, between these edges."""
    reading = "".join(word.reading for word in words)
    texts = dict.fromkeys(["".join(word.surface for word in words)])
    query = Query(reading, edges)
    others = _in_order(converter, query, words)
    while len(texts) < limit and (text := next(others, None)):
        texts[text] = None
    acronym = with_acronyms(converter, query) if limit > 1 and len(reading) <= MAX_READING else None
    rare = [*emoji(reading)[:FIRST_EMOJI], *half_width(reading)]
    listed = with_rewritten_texts(converter, reading, [*texts], acronym=acronym, rare=rare)[:limit]
    kana = [t for t in (reading, to_katakana(reading)) if allowed(converter, reading, t)]
    return Segment(reading, list(dict.fromkeys([*listed, *kana])))


def _in_order(converter: Converter, query: Query, words: list[Word]) -> Iterator[str]:
    """Homophones too rare for the beam are real words too, so they go before invented strings."""
    found = alternatives(converter, query.reading, query.edges)
    real = len(found)
    while real > 1 and is_invented(found[real - 1].path):
        real -= 1
    yield from (candidate.text for candidate in found[:real])
    rest = "".join(word.surface for word in words[1:])
    yield from (surface + rest for surface in homophones(converter, words[0].reading))
    yield from characters(converter, query.reading)
    yield from (candidate.text for candidate in found[real:])
    yield from (character + rest for character in characters(converter, words[0].reading))

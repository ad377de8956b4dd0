"""The converter as a dictionary, for clients that cut a sentence into words themselves."""

from collections.abc import Iterator, Sequence
from itertools import islice
from statistics import fmean

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.roles import ROLES, Role, inflects
from najimi.conversion.input_method.alternatives import (
    alternatives,
    characters,
    entries_read,
    has_unknown_word,
    homophones,
    is_invented,
)
from najimi.conversion.input_method.completions import readings_after
from najimi.conversion.input_method.sources import listed
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import Offer
from najimi.conversion.options import MAX_SEGMENT_CANDIDATES, Options
from najimi.conversion.request import Request
from najimi.conversion.search.costs import lexicons_of
from najimi.text.kana import has_kana, has_kanji, to_katakana

LIMIT = MAX_SEGMENT_CANDIDATES
MAX_COMPOUNDS = 3
KANA_PER_WORD = 1.6  # Any kana at all can be spelled in shorter words than this.
LONGER_READINGS = 12
KATAKANA_HANDICAP = 2.0  # Such clients have a key of their own for katakana.


def words_for(converter: Converter, reading: str) -> list[str]:
    """Known words and likely compounds. Empty where there are none, so that one can be added."""
    request, katakana = converter.request(reading, Options()), to_katakana(reading)
    found = alternatives(request, request.query) if has_kana(reading) else []
    found = [other for rank, other in enumerate(found) if _is_worth_listing(other, rank)]
    found.sort(key=lambda other: KATAKANA_HANDICAP * (other.text == katakana) - other.score)
    known = [*homophones(request, reading), *characters(reading)]
    if not (found or known) and reading.isascii():
        return []
    ranked = [*map(Offer.of, found), *(Offer(text, reading) for text in [*known, reading])]
    offers = listed(request, Stretch(request.query, (0, len(reading)), LIMIT), ranked)
    return [offer.text for offer in offers if offer.text != reading]


def stems_for(converter: Converter, stem: str, endings: Sequence[str]) -> list[str]:
    """How the stem is written before any of these okurigana: 書 and 欠 for か before く."""
    request = converter.request(stem, Options())
    found = [
        candidate
        for ending in endings
        for candidate in alternatives(request, request.query._replace(reading=stem + ending))
        if _has_okurigana(candidate, ending)
    ]
    words = [*map(Offer.of, sorted(found, key=lambda candidate: -candidate.score))]
    for first_kana in dict.fromkeys(ending[0] for ending in endings):
        words += _longer_words(request, stem, first_kana)
    finished = request.finish(words, (), len(words))
    stems = dict.fromkeys(word.text.removesuffix(word.reading[len(stem) :]) for word in finished)
    return [text for text in stems if has_kanji(text[-1:])]


def affixes_for(converter: Converter, reading: str, role: Role) -> list[str]:
    """The words of this reading that are prefixes, or suffixes."""
    request = converter.request(reading, Options())
    entries = (entry for entry in entries_read(request, reading) if ROLES[entry.left] is role)
    ranked = (Offer(entry.surface, reading) for entry in entries if entry.surface != reading)
    return [offer.text for offer in request.finish(ranked, (), LIMIT)]


def _is_worth_listing(found: Candidate, rank: int) -> bool:
    if has_unknown_word(found.path):
        return False
    if len(found.path) == 1:
        return True
    lengths = [len(word.reading) for word in found.words]
    length = fmean(lengths) if has_kanji(found.text) else min(lengths)
    return rank < MAX_COMPOUNDS and length >= KANA_PER_WORD


def _has_okurigana(found: Candidate, ending: str) -> bool:
    """蚊 and the particle か spell 蚊か, but that か is no okurigana."""
    if not found.text.endswith(ending) or is_invented(found.path):
        return False
    first = found.path[0]
    stem = len(found.reading) - len(ending)
    return bool(first["end"] == stem and inflects(first["right"])) or (
        first["end"] > stem and (len(found.path) == 1 or inflects(first["right"]))
    )


def _longer_words(request: Request, stem: str, first_kana: str) -> Iterator[Offer]:
    """No list of endings holds the らか of 明らか."""
    scorer, start = request.unscoped, stem + first_kana
    for lexicon in reversed(lexicons_of(scorer)):
        for reading, _ in islice(readings_after(scorer.tables, lexicon, start), LONGER_READINGS):
            words = homophones(request, reading)
            yield from (Offer(w, reading) for w in words if w.endswith(reading[len(stem) :]))

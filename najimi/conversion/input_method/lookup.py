"""The converter as a dictionary, for clients that cut a sentence into words themselves."""

from collections.abc import Iterator, Sequence
from itertools import islice
from statistics import fmean

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.bunsetsu import ROLES, Role, inflects
from najimi.conversion.input_method.completions import readings_after
from najimi.conversion.input_method.personal import allowed
from najimi.conversion.input_method.rewriting import with_rewritten_texts
from najimi.conversion.input_method.segments import (
    alternatives,
    characters,
    entries_read,
    has_unknown_word,
    homophones,
    is_invented,
)
from najimi.conversion.search.costs import lexicons_of
from najimi.conversion.search.decoder import sentence_edges
from najimi.text.kana import has_kana, has_kanji, to_katakana

MAX_COMPOUNDS = 3
KANA_PER_WORD = 1.6  # Any kana at all can be spelled in shorter words than this.
LONGER_READINGS = 12
KATAKANA_HANDICAP = 2.0  # Such clients have a key of their own for katakana.


def words_for(converter: Converter, reading: str) -> list[str]:
    """Known words and likely compounds. Empty where there are none, so that one can be added."""
    found = alternatives(converter, reading, sentence_edges()) if has_kana(reading) else []
    listed = [other for rank, other in enumerate(found) if _is_worth_listing(other, rank)]
    katakana = to_katakana(reading)
    listed.sort(key=lambda other: KATAKANA_HANDICAP * (other.text == katakana) - other.score)
    known = *homophones(converter, reading), *characters(converter, reading)
    texts = list(dict.fromkeys([*(other.text for other in listed), *known]))
    if texts or not reading.isascii():
        texts = with_rewritten_texts(converter, reading, texts or [reading])
    return [text for text in texts if text != reading]


def stems_for(converter: Converter, stem: str, endings: Sequence[str]) -> list[str]:
    """How the stem is written before any of these okurigana: 書 and 欠 for か before く."""
    scored = [
        (-found.score, found.text.removesuffix(ending))
        for ending in endings
        for found in alternatives(converter, stem + ending, sentence_edges())
        if _has_okurigana(found, ending)
    ]
    stems = [text for _, text in sorted(scored)]
    for first_kana in dict.fromkeys(ending[0] for ending in endings):
        stems += _stems_of_longer_words(converter, stem, first_kana)
    return [text for text in dict.fromkeys(stems) if has_kanji(text[-1:])]


def affixes_for(converter: Converter, reading: str, role: Role) -> list[str]:
    """The words of this reading that are prefixes, or suffixes."""
    entries = entries_read(converter, reading)
    surfaces = dict.fromkeys(entry.surface for entry in entries if ROLES[entry.left] is role)
    return [text for text in surfaces if text != reading and allowed(converter, reading, text)]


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


def _stems_of_longer_words(converter: Converter, stem: str, first_kana: str) -> Iterator[str]:
    """No list of endings holds the らか of 明らか."""
    scorer, start = converter.scorer, stem + first_kana
    for lexicon in reversed(lexicons_of(scorer)):
        for reading, _ in islice(readings_after(scorer.tables, lexicon, start), LONGER_READINGS):
            ending = reading[len(stem) :]
            words = homophones(converter, reading)
            yield from (word.removesuffix(ending) for word in words if word.endswith(ending))

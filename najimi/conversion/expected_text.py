"""What someone means by "this should have been the text": all of a reading's, or a part's."""

from collections.abc import Iterator
from itertools import combinations

from najimi.conversion.analysis.folded import analysis_of
from najimi.conversion.analysis.readings import read_aloud
from najimi.conversion.candidate import Candidate
from najimi.conversion.collocations import Corrector
from najimi.conversion.constrained import around
from najimi.conversion.differences import spelled
from najimi.conversion.search.costs import DICTIONARY, NOWHERE
from najimi.errors import InputError
from najimi.text.kana import has_kana, has_kanji, normalise_reading
from najimi.text.sentence import Word
from najimi.text.spelling import MAX_KANA_A_KANJI, could_be_read, ends_agree, is_borne_out

PUNCTUATION = "。、．，！？!?,."
MAX_ODD_READING = 6  # Kana. A name this short may be written in any way at all.
USUAL_KANA = 3  # For one kanji. More makes a new word suspect.
MAX_PARTED_WORDS = 60

Span = tuple[int, int]


def whole_text(corrector: Corrector, best: Candidate, text: str) -> str | None:
    """The text of the whole reading, or None where `text` spells neither that nor a part of it.

    `best` is the first candidate. Space and punctuation that the reading lacks are dropped.
    """
    reading, given = best.reading, _stripped(best.reading, text)
    text = _without_stop(reading, given)
    if _is_known(Word(reading, text)):
        return text
    if spans := _parts(best, text):
        return _with_part(corrector, best, spans, text)
    if _may_be_spelled(Word(reading, text)):
        return text
    return given if is_abbreviation(Word(reading, given)) else None


def is_abbreviation(word: Word) -> bool:
    """Whether the reading stands for a text that it does not spell, as おせわ for a greeting."""
    is_japanese = has_kana(word.surface) or has_kanji(word.surface)
    is_longer = len(word.surface) > len(word.reading)
    return (is_longer or not is_japanese) and not (_is_known(word) or _may_be_spelled(word))


def _stripped(reading: str, text: str) -> str:
    text = text if reading[:1].isspace() else text.lstrip()
    return text if reading[-1:].isspace() else text.rstrip()


def _without_stop(reading: str, text: str) -> str:
    """A word may have its own: モーニング娘。"""
    bare = text.rstrip(PUNCTUATION).rstrip()
    if bare in ("", text) or not reading[-1].isalnum():
        return text
    path = analysis_of(text, reading, folded=False).path
    return text if len(path) and path["source"][-1] == DICTIONARY else bare


def _is_known(word: Word) -> bool:
    """Whether the dictionary's words spell it."""
    return NOWHERE not in spelled(word, folded=True).path["source"]


def _may_be_spelled(word: Word) -> bool:
    """Whether its new words could be read as they would have to be."""
    candidate = spelled(word, folded=True)
    sources = candidate.path["source"].tolist()
    new = (w for w, source in zip(candidate.words, sources, strict=True) if source == NOWHERE)
    return could_be_read(word.surface, word.reading) and all(map(_is_plausible, new))


def _is_plausible(word: Word) -> bool:
    reading, surface = word
    if len(reading) <= MAX_ODD_READING and "を" not in reading:
        return True
    if len(reading) > USUAL_KANA * len(surface) and has_kanji(surface):
        return all(ends_agree(surface, reading))
    return is_borne_out(surface, reading)


def _parts(best: Candidate, text: str) -> list[Span]:
    """The stretches of the reading that the text spells."""
    reading, cuts = best.reading, best.offsets
    usual = normalise_reading("".join(piece.reading for piece in read_aloud(text)))
    spans = [*combinations(cuts, 2)] if len(cuts) <= MAX_PARTED_WORDS else []
    spans = [(a, z) for a, z in spans if z - a < len(reading) and could_be_read(text, reading[a:z])]
    if known := [(a, z) for a, z in spans if _is_known(Word(reading[a:z], text))]:
        return known
    if len(usual) + 1 < len(reading) and (found := list(_occurrences(reading, usual))):
        return found
    if _may_be_spelled(Word(reading, text)):
        return []
    # The first candidate need not have a boundary at both ends of a name that it does not know.
    longest = MAX_KANA_A_KANJI * len(text)
    loose = ((a, z) for a in cuts for z in range(a + 1, min(a + longest, len(reading)) + 1))
    fitting = (span for span in loose if could_be_read(text, reading[slice(*span)]))
    return [(a, z) for a, z in fitting if all(ends_agree(text, reading[a:z]))][:1]


def _occurrences(reading: str, part: str) -> Iterator[Span]:
    starts = (at for at in range(len(reading)) if reading.startswith(part, at))
    return ((start, start + len(part)) for start in starts)


def _with_part(corrector: Corrector, best: Candidate, spans: list[Span], text: str) -> str:
    offsets = dict(zip(best.offsets, best.text_offsets, strict=True))
    wrong = [
        (start, end)
        for start, end in spans
        if not {start, end} <= offsets.keys() or best.text[offsets[start] : offsets[end]] != text
    ]
    if len(wrong) > 1:
        raise InputError(
            f"{text} could stand in {len(wrong)} places of {best.reading}. Give the words around "
            "it too, or the text of the whole reading.",
            "correction_is_ambiguous",
            text=text,
            places=len(wrong),
        )
    if not wrong:
        return best.text
    [(start, end)] = wrong
    folded = corrector.ranker.scorer.tables.numbers.is_used
    word = spelled(Word(best.reading[start:end], text), folded)
    return around(corrector.search, corrector.ranker, corrector.query, {start: word}, 1)[0].text

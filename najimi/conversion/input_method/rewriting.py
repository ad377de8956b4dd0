"""Gives the rewriters' candidates their places among the search's."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.acronyms import with_acronyms
from najimi.conversion.input_method.bunsetsu import NUMERAL
from najimi.conversion.input_method.paths import as_one_word
from najimi.conversion.input_method.personal import allowed
from najimi.conversion.rewriters import rewritten
from najimi.conversion.search.decoder import Query
from najimi.text.kana import to_narrow
from najimi.text.sentence import Word

MAX_SHORT_READING = 32
# Other spellings of the best candidate (6匹 for 六匹) come right after it. A date for きょう is a
# guess, and waits for the likeliest words. Either way only a few come early.
BESIDE_BEST, AFTER_LIKELIEST, LATE = 1, 5, 14
EARLY_OF_EACH, MAX_EARLY = 2, 4
KEYCAP = "\u20e3"  # It makes an emoji of a digit, but not of the same digit in another width.


def with_rewritten_texts(
    converter: Converter,
    reading: str,
    texts: Sequence[str],
    *,
    acronym: Candidate | None = None,
    rare: Sequence[str] = (),
) -> list[str]:
    """The first text stays first, and no place depends on how many texts follow it.

    `rare` spellings come last of those that are added.
    """
    if KEYCAP in reading:
        return list(texts)
    if acronym:
        texts = list(dict.fromkeys([texts[0], acronym.text, *texts]))
    is_respelling = NUMERAL.match(texts[0]) or to_narrow(texts[0][:1]).isascii()
    place = BESIDE_BEST if is_respelling else AFTER_LIKELIEST
    *groups, rare = (
        [text for text in group if text not in texts[:place] and allowed(converter, reading, text)]
        for group in (*rewritten(reading, texts[0]), rare)
    )
    # Each group's first, before any group's second.
    early = [text for rank in range(EARLY_OF_EACH) for group in groups for text in group[rank:][:1]]
    early, late = list(dict.fromkeys(early))[:MAX_EARLY], chain(*groups, rare)
    return list(dict.fromkeys([*texts[:place], *early, *texts[place:LATE], *late, *texts[LATE:]]))


def with_rewritten(
    converter: Converter, query: Query, candidates: list[Candidate], n_best: int
) -> list[Candidate]:
    """The same for a whole reading, if it is short.

    No model scores a rewriter's candidate, so it takes the scores of the one before it.
    """
    reading = query.reading
    if n_best == 1 or not 0 < len(reading) <= MAX_SHORT_READING:
        return candidates
    found, acronym = {c.text: c for c in candidates}, with_acronyms(converter, query)
    merged: list[Candidate] = []
    for text in with_rewritten_texts(converter, reading, list(found), acronym=acronym)[:n_best]:
        if text == next(iter(found), None):
            merged.append(found.pop(text))
        else:
            found.pop(text, None)
            added = (
                acronym if acronym and text == acronym.text else as_one_word(Word(reading, text))
            )
            merged.append(replace(added, score=merged[-1].score, base_score=merged[-1].base_score))
    return merged

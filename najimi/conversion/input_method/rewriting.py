"""Gives the rewriters' candidates their places among the search's."""

from collections.abc import Sequence

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.bunsetsu import NUMERAL
from najimi.conversion.input_method.paths import as_one_word
from najimi.conversion.input_method.personal import allowed
from najimi.conversion.rewriters import rewrite
from najimi.text.kana import to_narrow
from najimi.text.sentence import Word

MAX_SHORT_READING = 32
# Other spellings of the best candidate (6匹 for 六匹) come right after it. A date for きょう is a
# guess, and waits for the likeliest words. Either way only a few come early.
BESIDE_BEST, AFTER_LIKELIEST, LATE = 1, 5, 14
MAX_EARLY = 2
KEYCAP = "\u20e3"  # It makes an emoji of a digit, but not of the same digit in another width.


def with_rewritten_texts(converter: Converter, reading: str, texts: Sequence[str]) -> list[str]:
    """The first text stays first, and no place depends on how many texts follow it."""
    spellings = rewrite(reading, texts[:1])
    if not spellings or KEYCAP in reading:
        return list(texts)
    is_respelling = NUMERAL.match(texts[0]) or to_narrow(texts[0][0]).isascii()
    place = BESIDE_BEST if is_respelling else AFTER_LIKELIEST
    extra = [
        text
        for text in spellings
        if text not in texts[:place] and allowed(converter, reading, text)
    ]
    early, late = extra[:MAX_EARLY], extra[MAX_EARLY:]
    return list(dict.fromkeys([*texts[:place], *early, *texts[place:LATE], *late, *texts[LATE:]]))


def with_rewritten(
    converter: Converter, candidates: list[Candidate], n_best: int
) -> list[Candidate]:
    """The same for a whole reading, if it is short.

    No model scores a rewriter's candidate, so it takes the scores of the one before it.
    """
    if n_best == 1 or len(candidates[0].reading) > MAX_SHORT_READING:
        return candidates
    reading = candidates[0].reading
    found = {candidate.text: candidate for candidate in candidates}
    texts = with_rewritten_texts(converter, reading, list(found))[:n_best]
    merged: list[Candidate] = []
    for text in texts:
        if text == next(iter(found), None):
            merged.append(found.pop(text))
        else:
            found.pop(text, None)
            merged.append(as_one_word(Word(reading, text), merged[-1].score, merged[-1].base_score))
    return merged

"""Numbers in digits or in kanji. A word that only holds a numeral, such as 一部, is no number."""

import re
from collections.abc import Iterator, Sequence

from najimi.conversion.candidate import Candidate
from najimi.conversion.numbers.classes import IN_KANJI
from najimi.conversion.numbers.folding import Span, find_quantities
from najimi.conversion.numbers.numerals import kanji, mixed
from najimi.conversion.numbers.quantities import Quantity, quantity_of
from najimi.conversion.restyling.edits import Edit
from najimi.text.kana import to_narrow
from najimi.text.sentence import Word

# After these, 一 always counts. After others it is as often a word: 一番, 一度, 一人.
_MEASURES = re.compile("[円年日分秒歳個件枚回台冊名社階割倍]|[時週年]間|.?月|[ァ-ー]+")
_SIGN = re.compile("[!-~]")  # Nobody writes 三kg or 五%.
_TYPED = re.compile("([0-9]+)([万億兆]?)")
_MYRIADS = {"": 1, "万": 10**4, "億": 10**8, "兆": 10**12}
_LARGEST = 10**20


class Numerals:
    def __init__(self, in_digits: bool) -> None:
        self._spelled = _in_digits if in_digits else _in_kanji
        self.pattern = re.compile("[一二三四五六七八九十百千]" if in_digits else r"\d")

    def edits(self, candidate: Candidate) -> Iterator[Edit]:
        words = [Word(*map(to_narrow, word)) for word in candidate.words]
        starts = candidate.text_offsets
        for first, _, quantity in _quantities(words):
            if new := self._spelled(quantity):
                start = starts[first] + bool(quantity.ordinal)
                yield Edit(start, start + len(quantity.number.surface), new)


def _quantities(words: Sequence[Word]) -> list[Span]:
    found = {span.first: span for span in find_quantities(words)}
    taken = {at for first, last, _ in found.values() for at in range(first, last)}
    for at, word in enumerate(words):
        if at not in taken and word.surface[0] == "一" and (own := quantity_of(word)):
            found[at] = Span(at, at + 1, own)
    return [span for span in sorted(found.values()) if not _is_a_word(words, span)]


def _in_digits(quantity: Quantity) -> str | None:
    """A lone numeral without a counter is likelier part of a phrase, as in 二の次."""
    counts = quantity.form or quantity.ordinal or len(quantity.number.surface) > 1
    if quantity.spelling != IN_KANJI or quantity.value is None or not counts:
        return None
    return mixed(quantity.value)


def _is_a_word(words: Sequence[Word], span: Span) -> bool:
    ordinal, _, form, suffix, spelling, value, _ = span.quantity
    if spelling != IN_KANJI or value != 1 or (ordinal and form):
        return False
    counter = (form.counter.surface if form else "") + (suffix.surface if suffix else "")
    is_hour = span.first > 0 and words[span.first - 1].surface.endswith(("午前", "午後"))
    return not (is_hour or _MEASURES.fullmatch(counter))


def _in_kanji(quantity: Quantity) -> str | None:
    """Digits that were typed as such, with no counter, may be a telephone number or a version."""
    ordinal, number, form, _, spelling, value, decimals = quantity
    if spelling == IN_KANJI or decimals or (form and _SIGN.match(form.counter.surface)):
        return None
    if value is None and (form or ordinal):
        digits = number.surface.replace(",", "")
        if not _TYPED.sub("", digits) and not digits.startswith("0") and len(digits) < 30:
            value = sum(int(group) * _MYRIADS[name] for group, name in _TYPED.findall(digits))
    return kanji(value) if value and value < _LARGEST else None

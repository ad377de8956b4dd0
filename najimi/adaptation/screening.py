"""Finds text that was converted wrongly, before it joins the text that a version has learned.

New subjects bring new words, which the established text neither has nor contradicts. Wrong
conversions bring many different words that it never has, each in place of one that it uses.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from najimi.conversion.converter import Converter
from najimi.conversion.differences import differences, part, spelled
from najimi.evaluation.sampling import sample_corpus, scorable
from najimi.evaluation.scores import fold
from najimi.text.sentence import Sentence, Word

MIN_ESTABLISHED, MAX_ESTABLISHED, MAX_CONVERTED = 200, 20_000, 300
MIN_USES = 2
# Sound text of the benchmark's domains has 0.3 to 2 contradictions in 1,000 characters, and its
# fiction 5. These limits were chosen on their held-out parts.
MIN_CONTRADICTIONS, MIN_RATE, TIMES_USUAL = 5, 5 / 1_000, 3


class Contradiction(NamedTuple):
    usual: str
    written: str


class Screen:
    def __init__(self, established: Iterable[Sentence], converter: Converter) -> None:
        self._sample = sample_corpus(scorable(established), MAX_ESTABLISHED)
        self._converter = converter
        self._text = "\n".join(fold(sentence.text or "") for sentence in self._sample)

    def evidence_against(self, sentences: Iterable[Sentence]) -> list[Contradiction]:
        """Empty unless there are far more than sound text has."""
        if len(self._sample) < MIN_ESTABLISHED:
            return []
        found, rate = self._contradictions(sample_corpus(scorable(sentences), MAX_CONVERTED))
        is_many = len(found) >= MIN_CONTRADICTIONS and rate >= MIN_RATE
        return found if is_many and rate >= TIMES_USUAL * self._usual_rate else []

    @cached_property
    def _usual_rate(self) -> float:
        return self._contradictions(self._sample[:MAX_CONVERTED], are_established=True)[1]

    def _contradictions(
        self, sentences: Sequence[Sentence], are_established: bool = False
    ) -> tuple[list[Contradiction], float]:
        """Each counts once: a spelling that recurs is a habit, and not a slip."""
        found: dict[Contradiction, None] = {}
        for sentence in sentences:
            own = fold(sentence.text or "") if are_established else ""
            for pair in self._disagreements(sentence):
                usual, written = (self._text.count(text) - own.count(text) for text in pair)
                if usual >= MIN_USES and not written:
                    found[pair] = None
        return list(found), len(found) / max(sum(len(s.text or "") for s in sentences), 1)

    def _disagreements(self, sentence: Sentence) -> Iterator[Contradiction]:
        best = self._converter.convert(sentence.reading or "", 1, second_pass=False).candidates[0]
        if fold(best.text) not in map(fold, sentence.answers):
            text = spelled(Word(best.reading, sentence.text or ""), self._converter.folds_numbers)
            for usual, written in differences(best, text):
                yield Contradiction(fold(part(best, usual).text), fold(part(text, written).text))

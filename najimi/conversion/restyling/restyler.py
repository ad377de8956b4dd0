"""A style, compiled."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from najimi.conversion.analysis.segmentation import analyse_text
from najimi.conversion.candidate import Candidate
from najimi.conversion.paths import as_one_word
from najimi.conversion.restyling import characters
from najimi.conversion.restyling.edits import Rules, edited, outside
from najimi.conversion.restyling.long_vowels import LongVowels
from najimi.conversion.restyling.numerals import Numerals
from najimi.conversion.restyling.spellings import Spellings
from najimi.text.kana import normalise_reading, to_narrow, widen_kana
from najimi.text.sentence import Sentence, Word
from najimi.text.style import Style


class Restyler:
    """It never changes, so threads can share it."""

    def __init__(self, style: Style) -> None:
        self._rules = list(rules_of(style))

    def may_change(self, text: str) -> bool:
        narrow = to_narrow(text)
        if narrow is not text:
            text = f"{text} {narrow}"
        return any(rules.pattern.search(text) for rules in self._rules)

    def candidate(self, candidate: Candidate, kept: Sequence[str] = ()) -> Candidate:
        """The same object if it follows the style. The `kept` texts stay wherever they stand."""
        for rules in self._rules:
            text = candidate.text
            if not (rules.pattern.search(text) or rules.pattern.search(to_narrow(text))):
                continue
            if edits := outside(rules.edits(candidate), text, kept):
                candidate = edited(candidate, edits)
        return candidate

    def text(self, text: str, reading: str | None = None) -> str:
        """For what people wrote. Without its reading, homographs are told apart by a guess."""
        return self.candidate(as_written(text, reading)).text if self.may_change(text) else text

    def sentence(self, sentence: Sentence) -> Sentence:
        """With each of its answers in the style."""
        answers = tuple(self.text(answer, sentence.reading) for answer in sentence.answers)
        if answers == sentence.answers:
            return sentence
        return replace(sentence, text=answers[0], also_accepted=answers[1:], words=(), ruby=())


def rules_of(style: Style) -> Iterator[Rules]:
    """In the order in which they apply, so that a spelling can be an exception to those before."""
    if style.numerals:
        yield Numerals(style.numerals == "digits")
    if style.long_vowel:
        yield LongVowels(style.long_vowel == "keep")
    if style.spellings:
        yield Spellings(style.spellings)
    if style.punctuation:
        yield characters.punctuation(style.punctuation)
    if style.digits:
        yield characters.digits(style.digits == "full")
    if style.latin:
        yield characters.latin(style.latin == "full")


def as_written(text: str, reading: str | None = None) -> Candidate:
    """A text with the words that the search would have found for it."""
    text, analysis = widen_kana(text), analyse_text(text, reading)
    if not len(analysis.path):
        return as_one_word(Word(normalise_reading(reading or text), text))
    return Candidate(text, 0, 0, Word.joined(analysis.words).reading, analysis.path)

"""Replaces personal data in a corpus, in its texts and their readings alike."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from najimi.conversion.analysis.readings import with_reading
from najimi.conversion.analysis.segmentation import analyse_sentence
from najimi.conversion.personal_data.detection import (
    NO_ROSTER,
    Found,
    Kind,
    find,
    find_in_corpus,
    touched,
)
from najimi.conversion.personal_data.roster import Roster
from najimi.text.kana import widen_kana
from najimi.text.sentence import Sentence, Word

MASK = "●●"  # It is typed as it is, so a version learns no word from it.


class Redactor:
    """For one corpus, all of which it reads first. `counts` has what it has replaced so far."""

    def __init__(self, sentences: Iterable[Sentence], roster: Roster = NO_ROSTER) -> None:
        self._roster, self.counts = roster, Counter[Kind]()
        self._found = find_in_corpus(map(_text_of, sentences), roster)

    def sentence(self, sentence: Sentence) -> Sentence:
        """Its other answers may spell a name otherwise, so they go too."""
        text = _text_of(sentence)
        if not (found := self._found[text]):
            return sentence
        self.counts.update(kind for *_, kind in found)
        if sentence.text is None:
            return Sentence(_masked(text, found), None)
        if sentence.reading is None and not (sentence.words or sentence.ruby):
            return Sentence(None, _masked(text, found))
        words = sentence.words or analyse_sentence(with_reading(sentence)).words
        if sum(len(word.surface) for word in words) != len(text):  # They do not line up.
            return Sentence(None, _masked(text, found))
        kept = _without(words, found)
        return replace(Sentence(*Word.joined(kept)), words=kept if sentence.words else ())

    def label(self, text: str) -> str:
        """For what is stored beside the sentences, such as a file's name."""
        return _masked(text := widen_kana(text), find(text, self._roster))


def _text_of(sentence: Sentence) -> str:
    return widen_kana(sentence.text or sentence.reading or "")


def _masked(text: str, found: Sequence[Found]) -> str:
    for start, end, _ in reversed(found):
        text = text[:start] + MASK + text[end:]
    return text


def _without(words: Sequence[Word], found: Sequence[Found]) -> tuple[Word, ...]:
    flags = touched((len(word.surface) for word in words), found)
    kept: list[Word] = []
    for is_personal, run in groupby(zip(flags, words, strict=True), key=lambda pair: pair[0]):
        kept += [Word(MASK, MASK)] if is_personal else [word for _, word in run]
    return tuple(kept)

"""Character errors for each sentence, and the figures that follow from them.

These run inside tuning loops: distances are taken in one call to RapidFuzz, and only the
sentences that both versions got wrong in different ways are aligned.
"""

import hashlib
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist, cpdist

from najimi.evaluation.alignment import count_introduced
from najimi.evaluation.significance import mcnemar, reduction_interval
from najimi.text.sentence import Sentence

Counts = NDArray[np.int64]
Verdict = Literal["better", "worse", "no_clear_difference", "unchanged", "unknown"]

# The bootstrap is too sure of itself on a handful of sentences. Six is the fewest on which an
# exact test can reach p < 0.05.
MIN_MOVED_SENTENCES = 6


def fold(text: str) -> str:
    """The form in which texts are compared, so that the width of a character is no error."""
    return unicodedata.normalize("NFKC", text)


def fingerprint(sentence: Sentence) -> int:
    """A signed 64-bit hash of the text, or of the reading where there is no text."""
    content = fold(sentence.text) if sentence.text is not None else f"\0{sentence.reading}"
    digest = hashlib.blake2b(content.encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


def closest_answer(output: str, sentence: Sentence) -> str:
    """The accepted answer, as written, that is nearest to the output. The first wins a tie."""
    if not sentence.also_accepted:
        return _reference(sentence)
    folded = fold(output)
    return min(sentence.answers, key=lambda answer: Levenshtein.distance(fold(answer), folded))


def count_errors(outputs: Sequence[str], sentences: Sequence[Sentence]) -> Counts:
    """The edit distance from each output to its closest accepted answer."""
    answers = [fold(closest_answer(*pair)) for pair in zip(outputs, sentences, strict=True)]
    folded = [fold(output) for output in outputs]
    return np.asarray(cpdist(answers, folded, scorer=Levenshtein.distance), dtype=np.int64)


def errors_of_each(candidates: Sequence[str], sentence: Sentence) -> Counts:
    """`count_errors` for many candidates of one sentence."""
    answers = [fold(answer) for answer in sentence.answers]
    distances = cdist(answers, [fold(text) for text in candidates], scorer=Levenshtein.distance)
    return np.asarray(distances.min(axis=0), dtype=np.int64)


def count_characters(sentences: Sequence[Sentence]) -> int:
    """What a CER is divided by: the first answers' length, which is the same for every version."""
    return sum(len(fold(_reference(sentence))) for sentence in sentences)


def error_rate(outputs: Sequence[str], sentences: Sequence[Sentence]) -> float:
    """The character error rate over the whole corpus, as a fraction."""
    return int(count_errors(outputs, sentences).sum()) / max(count_characters(sentences), 1)


def _reference(sentence: Sentence) -> str:
    if sentence.text is None:
        raise ValueError(f"{sentence.reading!r} has no text to be scored against.")
    return sentence.text


@dataclass(frozen=True, eq=False)
class Changes:
    """Two versions' errors on the same sentences. The arrays have one entry for each sentence."""

    old_errors: Counts
    new_errors: Counts
    introduced_errors: Counts
    characters: int
    changed: int

    @cached_property
    def fixed_errors(self) -> Counts:
        return self.introduced_errors - (self.new_errors - self.old_errors)

    @property
    def introduced(self) -> int:
        return int(self.introduced_errors.sum())

    @property
    def fixed(self) -> int:
        return int(self.fixed_errors.sum())

    @property
    def old_cer(self) -> float:
        return int(self.old_errors.sum()) / max(self.characters, 1)

    @property
    def cer(self) -> float:
        """The new version's character error rate."""
        return int(self.new_errors.sum()) / max(self.characters, 1)

    @property
    def rer(self) -> float | None:
        """The relative error reduction, or None when there was no error to reduce."""
        old = int(self.old_errors.sum())
        return (self.fixed - self.introduced) / old if old else None

    @property
    def error_ratio(self) -> float | None:
        """New errors for each one fixed (Suzuki and Gao 2005, section 5.2); None for infinity."""
        if not self.introduced:
            return 0.0
        return self.introduced / self.fixed if self.fixed else None

    @property
    def fixed_sentences(self) -> int:
        return int(np.count_nonzero((self.old_errors > 0) & (self.new_errors == 0)))

    @property
    def broken_sentences(self) -> int:
        return int(np.count_nonzero((self.old_errors == 0) & (self.new_errors > 0)))

    @property
    def broken_share(self) -> float:
        """Of the sentences that were right."""
        return self.broken_sentences / max(int(np.count_nonzero(self.old_errors == 0)), 1)

    @property
    def p_value(self) -> float:
        return mcnemar(self.fixed_sentences, self.broken_sentences)

    @cached_property
    def interval(self) -> tuple[float, float]:
        """The bootstrap interval for `rer`. It takes some milliseconds."""
        if np.array_equal(self.old_errors, self.new_errors):
            return 0.0, 0.0
        return reduction_interval(self.old_errors, self.new_errors)

    @property
    def verdict(self) -> Verdict:
        """Better or worse only where the whole interval says so, on enough sentences."""
        if not len(self.old_errors):
            return "unknown"
        if not self.changed:
            return "unchanged"
        low, high = self.interval
        if low > 0 and np.sum(self.new_errors < self.old_errors) >= MIN_MOVED_SENTENCES:
            return "better"
        if high < 0 and np.sum(self.new_errors > self.old_errors) >= MIN_MOVED_SENTENCES:
            return "worse"
        return "no_clear_difference"


def count_changes(old: Sequence[str], new: Sequence[str], sentences: Sequence[Sentence]) -> Changes:
    """Score two versions' outputs, and tell the errors introduced from the errors fixed."""
    changed = [i for i, (before, after) in enumerate(zip(old, new, strict=True)) if before != after]
    old_errors = count_errors(old, sentences)
    new_errors = old_errors.copy()
    new_errors[changed] = count_errors([new[i] for i in changed], [sentences[i] for i in changed])

    # The net change is the whole story where either output is right, and all that can be said
    # where the two are closest to different answers.
    introduced = np.maximum(new_errors - old_errors, 0)
    for i in changed:
        if old_errors[i] and new_errors[i]:
            answer = closest_answer(old[i], sentences[i])
            if answer == closest_answer(new[i], sentences[i]):
                introduced[i] = count_introduced(fold(answer), fold(old[i]), fold(new[i]))
    return Changes(old_errors, new_errors, introduced, count_characters(sentences), len(changed))

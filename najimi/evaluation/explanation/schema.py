"""An explanation as clients receive it. Scores are weighted natural logs: higher is better."""

from typing import Literal

from najimi.evaluation.schema import Documented

Parts = dict[str, float]
Source = Literal["dictionary", "base", "version", "user", "number", "characters", "none"]
Cause = Literal[
    "none", "reading", "missing_word", "user", "scope", "version", "style", "close", "base"
]


class Spelling(Documented):
    reading: str
    surface: str


class ExplainedWord(Spelling):
    source: Source
    """What offered it. `characters` is text that stays as typed, or is put into katakana."""
    parts: Parts
    """The last word's include the end of the sentence."""


class Explained(Documented):
    text: str
    score: float
    parts: Parts
    """What `dictionary`, `trigram`, `context_model`, `second_pass`, `version` and `user` gave it.
    They add up to `score`, with `placement` where a rule and not its words decided its place. The
    second pass gives 0 to the candidate that it chose, and to those that it did not look at."""
    words: list[ExplainedWord]


class Loss(Documented):
    """One place where the first candidate differs from the expected text."""

    reading: str
    got: str
    expected: str
    behind: float
    """How much less the first candidate would score with the expected words here."""
    parts: Parts
    """They add up to `behind`."""


class Expected(Explained):
    rank: int | None
    """From 1. Null if it is not among the first 100."""
    missing_words: list[Spelling]
    """Its words that no lexicon has."""
    losses: list[Loss]
    """The greatest first."""
    cause: Cause
    """The main reason why it is not first, which `summary` puts into words."""


class Explanation(Documented):
    """Why each candidate ranks where it does, and what would help the expected text."""

    model: str
    reading: str
    candidates: list[Explained]
    """Those that converting gives."""
    expected: Expected | None
    summary: str
    """One sentence on what would help."""

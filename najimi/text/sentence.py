"""The values that every layer shares: words, sentences and dictionary entries."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

# A preferred word wins over others. A general one can be reached, and displaces none.
Priority = Literal["preferred", "general"]


class Word(NamedTuple):
    """A reading and the surface it is written as. Text in other languages has no reading."""

    reading: str
    surface: str

    @classmethod
    def joined(cls, words: Sequence["Word"]) -> "Word":
        return cls("".join(word.reading for word in words), "".join(word.surface for word in words))


class Ruby(NamedTuple):
    """The author's own reading of `text[start:end]`."""

    start: int
    end: int
    reading: str


@dataclass(frozen=True, slots=True)
class Sentence:
    """One row of a corpus.

    | Kind       | reading                    | text | words               |
    |------------|----------------------------|------|---------------------|
    | labelled   | given                      | yes  | none                |
    | plain      | None, until it is derived  | yes  | none                |
    | kana only  | given                      | None | none                |
    | segmented  | None if the words have none| yes  | as the file cut them|
    """

    reading: str | None
    text: str | None
    also_accepted: tuple[str, ...] = ()
    words: tuple[Word, ...] = ()
    ruby: tuple[Ruby, ...] = ()

    @property
    def labelled(self) -> bool:
        """Whether a conversion of this sentence can be scored."""
        return self.reading is not None and self.text is not None

    @property
    def answers(self) -> tuple[str, ...]:
        """Every text that counts as right."""
        return () if self.text is None else (self.text, *self.also_accepted)


@dataclass(frozen=True, slots=True)
class DictionaryEntry:
    """A word that someone added, with its part of speech under Mozc's name for it."""

    reading: str
    surface: str
    pos: str = "名詞"
    comment: str = ""
    priority: Priority = "preferred"

"""A job's training text, cut into words, and what the methods estimate from it."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from najimi.adaptation.ngram.sample import Sample
from najimi.adaptation.terms import Pair, split_terms, with_terms
from najimi.conversion.added_words import AddedWords
from najimi.conversion.analysis.segmentation import Analysis
from najimi.conversion.dictionary.lexicon import Entry
from najimi.conversion.layer import Layer
from najimi.conversion.model import Model
from najimi.lm.kneser_ney import estimate_stream
from najimi.lm.mixture import Component
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import numbered


class Corpus:
    """Nothing here but `sample` grows with the parent."""

    def __init__(self, parent: Model, analyses: Sequence[Analysis]) -> None:
        self.parent, self.analyses = parent, analyses

    @cached_property
    def trigram(self) -> Trigram:
        """Over the corpus's own words. It leaves a little for each of the parent's too."""
        stream, vocabulary = numbered(self._tokens() if self.analyses else [[]])
        return estimate_stream(stream, vocabulary, others=len(self.parent.trigram.vocabulary))

    @cached_property
    def layer(self) -> Layer:
        """The words that the dictionary and the static model lack, and nothing learned yet."""
        new = {entry for analysis in self.analyses for entry in analysis.new_words}
        new.update(self._terms.values())
        known = self.parent.words.words() if new else set()
        words = AddedWords().plus(entry for entry in new if entry.word not in known)
        return Layer(Component(self.trigram), words)

    @cached_property
    def sample(self) -> Sample:
        """For a method that rewrites the parent's whole trigram."""
        return Sample(self.parent.mixture.flattened(), list(self._tokens()))

    @cached_property
    def _terms(self) -> dict[Pair, Entry]:
        return split_terms(self.analyses, self.parent.trigram)

    def with_terms(self, tokens: Sequence[str]) -> list[str]:
        return list(with_terms(tokens, self._terms))

    def _tokens(self) -> Iterator[list[str]]:
        return (self.with_terms(analysis.tokens) for analysis in self.analyses)

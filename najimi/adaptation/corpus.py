"""A job's training text, cut into words, and what the methods estimate from it."""

from collections.abc import Sequence
from functools import cached_property

from najimi.adaptation.ngram.sample import Sample
from najimi.conversion.added_words import AddedWords
from najimi.conversion.analysis.segmentation import Analysis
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
        stream, vocabulary = numbered([analysis.tokens for analysis in self.analyses] or [[]])
        return estimate_stream(stream, vocabulary, others=len(self.parent.trigram.vocabulary))

    @cached_property
    def layer(self) -> Layer:
        """The words that the dictionary and the static model lack, and nothing learned yet."""
        new = {entry for analysis in self.analyses for entry in analysis.new_words}
        known = {entry.word for entry in self.parent.words.entries()} if new else set()
        words = AddedWords().plus(entry for entry in new if entry.word not in known)
        return Layer(Component(self.trigram), words)

    @cached_property
    def sample(self) -> Sample:
        """For a method that rewrites the parent's whole trigram."""
        tokens = [analysis.tokens for analysis in self.analyses]
        return Sample(self.parent.mixture.flattened(), tokens)

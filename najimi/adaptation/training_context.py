"""What the methods of one job share, each thing worked out once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from najimi.adaptation.data import Parts
from najimi.adaptation.discriminative.nbest_lists import Example, Listing, Lists, generate_lists
from najimi.adaptation.ngram.sample import Sample
from najimi.adaptation.selection import Selector, Trial
from najimi.conversion.analysis.segmentation import Analysis, analyse
from najimi.conversion.converter import Converter
from najimi.conversion.model import Model
from najimi.progress import Progress


class Params(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    seed: int = Field(default=0, ge=0, lt=2**63, description="Fixes every random choice.")


class TunedParams(Params):
    max_error_ratio: float | None = Field(
        default=None,
        ge=0,
        description="Keep only a model that, on held-out text, introduces at most this many errors "
        "for each one that it fixes.",
    )


class TrainingContext:
    def __init__(self, parent: Converter, parts: Parts, max_error_ratio: float | None) -> None:
        self.parent, self.parts = parent, parts
        self.selector = Selector(parent, parts.heldout, max_error_ratio)
        self.analyses: list[Analysis] = []
        self._lists: dict[Listing, Lists] = {}

    def read_corpus(self, progress: Progress) -> None:
        self.analyses = analyse(progress.over(self.parts.train, "Cutting the text into words"))

    @cached_property
    def model(self) -> Model:
        """The parent, with the words that the corpus has and the dictionary lacks."""
        new = {entry for analysis in self.analyses for entry in analysis.new_words}
        return self.parent.model.with_words(new)

    @cached_property
    def converter(self) -> Converter:
        return self.parent.derive(self.model)

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.parent.model.trigram, [analysis.tokens for analysis in self.analyses])

    @cached_property
    def examples(self) -> list[Example]:
        pairs = zip(self.parts.train, self.analyses, strict=True)
        return [Example(sentence, analysis) for sentence, analysis in pairs if sentence.labelled]

    def first_lists(self, listing: Listing, progress: Progress) -> Lists:
        """The parent's n-best lists, from which every discriminative method starts."""
        if listing not in self._lists:
            folds = [(self.converter, self.examples)]
            self._lists[listing] = generate_lists(folds, listing, progress)
        return self._lists[listing]

    def clear(self) -> None:
        """Free the largest of the shared things. Whatever is asked for again is made again."""
        self._lists.clear()
        for name in ("sample", "converter"):
            vars(self).pop(name, None)


P = TypeVar("P", bound=Params)


@dataclass(frozen=True)
class Method(Generic[P]):
    """`run` gives the model to keep, or None where no change is best."""

    name: str
    summary: str
    needs: Literal["text", "labelled", "readings", "nothing"]
    params: type[P]
    run: Callable[[TrainingContext, P, Progress], Trial | None]


AnyMethod = Method[Any]

"""What the methods of one job share, each thing worked out once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from najimi.adaptation.corpus import Corpus
from najimi.adaptation.data import Parts
from najimi.adaptation.discriminative.nbest_lists import Example, Listing, Lists, generate_lists
from najimi.adaptation.protection import PersonalData
from najimi.adaptation.scoping import ScopeTuner
from najimi.adaptation.selection import Incumbent, Selector, Trial
from najimi.conversion.analysis.folded import analyses_of
from najimi.conversion.converter import Converter
from najimi.conversion.layer import Layer, with_room
from najimi.conversion.model import Model
from najimi.progress import Progress

QUICK_TEST_SENTENCES = 1_000

ScopeName = Literal["matching", "everywhere"]


class Params(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    seed: int = Field(default=0, ge=0, lt=2**63, description="Fixes every random choice.")
    personal_data: PersonalData = Field(
        default="protect",
        description="`protect` keeps names, addresses, long ids and whatever fewer than three "
        "sentences support out of predictions and exported terms. `keep` does not.",
    )


class TunedParams(Params):
    max_error_ratio: float | None = Field(
        default=None,
        ge=0,
        description="Keep only a model that, on held-out text, introduces at most this many errors "
        "for each one that it fixes.",
    )
    scope: ScopeName = Field(
        default="matching",
        description="`matching` adapts only input that looks like the corpus. `everywhere` adapts "
        "all input, as the papers do, and breaks more everyday text.",
    )


class TrainingContext:
    def __init__(
        self,
        parent: Converter,
        parts: Parts,
        max_error_ratio: float | None = None,
        scope: ScopeName = "matching",
        incumbent: Incumbent | None = None,
    ) -> None:
        self.incumbent = incumbent
        self.parent, self.parts, self.max_error_ratio = parent, parts, max_error_ratio
        self._readings = [s.reading for s in (*parts.train, *parts.unlabelled) if s.reading]
        # Without readings there is no input to match.
        self.scope: ScopeName = scope if self._readings else "everywhere"
        self.corpus = Corpus(parent.model, [])
        self._lists: dict[Listing, Lists] = {}

    def read_corpus(self, progress: Progress) -> None:
        sentences = progress.over(self.parts.train, "Cutting the text into words")
        analyses = analyses_of(sentences, folded=self.parent.folds_numbers)
        self.corpus = Corpus(self.parent.model, analyses)

    @cached_property
    def selector(self) -> Selector:
        tuner = None
        if self.scope == "matching":
            aim = self.corpus.trigram if self.corpus.analyses else None
            tuner = ScopeTuner(self.parent, self._readings, aim)
        return Selector(
            self.parent, self.parts.heldout, self.max_error_ratio, tuner, self.incumbent
        )

    def model_with(self, layer: Layer) -> Model:
        """The parent and this layer, which applies everywhere until it is given its scope."""
        return self._roomy_parent.with_layer(replace(layer, scope=None))

    def converter_with(self, layer: Layer) -> Converter:
        return self.parent.derive(self.model_with(layer))

    @cached_property
    def examples(self) -> list[Example]:
        pairs = zip(self.parts.train, self.corpus.analyses, strict=True)
        return [Example(sentence, analysis) for sentence, analysis in pairs if sentence.labelled]

    def first_lists(self, listing: Listing, progress: Progress) -> Lists:
        """The parent's n-best lists, from which every discriminative method starts."""
        if listing not in self._lists:
            folds = [(self.converter_with(self.corpus.layer), self.examples)]
            self._lists[listing] = generate_lists(folds, listing, progress)
        return self._lists[listing]

    def clear(self) -> None:
        """Free the largest of the shared things. Whatever is asked for again is made again."""
        self._lists.clear()
        vars(self.corpus).pop("sample", None)

    @cached_property
    def _roomy_parent(self) -> Model:
        return replace(self.parent.model, layers=with_room(self.parent.model.layers))


P = TypeVar("P", bound=Params)


@dataclass(frozen=True)
class Method(Generic[P]):
    """`run` gives the trial to keep, or None where no change is best.

    One that `amends` makes a small change to what people are using, while someone waits. So it
    starts from the served version, and is tested on few enough of that one's test sentences.
    """

    name: str
    summary: str
    needs: Literal["text", "labelled", "readings", "nothing"]
    params: type[P]
    run: Callable[[TrainingContext, P, Progress], Trial | None]
    amends: bool = False

    @property
    def inherited_tests(self) -> int | None:
        """How many of the parent's test sentences judge it, where it is given no text."""
        return QUICK_TEST_SENTENCES if self.amends else None


AnyMethod = Method[Any]

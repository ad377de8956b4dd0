"""A child version in which each given reading has its given text first."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from najimi.adaptation.correction.fitting import MAX_ROUNDS, Target, together
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, Params, TrainingContext
from najimi.conversion.converter import Converter
from najimi.conversion.corrections import Correction
from najimi.conversion.differences import tokens_of
from najimi.conversion.layer import Layer
from najimi.conversion.model import Model
from najimi.errors import InputError
from najimi.lm.kneser_ney import estimate
from najimi.lm.mixture import Component
from najimi.progress import Progress
from najimi.text.kana import normalise_reading, require_unicode

MAX_CORRECTIONS = 1_000
MAX_LENGTH = 2_000
MAX_TEST_SENTENCES = 1_000  # Of the parent's. Someone is waiting for the report.
NAMED = 10


def _text(value: str) -> str:
    require_unicode(value)
    if "\0" in value:
        raise ValueError("it holds a NUL character")
    return value


Text = Annotated[str, Field(max_length=MAX_LENGTH), AfterValidator(_text)]


class GivenCorrection(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    reading: Text
    text: Text
    context: Text = Field(default="", description="The text to the left.")

    @model_validator(mode="after")
    def _is_not_blank(self) -> Self:
        if not normalise_reading(self.reading).strip() or not self.text.strip():
            raise ValueError("give both the reading and its right text")
        return self


class CorrectParams(Params):
    corrections: list[GivenCorrection] = Field(
        min_length=1,
        max_length=MAX_CORRECTIONS,
        description="Readings, each with the text that is to come first.",
    )

    @property
    def wanted(self) -> list[Correction]:
        return [Correction(**given.model_dump()) for given in self.corrections]

    @model_validator(mode="after")
    def _agree(self) -> Self:
        first: dict[tuple[str, str], tuple[int, Correction]] = {}
        for number, correction in enumerate(self.wanted, 1):
            earlier, other = first.setdefault(correction.input, (number, correction))
            if other.text != correction.text:
                raise ValueError(
                    f"corrections {earlier} ({other}) and {number} ({correction}) contradict each "
                    "other. Drop one, or add the words around them to their readings"
                )
        return self


def run(context: TrainingContext, params: CorrectParams, progress: Progress) -> Trial:
    parent = context.parent
    wanted = {correction.input: correction for correction in params.wanted}
    new = [Target(parent, c) for c in progress.over([*wanted.values()], "Reading the corrections")]
    earlier = (Target(parent, c) for c in parent.model.corrections if c.input not in wanted)
    targets = [*(target for target in earlier if target.holds_in(parent)), *new]
    right = sum(target.holds_in(parent) for target in new)
    model = _fitted(parent, targets)
    added = {size: model.sizes[size] - parent.model.sizes[size] for size in model.sizes}
    notes = [
        f"Corrections that now come first: {len(new):,}, of which {right:,} did already. "
        f"Weights added: {added['weights']:,}. Words and phrases added: {added['added_words']:,}."
    ]
    return Trial("correct", "corrections", len(new), model, {}, notes)


def _fitted(parent: Converter, targets: Sequence[Target]) -> Model:
    layer = _first_layer(parent.model, targets)
    others = tuple(other for other in parent.model.layers if not other.corrections)
    struggling: list[Target] = []
    for turn in range(MAX_ROUNDS + 1):
        converter = parent.derive(replace(parent.model, layers=(*others, layer)))
        if not (wrong := [target for target in targets if not target.holds_in(converter)]):
            return converter.model
        layer = together(target.change(converter, layer) for target in wrong).applied_to(layer)
        struggling = [*(struggling if turn == MAX_ROUNDS else ()), *wrong]  # They may take turns.
    raise _contradiction(target.correction for target in struggling)


def _first_layer(parent: Model, targets: Sequence[Target]) -> Layer:
    """Its trigram has no share in any score. A report aims its everyday text by it."""
    component = Component(estimate([tokens_of(target.candidate) for target in targets]))
    layer = next((layer for layer in parent.layers if layer.corrections), Layer(component))
    words = layer.words.plus(entry for target in targets for entry in target.new_words)
    corrections = tuple(target.correction for target in targets)
    return replace(layer, component=component, words=words, corrections=corrections)


def _contradiction(corrections: Iterable[Correction]) -> InputError:
    named = list(map(str, dict.fromkeys(corrections)))[:NAMED]
    if len(named) == 1:
        return InputError(
            f"The correction {named[0]} cannot be made to come first. Check its reading, or give "
            "a shorter part of the sentence."
        )
    return InputError(
        f"These corrections contradict each other: {'; '.join(named)}. Drop one, or move the "
        "words that tell them apart from the context into the reading."
    )


METHOD = Method(
    "correct",
    "Puts given conversions first, by the smallest change.",
    "nothing",
    CorrectParams,
    run,
)

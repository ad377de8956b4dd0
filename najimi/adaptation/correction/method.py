"""A child version in which each given reading has its given text first."""

from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from najimi.adaptation.correction.fitting import completed, fitted
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, Params, TrainingContext
from najimi.conversion.corrections import Correction
from najimi.errors import InputError
from najimi.progress import Progress
from najimi.text.kana import normalise_reading, require_unicode

MAX_CORRECTIONS = 1_000
MAX_LENGTH = 2_000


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
        default_factory=list,
        max_length=MAX_CORRECTIONS,
        description="Readings, each with the text that is to come first, or with a part of it.",
    )
    remake: bool = Field(
        default=False,
        description="Go ahead without `corrections`, only to make those of release 0.2.0 again.",
    )

    @property
    def wanted(self) -> list[Correction]:
        return [Correction(**given.model_dump()) for given in self.corrections]

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if not (self.corrections or self.remake):
            raise ValueError("params.corrections should have at least 1 item")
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
    given = {correction.input: completed(parent, correction) for correction in params.wanted}
    wanted = list(given.values())
    remade = sum(len(layer.corrections) for layer in parent.model.layers)
    if not (wanted or remade):
        raise InputError(
            "The parent has no corrections from release 0.2.0 to make again.", "nothing_to_remake"
        )
    right = sum(parent.texts(reading, context=left) == [text] for reading, text, left in wanted)
    notes = [f"Corrections that now come first: {len(wanted):,}, of which {right:,} did already."]
    notes = notes if wanted else []
    for correction in wanted:
        if (styled := parent.in_style(correction.text, correction.reading)) != correction.text:
            notes.append(f"The style still applies to {correction}, and writes {styled}.")
    if remade:
        notes.append(f"Corrections of release 0.2.0 that were made again: {remade:,}.")
    model = fitted(parent, wanted, progress)
    listed = [correction._asdict() for correction in wanted or model.corrections]
    return Trial("correct", "corrections", len(wanted), model, {"corrections": listed}, notes)


METHOD = Method(
    "correct",
    "Puts given conversions first, and the same pairs of words wherever they stand.",
    "nothing",
    CorrectParams,
    run,
    amends=True,
)

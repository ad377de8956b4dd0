"""A child version that writes in a given style."""

from dataclasses import replace
from typing import Annotated

from pydantic import AfterValidator, Field

from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, Params, TrainingContext
from najimi.conversion.restyling.spellings import faults_of
from najimi.progress import Progress
from najimi.text.style import Style

MAX_FAULTS = 10


def _applicable(style: Style) -> Style:
    if faults := list(faults_of(style.spellings).items())[:MAX_FAULTS]:
        listed = (f"Spelling {at + 1} ({style.spellings[at]}): {fault}" for at, fault in faults)
        raise ValueError(" ".join(listed).removesuffix("."))
    return style


ApplicableStyle = Annotated[Style, AfterValidator(_applicable)]


class StyleParams(Params):
    style: ApplicableStyle = Field(description="It replaces the parent's. `{}` asks for nothing.")


def run(context: TrainingContext, params: StyleParams, progress: Progress) -> Trial:
    style = params.style
    model, count = replace(context.parent.model, style=style), len(style.spellings)
    return Trial("style", "spellings", count, model, {"style": style.as_json()}, [])


METHOD = Method(
    "style",
    "Writes numerals, punctuation, long vowels and chosen words as a house style says.",
    "nothing",
    StyleParams,
    run,
    amends=True,
)

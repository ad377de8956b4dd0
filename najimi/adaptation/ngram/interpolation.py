"""Linear interpolation (Gao, Suzuki and Yuan, equation 6; Bacchiani et al., equation 7)."""

from pydantic import Field

from najimi.adaptation.ngram.grid_search import Estimator
from najimi.adaptation.ngram.sample import Sample
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, TrainingContext, TunedParams
from najimi.lm.mixing import interpolate
from najimi.lm.trigram import Trigram
from najimi.progress import Progress


class InterpolationParams(TunedParams):
    weight: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="The corpus's share of each probability: the papers' 1 - λ. "
        "Tuned on held-out text unless given.",
    )


def combine(sample: Sample, weight: float) -> Trigram:
    return interpolate(sample.background, sample.domain, weight)


def run(context: TrainingContext, params: InterpolationParams, progress: Progress) -> Trial | None:
    return ESTIMATOR.tune(context, {"weight": params.weight}, progress)


ESTIMATOR = Estimator("interpolation", combine, "weight", (0.02, 0.1, 0.3, 0.5, 0.7, 0.9), 0.1)
METHOD = Method(
    "interpolation",
    "Mixes the parent's trigram with one estimated from the corpus.",
    "text",
    InterpolationParams,
    run,
)

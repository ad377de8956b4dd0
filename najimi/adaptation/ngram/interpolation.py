"""Linear interpolation (Gao, Suzuki and Yuan, equation 6; Bacchiani et al., equation 7)."""

from pydantic import Field

from najimi.adaptation.corpus import Corpus
from najimi.adaptation.ngram.grid_search import SHARES, Estimator
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, TrainingContext, TunedParams
from najimi.lm.mixture import Component
from najimi.progress import Progress

# The corpus's trigram knows only its own words, so the parent keeps enough to rank the others.
MAX_SHARE = 1 - 1e-6


class InterpolationParams(TunedParams):
    weight: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="The corpus's share of each probability: the papers' 1 - λ. "
        "Tuned on held-out text unless given.",
    )


def combine(corpus: Corpus, weight: float) -> Component:
    return Component(corpus.trigram, min(weight, MAX_SHARE))


def run(context: TrainingContext, params: InterpolationParams, progress: Progress) -> Trial | None:
    return ESTIMATOR.tune(context, {"weight": params.weight}, progress)


ESTIMATOR = Estimator("interpolation", combine, "weight", SHARES, 0.5)
METHOD = Method(
    "interpolation",
    "Mixes the parent's trigram with one estimated from the corpus.",
    "text",
    InterpolationParams,
    run,
)

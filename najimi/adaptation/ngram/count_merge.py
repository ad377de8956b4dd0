"""Count merging (Bacchiani et al., equations 4, 5 and 8).

The parent's counts are its expected ones, history frequency times probability, so any version
can be a parent, however it was made.
"""

from pydantic import Field

from najimi.adaptation.ngram.grid_search import Estimator
from najimi.adaptation.ngram.sample import Sample
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, TrainingContext, TunedParams
from najimi.lm.mixing import merge_counts, scaled
from najimi.lm.trigram import Trigram
from najimi.progress import Progress


class CountMergeParams(TunedParams):
    weight: float | None = Field(
        default=None,
        gt=0,
        le=1e6,
        description="How many of the parent's counts one of the corpus's is worth: the paper's "
        "β/α. Tuned on held-out text unless given.",
    )


def combine(sample: Sample, weight: float) -> Trigram:
    return merge_counts(sample.background, scaled(sample.domain, weight))


def run(context: TrainingContext, params: CountMergeParams, progress: Progress) -> Trial | None:
    return ESTIMATOR.tune(context, {"weight": params.weight}, progress)


ESTIMATOR = Estimator("count_merge", combine, "weight", (1, 5, 20, 80, 300, 1200), 20)
METHOD = Method(
    "count_merge",
    "Adds the corpus's counts, weighted, to the parent's.",
    "text",
    CountMergeParams,
    run,
)

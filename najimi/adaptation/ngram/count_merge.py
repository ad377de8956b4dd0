"""Count merging (Bacchiani et al., equations 4, 5 and 8).

The parent's counts are its expected ones, history frequency times probability, so any version
can be a parent, however it was made. They are the counts of its static trigram.
"""

from typing import Self

from pydantic import Field, model_validator

from najimi.adaptation.corpus import Corpus
from najimi.adaptation.ngram.grid_search import SHARES, Estimator
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, TrainingContext, TunedParams
from najimi.lm.mixture import Component, by_counts
from najimi.progress import Progress


class CountMergeParams(TunedParams):
    weight: float | None = Field(
        default=None,
        gt=0,
        le=1e6,
        description="How many of the parent's counts one of the corpus's is worth: the paper's "
        "β/α. Give this or `share`.",
    )
    share: float | None = Field(
        default=None,
        gt=0,
        le=0.9999,
        description="The corpus's share of all the counts, which means the same on any parent. "
        "Tuned on held-out text unless this or `weight` is given.",
    )

    @model_validator(mode="after")
    def _one_setting(self) -> Self:
        if self.weight is not None and self.share is not None:
            raise ValueError("give only one of weight and share")
        return self


def combine(corpus: Corpus, share: float) -> Component:
    own, background = corpus.trigram, corpus.parent.trigram
    return by_counts(own, background, share / (1 - share) * background.size / own.size)


def run(context: TrainingContext, params: CountMergeParams, progress: Progress) -> Trial | None:
    corpus, share = context.corpus, params.share
    if params.weight is not None:
        counts = params.weight * corpus.trigram.size
        share = counts / (counts + corpus.parent.trigram.size)
    return ESTIMATOR.tune(context, {"share": share}, progress)


ESTIMATOR = Estimator("count_merge", combine, "share", SHARES, 0.1)
METHOD = Method(
    "count_merge",
    "Adds the corpus's counts, weighted, to the parent's.",
    "text",
    CountMergeParams,
    run,
)

"""A smaller version of the parent, pruned by relative entropy (Reichl, section 2.3)."""

from typing import Self

from pydantic import Field, model_validator

from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, Params, TrainingContext
from najimi.lm.pruning import Pruner
from najimi.progress import Progress

USUAL_SHARE = 0.5


class CompressParams(Params):
    """Give at most one of the three. With none, half of the trigrams are kept."""

    threshold: float | None = Field(
        default=None, ge=0, le=1, description="Drop n-grams worth this many nats a word or fewer."
    )
    keep_trigrams: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="The share of the trigrams to keep. Bigrams worth as little go too.",
    )
    max_ngrams: int | None = Field(
        default=None, ge=0, description="The most bigrams and trigrams to keep, together."
    )

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if sum(v is not None for v in (self.threshold, self.keep_trigrams, self.max_ngrams)) > 1:
            raise ValueError("give only one of threshold, keep_trigrams and max_ngrams")
        return self


def run(context: TrainingContext, params: CompressParams, progress: Progress) -> Trial:
    progress(0, "Ranking n-grams by relative entropy")
    parent = context.parent.model
    pruner, (_, bigrams, trigrams) = Pruner(parent.trigram), parent.trigram.counts
    if params.threshold is not None:
        threshold = params.threshold
    elif params.max_ngrams is not None:
        threshold = pruner.threshold_for_ngrams(params.max_ngrams)
    else:
        share = USUAL_SHARE if params.keep_trigrams is None else params.keep_trigrams
        threshold = pruner.threshold_for_trigrams(int(share * trigrams))
    smaller = pruner.prune(threshold)
    note = (
        f"Kept {smaller.counts[1]:,} of {bigrams:,} bigrams "
        f"and {smaller.counts[2]:,} of {trigrams:,} trigrams."
    )
    chosen = {"threshold": max(threshold, 0)}
    return Trial("compress", "threshold", threshold, parent.with_trigram(smaller), chosen, [note])


METHOD = Method(
    "compress",
    "Makes a smaller version by dropping the n-grams that matter least.",
    "nothing",
    CompressParams,
    run,
)

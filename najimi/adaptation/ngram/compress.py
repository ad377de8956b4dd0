"""A smaller version of the parent, pruned by relative entropy (Reichl, section 2.3)."""

from dataclasses import replace
from typing import Self

from pydantic import Field, model_validator

from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, Params, TrainingContext
from najimi.lm.pruning import Pruner, threshold_for_ngrams, threshold_for_trigrams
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
    # A layer's n-grams are weighed by its own corpus, so its domain's are the last to go.
    trigrams = parent.trigram, *(layer.component.trigram for layer in parent.layers)
    pruners = [Pruner(trigram) for trigram in trigrams]
    if params.threshold is not None:
        threshold = params.threshold
    elif params.max_ngrams is not None:
        threshold = threshold_for_ngrams(pruners, params.max_ngrams)
    else:
        share = USUAL_SHARE if params.keep_trigrams is None else params.keep_trigrams
        threshold = threshold_for_trigrams(pruners, int(share * parent.sizes["trigrams"]))
    static, *pruned = (pruner.prune(threshold) for pruner in pruners)
    layers = tuple(
        replace(layer, component=layer.component.with_trigram(trigram))
        for layer, trigram in zip(parent.layers, pruned, strict=True)
    )
    smaller = replace(parent, trigram=static, layers=layers)
    kept = (f"{smaller.sizes[n]:,} of {parent.sizes[n]:,} {n}" for n in ("bigrams", "trigrams"))
    chosen = {"threshold": max(threshold, 0)}
    return Trial(
        "compress", "threshold", threshold, smaller, chosen, [f"Kept {' and '.join(kept)}."]
    )


METHOD = Method(
    "compress",
    "Makes a smaller version by dropping the n-grams that matter least.",
    "nothing",
    CompressParams,
    run,
)

"""Minimum discrimination information (Reichl, sections 2.1 and 2.2).

Every n-gram of the corpus is a feature whose target is its discounted relative frequency. One
pass of iterative scaling for each order, unigrams first, multiplies the model by

    (target / expectation) ** damping

wherever a feature applies, and normalises again (equation 2).

With those features alone, one pass leaves the words that the corpus lacks most of their mass, so
digits would stay likely in statutes that have none. The absent words are therefore constrained too.
"""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field

from najimi.adaptation.corpus import Corpus
from najimi.adaptation.ngram.grid_search import Estimator
from najimi.adaptation.ngram.sample import Sample
from najimi.adaptation.selection import Trial
from najimi.adaptation.training_context import Method, TrainingContext, TunedParams
from najimi.lm.arrayfile import Array
from najimi.lm.mixing import blended_frequencies
from najimi.lm.mixture import Component
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import END, START
from najimi.progress import Progress

Normalisation = Literal["full", "listed_mass"]
LEAST_COUNT = 0.01  # No absent word may become impossible, even with no discount.


class MdiParams(TunedParams):
    order: int = Field(
        default=3, ge=1, le=3, description="The longest n-grams used as constraints."
    )
    damping: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="The exponent on each scaling factor; 1 is the paper's. "
        "Tuned on held-out text unless given.",
    )
    discount: float = Field(
        default=0.7, ge=0, lt=1, description="Taken from each count for its target."
    )
    absences: bool = Field(
        default=True,
        description="Also lower the words that the parent expects and the corpus lacks. False is "
        "the paper's, and learns less from a small corpus.",
    )
    normalisation: Normalisation = Field(
        default="full",
        description="`full` divides by the whole sum, as in equation 2. `listed_mass` is the "
        "paper's shortcut: the listed words of each known history keep their total.",
    )


def combine(
    sample: Sample,
    order: int,
    damping: float,
    discount: float,
    normalisation: Normalisation,
    absences: bool = False,
) -> Trigram:
    model = sample.background
    for level in range(order):
        change = damping * _log_factors(sample, model, level, discount, absences)
        model = _rescaled(model, level, change).renormalised()
        if normalisation == "listed_mass":
            model = _with_listed_mass(model, sample)
    return blended_frequencies(model, sample.domain, damping / 2)


def expectations(model: Trigram, level: int) -> Array:
    """P(last word | the words before it) for each n-gram, averaged over all longer histories."""
    return _averaged(model, level)[0]


def _averaged(model: Trigram, level: int) -> tuple[Array, Array | float]:
    """The expectations, and by history the factor that gives them for words that it lacks."""
    ngrams, p = model.ngrams, np.exp(model.log_p[level], dtype=np.float64)
    if level == 2:
        return p, 1.0
    # Each longer history gives `backoff * p` to every word, and a surplus to those that it lists.
    longer, longer_factor = _averaged(model, level + 1)
    frequency, backoff = _as_history(model, level), np.exp(model.backoff[level]) * longer_factor
    history, shorter = ngrams.history[level + 1], ngrams.shorter[level + 1]
    surplus = frequency[history] * (longer - backoff[history] * p[shorter])
    histories = len(ngrams.keys[level - 1]) if level else 1
    known = np.bincount(ngrams.shorter[level], frequency, histories)
    lost = np.bincount(ngrams.shorter[level], frequency * (1 - backoff), histories)
    total = np.maximum(known, model.frequency[0] if level else 0) + np.finfo(float).tiny
    factor, own = 1 - lost / total, ngrams.history[level]
    expected = p * factor[own] + np.bincount(shorter, surplus, len(p)) / total[own]
    return np.maximum(expected, p * 1e-6), factor


def _as_history(model: Trigram, level: int) -> Array:
    last = model.ngrams.shorter[1] if level else model.ngrams.keys[0]
    return np.where(last == END, 0, model.frequency[level])


def _log_factors(
    sample: Sample, model: Trigram, level: int, discount: float, absences: bool
) -> Array:
    """log(target / expectation) for each n-gram, with both as counts in the corpus."""
    ngrams, counts = model.ngrams, sample.counts[level].copy()
    if level == 0:
        counts[START] = 0
    history, seen = ngrams.history[level], counts > 0
    totals = ngrams.sum_by_history(level, counts)
    expected = expectations(model, level) * totals[history]
    # Chance could explain why an n-gram is absent, but only up to about the discount.
    most = max(discount, LEAST_COUNT) if absences else np.inf
    targets = np.where(seen, counts - discount, np.minimum(expected, most))
    factors, moved = np.zeros(len(counts), np.float32), targets != expected
    factors[moved] = np.log(targets[moved] / expected[moved])
    if absences:
        # Together they get no more than was discounted. That is the same as raising the others.
        spared = most * ngrams.sum_by_history(level, seen)
        left = totals - ngrams.sum_by_history(level, np.where(seen, expected, expected - targets))
        factors[seen] += np.log(np.maximum(left[history[seen]] / spared[history[seen]], 1))
    return factors


def _rescaled(model: Trigram, level: int, change: Array) -> Trigram:
    """A feature also applies to every longer n-gram that ends with it."""
    log_p = list(model.log_p)
    for higher in range(level, 3):
        if higher > level:
            change = change[model.ngrams.shorter[higher]]
        log_p[higher] = log_p[higher] + change
    return replace(model, log_p=log_p)


def _with_listed_mass(model: Trigram, sample: Sample) -> Trigram:
    """A history that is new has no listed mass to keep, and stays normalised in full."""
    ngrams, parent, log_p = model.ngrams, sample.parent, list(model.log_p)
    for level in (1, 2):
        before = np.zeros(len(ngrams.keys[level - 1]))
        rows = np.searchsorted(ngrams.keys[level - 1], parent.ngrams.keys[level - 1])
        before[rows] = parent.ngrams.sum_by_history(level, np.exp(parent.log_p[level]))
        now = ngrams.sum_by_history(level, np.exp(log_p[level]))
        factor = np.divide(before, now, out=np.ones_like(now), where=before > 0)
        log_p[level] = log_p[level] + np.log(factor)[ngrams.history[level]]
    return model.with_log_p(log_p)


def component(corpus: Corpus, **settings: Any) -> Component:
    """Every history's normaliser changes, so the result replaces the whole trigram."""
    return Component(combine(corpus.sample, **settings), 1.0)


def run(context: TrainingContext, params: MdiParams, progress: Progress) -> Trial | None:
    return ESTIMATOR.tune(
        context, params.model_dump(exclude=set(TunedParams.model_fields)), progress
    )


ESTIMATOR = Estimator("mdi", component, "damping", (0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1.0), 0.25)
METHOD = Method(
    "mdi",
    "Moves the parent's trigram as little as will match the corpus's n-gram frequencies.",
    "text",
    MdiParams,
    run,
)

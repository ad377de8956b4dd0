"""Whether a corpus is worth training on, and about how much that would gain.

The estimate is a quick trial: interpolation at one weight, cross-validated on the corpus itself.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import get_args

from najimi.adaptation.corpus import Corpus
from najimi.adaptation.ngram.interpolation import ESTIMATOR
from najimi.conversion.analysis.folded import analyses_of
from najimi.conversion.converter import Converter
from najimi.conversion.layer import with_room
from najimi.evaluation.domains import Advice, Verdict
from najimi.evaluation.sampling import sample_corpus, scorable
from najimi.evaluation.scores import count_errors
from najimi.text.sentence import Sentence
from najimi.threads import pause_point

MAX_SENTENCES, MAX_TESTED, FOLDS = 10_000, 1_500, 5
WEIGHT = 0.7
ENOUGH_SENTENCES = 200
WORTHWHILE, MAX_GAIN = 0.05, 0.9
# From the trial's gain to that of a whole job on other documents. `benchmarks.advice` fits them.
SCALE, OFFSET = 1.07, -0.04


def advise(
    corpus: str, sentences: Iterable[Sentence], parent: Converter, troubled_files: int = 0
) -> Iterator[Advice]:
    sample = usable(sentences)

    def advice(verdict: Verdict, text: str, gain: float | None = None) -> Advice:
        size = len(sample)
        return Advice(verdict=verdict, text=text, corpus=corpus, sentences=size, expected_gain=gain)

    if not sample:
        yield advice(
            "no_readings",
            "It has no readings to convert. It can adapt the trigram, for `/v1/rescore` or ARPA.",
        )
    elif len(sample) < ENOUGH_SENTENCES:
        yield advice(
            "too_small",
            f"With {len(sample):,} distinct sentences, training learns its terms and little else, "
            f"and no report can tell how well. Add text: {ENOUGH_SENTENCES} sentences at least, "
            "and a thousand if you can.",
        )
    elif (gain := expected_gain(trial_gain(sample, parent))) < WORTHWHILE:
        yield advice(
            "little_to_gain",
            f"Training would remove under {WORTHWHILE:.0%} of the errors: few of them recur. Add "
            "more text of one kind, or correct the words that matter one by one.",
            gain,
        )
    else:
        text = f"Training should remove about {gain:.0%} of the errors on text like this."
        yield advice("worth_training", text, gain)
    if troubled_files:
        yield advice(
            "files_lost",
            f"Files that were not read in full: {troubled_files:,}. The corpus's `files` give "
            "the remedy for each.",
        )


def ranked(advice: Iterable[Advice]) -> list[Advice]:
    return sorted(advice, key=lambda each: get_args(Verdict).index(each.verdict))


def usable(sentences: Iterable[Sentence]) -> list[Sentence]:
    return sample_corpus(scorable(sentences), MAX_SENTENCES)


def expected_gain(in_trial: float) -> float:
    return round(min(max(SCALE * in_trial + OFFSET, 0), MAX_GAIN), 2)


def trial_gain(sample: list[Sentence], parent: Converter) -> float:
    analyses = analyses_of(sample, folded=parent.folds_numbers)
    roomy = replace(parent.model, layers=with_room(parent.model.layers))
    size, before, after = min(len(sample) // FOLDS, MAX_TESTED), 0, 0
    for start in range(0, min(size * FOLDS, MAX_TESTED), size):
        corpus = Corpus(parent.model, [*analyses[:start], *analyses[start + size :]])
        layer, tested = ESTIMATOR.layer(corpus, {"weight": WEIGHT}), sample[start : start + size]
        before += _errors(parent, tested)
        after += _errors(parent.derive(roomy.with_layer(layer)), tested)
    return 1 - after / before if before else 0.0


def _errors(converter: Converter, sentences: list[Sentence]) -> int:
    texts = []
    for sentence in sentences:
        pause_point()
        texts += converter.texts(sentence.reading or "", second_pass=False)
    return int(count_errors(texts, sentences).sum())

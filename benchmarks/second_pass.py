"""Fits the second pass's weights, cross-validates the fit, and measures what the pass costs.

    python -m benchmarks.second_pass DATA_FOLDER [--base FOLDER]

It prints `WEIGHTS` for scripts/second_pass. They are fitted on the dev sets, on the domains'
held-out text, on that text under a version of its domain, and on phrases after their left context.
Each set counts by the share of its own errors that is removed. Numbers are scored by their value.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from benchmarks.base_weights import ABSENT, FOLDS, Lists, lowest_risk
from benchmarks.by_value import by_value, errors_by_value, in_kanji
from benchmarks.common import DEV_SETS, DOMAINS, dev_set, domain_part, parser, race, readings, show
from benchmarks.phrases import cut
from najimi.adaptation.corpus import Corpus
from najimi.conversion.analysis.folded import analyses_of
from najimi.conversion.base import PACKAGED, read_base
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.options import Options
from najimi.conversion.reranking.ranker import POOL
from najimi.conversion.reranking.second_pass import MAX_RIVALS, SecondPass, contenders
from najimi.conversion.second_pass.network import WEIGHT_NAMES
from najimi.evaluation.scores import errors_of_each
from najimi.text.sentence import Sentence

HELD_OUT, PHRASES, TRAINING, SHARE = 1_500, 3_000, 2_000, 0.4

Inputs = Sequence[tuple[str, Sentence]]  # Each with its left context.


def sets_of(data: Path, base: Converter) -> Iterator[tuple[str, Converter, Inputs]]:
    every = {name: dev_set(data, name) for name in DEV_SETS}
    every |= {name: domain_part(data, name, "heldout")[:HELD_OUT] for name in DOMAINS}
    inputs = {name: [("", sentence) for sentence in some] for name, some in every.items()}
    yield from ((name, base, some) for name, some in inputs.items())
    phrases = (p for p in cut(s for some in every.values() for s in some) if p.before.surface)
    short = [(p.before.surface, Sentence(p.reading, p.text)) for p in islice(phrases, PHRASES)]
    yield "short input", base, short
    for name in DOMAINS:
        analyses = analyses_of(domain_part(data, name, "train")[:TRAINING], folded=True)
        layer = Corpus(base.model, analyses).layer
        layer = replace(layer, component=replace(layer.component, share=SHARE))
        yield f"{name}, adapted", base.derive(base.model.with_layer(layer)), inputs[name]


def lists_of(number: int, converter: Converter, inputs: Inputs) -> Lists:
    shape = len(inputs), 1 + MAX_RIVALS
    scores, errors = np.full(shape, ABSENT), np.zeros(shape)
    features = np.zeros((*shape, len(WEIGHT_NAMES)))
    [stage] = (stage for stage in converter.stages if isinstance(stage, SecondPass))
    for at, (left, sentence) in enumerate(inputs):
        request = converter.request(sentence.reading, Options(context=left, second_pass=False))
        paths = request.ranker.best_paths(request.query, POOL)
        close = contenders(paths.found["total"])
        listed, texts = np.s_[at, : len(close)], paths.texts()[: len(close)]
        scores[listed] = paths.found["total"][close] / -COST_PER_NAT
        errors[listed] = errors_of_each(list(map(in_kanji, texts)), by_value(sentence))
        if (found := stage.features(request.query, paths, close)) is not None:
            features[listed] = found
    size = sum(len(in_kanji(sentence.text)) for _, sentence in inputs)
    return Lists(scores, features, 100 * errors / size, np.full(len(inputs), number))


def shipped_rate(converter: Converter, inputs: Inputs) -> float:
    """With the base's own weights, and with the pass giving way to a version as it does."""
    outputs = [converter.texts(sentence.reading, context=left)[0] for left, sentence in inputs]
    sentences = [sentence for _, sentence in inputs]
    size = sum(len(in_kanji(sentence.text)) for sentence in sentences)
    return 100 * errors_by_value(outputs, sentences).sum() / size


def compare(names: Sequence[str], lists: Lists, shipped: Sequence[float]) -> None:
    before = lists.rates(np.zeros(len(WEIGHT_NAMES)))
    relative = lists.errors * (before.mean() / before)[lists.sets, None]

    def fit(chosen: np.ndarray) -> np.ndarray:
        return lowest_risk(lists.scores[chosen], lists.features[chosen], relative[chosen])

    folds = np.arange(len(lists.sets)) % FOLDS
    weights = fit(folds >= 0)
    validated = sum(lists.rates(fit(folds != n), folds == n) for n in range(FOLDS))
    rates = np.column_stack([before, lists.rates(weights), validated, shipped])
    rates = np.vstack([rates, rates[: len(DEV_SETS)].mean(axis=0)])
    rows = (
        [name, *(f"{rate:.3f}" for rate in row), f"{1 - row[3] / row[0]:.1%}"]
        for name, row in zip([*names, "Mean of the dev sets"], rates, strict=True)
    )
    show(["CER %", "Without", "Fitted on all", f"{FOLDS}-fold", "Shipped", "Removed"], rows)
    print(dict(zip(WEIGHT_NAMES, weights.round(2).tolist(), strict=True)))


def time_it(base: Converter, data: Path) -> None:
    texts = readings(dev_set(data, "gsd"))
    seconds = race([lambda text: base.texts(text, second_pass=False), base.texts], texts)
    rows = zip(("Without", "With"), np.percentile(1000 * seconds, [50, 99], axis=1).T, strict=True)
    show(["gsd.dev, ms", "Median", "99th percentile"], ([n, *ms.round(2)] for n, ms in rows))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--base", type=Path, default=PACKAGED, help="a packed base")
    arguments = options.parse_args()
    base = Converter(read_base(arguments.base))
    names, parts, shipped = [], [], []
    for name, converter, inputs in sets_of(arguments.data, base):
        parts.append(lists_of(len(names), converter, inputs))
        names.append(name)
        shipped.append(shipped_rate(converter, inputs))
    compare(names, Lists(*map(np.concatenate, zip(*parts, strict=True))), shipped)
    time_it(base, arguments.data)


if __name__ == "__main__":
    main()

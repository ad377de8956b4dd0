"""The base's errors beside other engines', against a wide beam, and with left context.

python -m benchmarks.accuracy DATA_FOLDER [--peers Mozc libkkc Anthy MeCab]
"""

import re
from collections.abc import Callable, Sequence

import numpy as np

from benchmarks.by_value import by_value, errors_by_value, in_kanji
from benchmarks.common import DEV_SETS, dev_set, parser, readings, show
from benchmarks.peers import ENGINES, peer
from najimi.conversion.analysis.segmentation import analyse_sentence
from najimi.conversion.base import base_converter
from najimi.conversion.converter import make_query
from najimi.conversion.search.beam import Beam
from najimi.evaluation.scores import count_changes, error_rate
from najimi.text.sentence import Sentence, Word

WIDE = Beam(64, 20)
RESAMPLES = 2_000
PHRASE_WORDS = 3
KANJI_WORD = re.compile("((?![一二三四五六七八九十百千万])[一-鿿]){2,}")


def scored(name: str, convert: Callable[[str], str], sets: Sequence[list[Sentence]]) -> list[str]:
    """CER in per cent with numbers by value, a 95% bootstrap interval, and the strict mean."""
    rng, cells, rates, strict = np.random.default_rng(0), [], [], []
    for sentences in sets:
        outputs = list(map(convert, readings(sentences)))
        errors = errors_by_value(outputs, sentences)
        lengths = np.array([len(in_kanji(sentence.text or "")) for sentence in sentences])
        strict.append(100 * error_rate(outputs, sentences))
        draws = rng.integers(len(sentences), size=(RESAMPLES, len(sentences)))
        low, high = np.percentile(100 * errors[draws].sum(1) / lengths[draws].sum(1), [2.5, 97.5])
        rates.append(100 * errors.sum() / lengths.sum())
        cells.append(f"{rates[-1]:.2f} ({low:.1f}–{high:.1f})")
    return [name, *cells, f"{np.mean(rates):.2f}", f"{np.mean(strict):.2f}"]


def wrong_alone(convert: Callable[[str], str], words: Sequence[Word]) -> str:
    return f"{100 * np.mean([convert(word.reading) != word.surface for word in words]):.1f}"


def context_gain(sentences: list[Sentence], words_typed: int | None) -> str:
    """Cut each sentence at its middle word, and convert what follows without and with the rest."""
    base, halves, contexts = base_converter(), [], []
    for sentence in sentences:
        words = analyse_sentence(sentence).words
        if len(words) > 1:
            left, right = words[: len(words) // 2], words[len(words) // 2 :][:words_typed]
            contexts.append("".join(word.surface for word in left))
            halves.append(Sentence(*("".join(part) for part in zip(*right, strict=True))))
    typed = readings(halves)
    without = [base.texts(reading)[0] for reading in typed]
    given = [base.texts(r, context=c)[0] for r, c in zip(typed, contexts, strict=True)]
    changes = count_changes(
        [*map(in_kanji, without)], [*map(in_kanji, given)], [*map(by_value, halves)]
    )
    return f"{100 * changes.old_cer:.2f} → {100 * changes.cer:.2f}"


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--peers", nargs="*", choices=ENGINES, default=list(ENGINES))
    arguments = options.parse_args()
    sets, base = [dev_set(arguments.data, name) for name in DEV_SETS], base_converter()

    def widely(reading: str) -> str:
        return base.ranker.best_paths(make_query(reading)._replace(beam=WIDE), 1).text

    every = {word for each in sets for s in each for word in analyse_sentence(s).words}
    words = sorted(word for word in every if KANJI_WORD.fullmatch(word.surface))

    def row(name: str, convert: Callable[[str], str]) -> list[str]:
        return [*scored(name, convert, sets), wrong_alone(convert, words)]

    rows = [row("Najimi", lambda reading: base.texts(reading)[0])]
    rows.append(row("Najimi, `fast`", lambda reading: base.texts(reading, fast=True)[0]))
    rows.append(row("Najimi, wide beam", widely))
    for name in arguments.peers:
        with peer(name) as (convert, _):
            rows.append(row(name, convert))
    names = [f"{name} ({len(s):,})" for name, s in zip(DEV_SETS, sets, strict=True)]
    show(["CER %", *names, "Mean", "Strict", f"Words alone ({len(words):,}), % wrong"], rows)
    typed = {"The second half": None, f"The next {PHRASE_WORDS} words": PHRASE_WORDS}
    gains = [[name, *(context_gain(s, words) for s in sets)] for name, words in typed.items()]
    show(["CER % without → with context", *DEV_SETS], gains)


if __name__ == "__main__":
    main()

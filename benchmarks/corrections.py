"""Whether corrections of sentences hold, spread and leave everyday text alone, and their cost.

    python -m benchmarks.corrections DATA_FOLDER [--part heldout|test] [--jobs]

From each domain, twenty sentences that the base gets wrong are corrected. A like sentence is one
of the domain's training text in which the base makes the same mistake between the same content
words. Then 500 phrases, or sentences, are corrected, and other sentences timed. With --jobs, the
corrections are also timed as a whole job through the API, and the disk that one takes is measured.
"""

import random
import time
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from benchmarks import releases
from benchmarks.common import DEV_SETS, DOMAINS, dev_set, domain_part, parser, race, readings, show
from benchmarks.phrases import cut
from najimi.adaptation.data import Data
from najimi.adaptation.registry import adapt
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.conversion.differences import differences, part, spelled
from najimi.evaluation.scores import count_errors
from najimi.text.kana import has_kanji
from najimi.text.sentence import Sentence, Word
from tests.service import harness

CORRECTIONS, SEED = 20, 1
LIKE_SENTENCES = 10  # The most for one mistake, so that no one of them decides the figure.
SEARCHED = 60
MANY, TIMED = 500, 600


def mistakes(converter: Converter, sentence: Sentence) -> set[str]:
    """The right text of each place that is wrong, as far as the nearest kanji on each side."""
    best = converter.convert(sentence.reading or "", 1).candidates[0]
    right = spelled(Word(best.reading, sentence.text or ""), converter.folds_numbers)
    places = (difference.expected for difference in differences(best, right))
    content = [at for at, word in enumerate(right.words) if has_kanji(word.surface)]
    starts = ((at, max((c for c in content if c < at.start), default=0)) for at in places)
    reaches = (
        (start, min((c for c in content if c >= at.stop), default=at.stop)) for at, start in starts
    )
    return {part(right, slice(start, last + 1)).text for start, last in reaches}


def right_ones(converter: Converter, sentences: list[Sentence]) -> list[Sentence]:
    errors = count_errors([converter.texts(text)[0] for text in readings(sentences)], sentences)
    return [sentence for sentence, count in zip(sentences, errors, strict=True) if not count]


def wrong_ones(
    base: Converter, sentences: list[Sentence], count: int = CORRECTIONS
) -> list[Sentence]:
    random.Random(SEED).shuffle(sentences)
    wrong = (sentence for sentence in sentences if not right_ones(base, [sentence]))
    return [next(wrong) for _ in range(count)]


def spread(
    base: Converter, child: Converter, corrected: list[Sentence], others: list[Sentence]
) -> Iterator[bool]:
    for place in sorted(set().union(*(mistakes(base, sentence) for sentence in corrected))):
        having = [s for s in others if place in (s.text or "") and s not in corrected][:SEARCHED]
        like = [sentence for sentence in having if place in mistakes(base, sentence)]
        yield from (place in child.texts(text)[0] for text in readings(like[:LIKE_SENTENCES]))


def params_of(sentences: list[Sentence]) -> dict[str, object]:
    return {"corrections": [{"reading": each.reading, "text": each.text} for each in sentences]}


def rows(data: Path, given: dict[str, list[Sentence]]) -> Iterator[list[object]]:
    base = base_converter()
    general = right_ones(base, [sentence for name in DEV_SETS for sentence in dev_set(data, name)])
    for domain, corrected in given.items():
        child = base.derive(adapt("correct", base, Data([]), params_of(corrected)).model)
        held = sum(child.texts(each.reading or "") == [each.text] for each in corrected)
        fixed = list(spread(base, child, corrected, domain_part(data, domain, "train")))
        broken = 1 - len(right_ones(child, general)) / len(general)
        yield [domain, held, f"{sum(fixed)} of {len(fixed)}", f"{broken:.2%}"]


def with_many(kind: str, given: list[Sentence], sentences: list[Sentence]) -> Iterator[list[str]]:
    """The timed sentences are of the same kinds of text, so some have the corrected words."""
    base = base_converter()
    corrected = wrong_ones(base, given, MANY)
    child = base.derive(adapt("correct", base, Data([]), params_of(corrected)).model)
    others = [sentence for sentence in sentences[-TIMED:] if sentence not in corrected]
    right = right_ones(base, sentences[-5 * TIMED :])
    broken = f"{len(right) - len(right_ones(child, right))} of {len(right):,}"
    for name, texts in (
        ("Sentences", readings(others)),
        ("Phrases", [r[:8] for r in readings(others)]),
    ):
        plain, ruled = race([base.texts, child.texts], texts)
        ratios = np.median(ruled) / np.median(plain), ruled.sum() / plain.sum()
        yield [
            kind,
            name,
            *(f"{ratio:.2f}" for ratio in ratios),
            broken if name == "Sentences" else "",
        ]


def timed_jobs(data: Path, given: dict[str, list[Sentence]]) -> Iterator[list[str]]:
    with releases.serving(harness.ROOT) as api:

        def seconds(parent: str, corrected: list[Sentence]) -> str:
            began = time.perf_counter()
            api.train(None, "correct", parent=parent, params=params_of(corrected))
            return f"{time.perf_counter() - began:.1f} s"

        fields = releases.job_fields(api, data, "news", 8_000)
        adapted = api.train(fields.pop("corpus"), **fields)
        seconds("base", given["news"][:1])
        for domain, corrected in given.items():
            yield [domain, seconds("base", corrected), seconds(adapted, corrected)]
        before = _stored_bytes(api)
        seconds(adapted, given["law"][:1])
        print(f"One more correction took {(_stored_bytes(api) - before) / 1e6:.3f} MB of files.")


def _stored_bytes(api: harness.Client) -> int:
    files = api.data_dir.rglob("*")
    return sum(
        f.stat().st_size for f in files if f.is_file() and not f.name.startswith("najimi.db")
    )


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--part", choices=("heldout", "test"), default="test")
    options.add_argument("--jobs", action="store_true")
    arguments = options.parse_args()
    parts = {domain: domain_part(arguments.data, domain, arguments.part) for domain in DOMAINS}
    given = {domain: wrong_ones(base_converter(), text) for domain, text in parts.items()}
    show(["Domain", "Hold", "Like sentences fixed", "Broken"], rows(arguments.data, given))
    sentences = [sentence for text in parts.values() for sentence in text]
    random.Random(SEED).shuffle(sentences)
    untimed = sentences[: -5 * TIMED]
    short = {p.reading: Sentence(p.reading, p.text) for p in cut(untimed) if len(p.words) > 1}
    many = chain(
        with_many("Phrases", list(short.values()), sentences),
        with_many("Sentences", untimed, sentences),
    )
    show([f"{MANY} corrections of", "Input", "Median time", "Total time", "Broken"], many)
    if arguments.jobs:
        show(["Domain", "On the base", "On an adapted version"], timed_jobs(arguments.data, given))


if __name__ == "__main__":
    main()

"""Seeded slips in romaji: how many `typos` corrects, what it does to clean input, and its time.

python -m benchmarks.typos DATA_FOLDER
"""

import random
import time
import unicodedata
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import fmean
from typing import NamedTuple

from benchmarks.common import DEV_SETS, dev_set, parser, readings, show
from benchmarks.slips import KINDS, keys_for, slipped
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.composition import Options, compose
from najimi.text.sentence import Sentence

SHORT = 20  # Kana.
SHOWN = 5
TIMED, TURN = 300, 25  # Phrases in all, and between two changes of the option.
PLAIN = Options(SHOWN, input="romaji")
TYPOS = PLAIN._replace(typos=True)

folded = partial(unicodedata.normalize, "NFKC")


class Phrase(NamedTuple):
    keys: str
    answers: set[str]


def texts(converter: Converter, keys: str, options: Options) -> list[str]:
    return [folded(candidate.text) for candidate in compose(converter, keys, options).candidates]


def right_phrases(
    converter: Converter, sentences: Sequence[Sentence], rng: random.Random
) -> Iterator[Phrase]:
    """The short phrases in kana that convert rightly when typed cleanly."""
    for sentence, reading in zip(sentences, readings(sentences), strict=True):
        answers = {folded(text or "") for text in (sentence.text, *sentence.also_accepted)}
        keys = keys_for(reading, rng) if len(reading) <= SHORT else None
        if keys and texts(converter, keys, PLAIN)[0] in answers:
            yield Phrase(keys, answers)


def slip_row(converter: Converter, name: str, phrases: list[Phrase]) -> list[object]:
    without, offered, first, in_segments = [], [], [], []
    for keys, answers in phrases:
        without.append(not answers.isdisjoint(texts(converter, keys, PLAIN)))
        found = texts(converter, keys, TYPOS)
        offered.append(not answers.isdisjoint(found))
        first.append(found[0] in answers)
        in_segments.append(first[-1] or is_in_segments(converter, keys, answers))
    shares = (f"{100 * fmean(hits):.1f}" for hits in (without, offered, first, in_segments))
    return [name, len(phrases), *shares]


def is_in_segments(converter: Converter, keys: str, answers: set[str]) -> bool:
    """By picking one of each segment's first candidates."""
    written = {""}
    for _, offered in compose(converter, keys, TYPOS._replace(segments=SHOWN)).segments or ():
        longer = {start + folded(text) for start in written for text in offered[:SHOWN]}
        written = {start for start in longer if any(a.startswith(start) for a in answers)}
    return not written.isdisjoint(answers)


def clean_row(converter: Converter, name: str, typed: list[str]) -> list[object]:
    kept, offered = [], []
    for reading in typed:
        found = compose(converter, reading, Options(SHOWN, typos=True)).candidates
        kept.append(found[0].text == converter.texts(reading)[0])
        offered.append(any(candidate.correction for candidate in found))
    return [name, len(typed), f"{100 * fmean(kept):.2f}", f"{100 * fmean(offered):.1f}"]


def time_ratio(converter: Converter, phrases: list[Phrase], options: Options) -> str:
    """Each side goes first in every other turn, so that neither gains by the processor's caches."""
    seconds = {False: 0.0, True: 0.0}
    for turn, start in enumerate(range(0, len(phrases), TURN)):
        for typos in (False, True) if turn % 2 else (True, False):
            asked, began = options._replace(typos=typos), time.process_time()
            for phrase in phrases[start : start + TURN]:
                compose(converter, phrase.keys, asked)
            seconds[typos] += time.process_time() - began
    return f"{seconds[True] / seconds[False]:.1f}"


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--seed", type=int, default=1)
    arguments = options.parse_args()
    converter, rng = base_converter(), random.Random(arguments.seed)
    clean = list(right_phrases(converter, dev_set(arguments.data, "phrases"), rng))
    by_kind = {
        kind: [
            Phrase(slip, answers) for keys, answers in clean if (slip := slipped(keys, kind, rng))
        ]
        for kind in KINDS
    }
    header = "Slip", "Phrases", "First five without %", "First five %", "First %", "In segments %"
    show(header, (slip_row(converter, kind, phrases) for kind, phrases in by_kind.items()))

    sets = ((name, readings(dev_set(arguments.data, name))) for name in DEV_SETS)
    header = "Clean input", "Readings", "First candidate kept %", "Offered a correction %"
    show(header, (clean_row(converter, name, typed) for name, typed in sets))

    slips = [phrase for phrases in by_kind.values() for phrase in phrases]
    timed = rng.sample(clean, TIMED), rng.sample(slips, TIMED)
    requests = {
        "10 candidates (the default)": PLAIN._replace(n_best=10),
        "1 candidate": PLAIN._replace(n_best=1),
        "Segments": PLAIN._replace(n_best=1, segments=30),
        "10 candidates, `fast`": PLAIN._replace(n_best=10, fast=True),
        "1 candidate, `fast`": PLAIN._replace(n_best=1, fast=True),
    }
    rows = (
        [name, *(time_ratio(converter, phrases, asked) for phrases in timed)]
        for name, asked in requests.items()
    )
    show(("Time with `typos` ÷ without", "Clean", "With a slip"), rows)


if __name__ == "__main__":
    main()

"""Typing with the base model: what segments reach, what prediction saves, and how time grows.

python -m benchmarks.input_method DATA_FOLDER
"""

import statistics
import time
import unicodedata
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

from benchmarks.common import parser, read_rows
from najimi.adaptation import online
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.choices import Choice
from najimi.conversion.input_method.composition import Options, compose
from najimi.conversion.input_method.prediction import predict
from najimi.text.kana import normalise_reading

SHOWN = 5  # Candidates of a segment, and predictions, that the user looks at.
LONGEST_SEGMENT = 20
REPEATS = 7

folded = partial(unicodedata.normalize, "NFKC")


def is_reached(converter: Converter, reading: str, answer: str) -> bool:
    """By picking one of each segment's first candidates, in the segments as they first came."""
    reached = {0}
    for _, offered in compose(converter, reading, Options(1, segments=SHOWN)).segments or ():
        texts = list(map(folded, offered[:SHOWN]))
        reached = {at + len(t) for at in reached for t in texts if answer.startswith(t, at)}
    return len(answer) in reached


def is_reached_by_resizing(converter: Converter, reading: str, answer: str) -> bool:
    """From left to right: resize the next segment, pick a candidate, and fix it."""

    @cache
    def finishes(start: int, written: int) -> bool:
        if start == len(reading):
            return written == len(answer)
        fixed = [Choice(0, start, answer[:written])] if start else []
        for end in range(min(len(reading), start + LONGEST_SEGMENT), start, -1):
            options = Options(1, segments=SHOWN, boundaries=[end], fixed=fixed)
            segments = compose(converter, reading, options).segments or []
            for text in map(folded, segments[len(fixed)].candidates[:SHOWN]):
                if answer.startswith(text, written) and finishes(end, written + len(text)):
                    return True
        return False

    return finishes(0, 0)


def report_reach(converter: Converter, rows: list[list[str]]) -> None:
    first = plain = resized = 0
    for typed, *answers in rows:
        reading, answers = normalise_reading(typed), list(map(folded, answers))
        first += folded(converter.texts(reading)[0]) in answers
        reached = any(is_reached(converter, reading, answer) for answer in answers)
        plain += reached
        resized += reached or any(is_reached_by_resizing(converter, reading, a) for a in answers)
    print(f"Of {len(rows):,} sentences, right at once: {first / len(rows):.1%}")
    print(f"  reached among each segment's first {SHOWN}: {plain / len(rows):.1%}")
    print(f"  the same, resizing where needed: {resized / len(rows):.1%}")


def keystrokes(converter: Converter, reading: str, text: str, seconds: list[float]) -> int:
    """One for each kana typed, and one for each prediction taken: the longest that is right."""
    keys = start = written = end = 0
    while end < len(reading):
        end, keys, began = end + 1, keys + 1, time.process_time()
        offered = predict(converter, reading[start:end], SHOWN, context=text[:written])
        seconds.append(time.process_time() - began)
        right = [
            (start + len(word.reading), written + len(word.surface))
            for word in offered
            if reading.startswith(word.reading, start) and text.startswith(word.surface, written)
        ]
        if right and max(right)[0] > end + 1:
            start, written = max(right)
            end, keys = start, keys + 1
    return keys


def report_prediction(converter: Converter, streams: list[Path], every: int) -> None:
    kana = without = learning = 0
    seconds: list[float] = []
    for stream in streams:
        profile = online.Profile()
        for number, (reading, text) in enumerate(read_rows(stream), 1):
            if number % every == 0:
                kana += len(reading)
                without += keystrokes(converter, reading, text, seconds)
                learning += keystrokes(profile.converter(converter), reading, text, seconds)
            profile.learn(online.make_update(converter, online.Choice(reading, text)))
    print(f"Of {kana:,} keystrokes in every {every}th line of {len(streams)} users, saved")
    print(f"  without learning: {1 - without / kana:.1%}; with: {1 - learning / kana:.1%}")
    median, worst = statistics.median(seconds), statistics.quantiles(seconds, n=100)[-1]
    print(f"  a prediction takes {median * 1e3:.1f} ms (median), {worst * 1e3:.1f} ms (99%)")


def growth(work: Callable[[str], object], readings: list[str]) -> float:
    def timings(times: int) -> Iterator[float]:
        for _ in range(REPEATS):
            began = time.process_time()
            for reading in readings:
                work(reading * times)
            yield time.process_time() - began

    return min(timings(10)) / min(timings(1))


def report_growth(converter: Converter, sentences: list[str]) -> None:
    print("Time for a reading 10 times as long: first candidate, 10 best, with segments")
    inputs = {"sentences": sentences, "ー x 200": ["ー" * 200], "し x 200": ["し" * 200]}
    for name, readings in inputs.items():
        ratios = (
            growth(partial(compose, converter, options=options), readings)
            for options in (Options(1), Options(10), Options(10, segments=SHOWN))
        )
        print(f"  {name}: {', '.join(f'{ratio:.1f}' for ratio in ratios)}")


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--every", type=int, default=20, help="Predict every so many lines.")
    arguments = options.parse_args()
    converter, gold = base_converter(), arguments.data / "gold"
    report_growth(converter, [row[0] for row in read_rows(gold / "gsd.dev.tsv")[:10]])
    report_reach(converter, read_rows(gold / "phrases.dev.tsv"))
    report_prediction(converter, sorted(arguments.data.glob("users/*.tsv.gz")), arguments.every)


if __name__ == "__main__":
    main()

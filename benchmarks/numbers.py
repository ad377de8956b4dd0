"""How often a number typed in kana gets its value, and what words that sound like one get.

python -m benchmarks.numbers [--base FOLDER] [--cases 7000] [--seed 1] [--errors] [--law DATA]
"""

import argparse
import re
from collections import defaultdict
from pathlib import Path

import najimi
from benchmarks.common import domain_part, show
from benchmarks.number_cases import SOUND_ALIKES, Case, cases
from najimi.conversion.base import base_converter, read_base
from najimi.conversion.converter import Converter
from najimi.conversion.input_method.composition import compose
from najimi.conversion.options import SEGMENT_CANDIDATES, Options

LAW_LINES = 800
NUMBERED, DIGIT = re.compile("[一二三四五六七八九十百千][条項号年月日]"), re.compile(r"\d")


def offers_both(converter: Converter, case: Case) -> bool:
    """Whether digits and kanji can each be had, from the ten best or by picking in segments."""
    typed = compose(converter, case.reading, Options(segments=SEGMENT_CANDIDATES))
    return all(
        any(spelling in candidate.text for candidate in typed.candidates)
        or _can_pick(spelling, [segment.candidates for segment in typed.segments or []])
        for spelling in (case.phrase.digits, case.phrase.kanji)
    )


def _can_pick(wanted: str, segments: list[list[str]]) -> bool:
    reached = {0}  # How much of it the picks so far can end in.
    for texts in segments:
        joined = [wanted[:length] + text for length in reached for text in texts]
        if any(wanted in text for text in joined):
            return True
        reached = {n for n in range(len(wanted)) if any(t.endswith(wanted[:n]) for t in joined)}
    return False


def report(converter: Converter, count: int, seed: int, errors: bool) -> None:
    results = defaultdict(list)
    for case in cases(count, seed):
        best = converter.texts(case.reading)[0]
        result = case.is_in(best), case.phrase.digits in best, offers_both(converter, case)
        for kind in (case.kind, "All"):
            results[kind].append(result)
        if errors and not (result[0] and result[2]):
            print(case.reading, best, "" if result[2] else "(a spelling is missing)")
    results["All"] = results.pop("All")
    rows = (
        [kind, len(found), *(f"{100 * sum(c) / len(found):.1f}" for c in zip(*found, strict=True))]
        for kind, found in results.items()
    )
    show(["Kind", "Cases", "Right value first %", "In digits %", "Both spellings offered %"], rows)
    written = [(converter.texts(r)[0], word) for r, word in (c.split(":") for c in SOUND_ALIKES)]
    wrong = [text for text, word in written if word not in text]
    print(f"\nSound-alike words: {len(written) - len(wrong)} of {len(written)} right.", *wrong)


def report_on_law(data: Path) -> None:
    """Statutes write kanji. Of their test sentences with a number, how many get no digit?"""
    train = [(s.reading, s.text) for s in domain_part(data, "law", "train")[:LAW_LINES]]
    test = domain_part(data, "law", "test")[: 2 * LAW_LINES]
    numbered = [s.reading for s in test if NUMBERED.search(s.text) and not DIGIT.search(s.text)]
    for name, converter in (("base", najimi.load()), ("version", najimi.adapt(train).converter)):
        kept = sum(not DIGIT.search(converter.texts(reading)[0]) for reading in numbered)
        print(f"The {name} writes no digit in {kept} of {len(numbered)} such sentences.")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--base", type=Path, help="what `najimi build-base` wrote")
    options.add_argument("--cases", type=int, default=7_000)
    options.add_argument("--seed", type=int, default=1, help="0 was used for tuning")
    options.add_argument("--errors", action="store_true", help="print each wrong case")
    options.add_argument("--law", type=Path, metavar="DATA", help="also adapt to statutes")
    arguments = options.parse_args()
    converter = Converter(read_base(arguments.base)) if arguments.base else base_converter()
    report(converter, arguments.cases, arguments.seed, arguments.errors)
    if arguments.law:
        report_on_law(arguments.law)


if __name__ == "__main__":
    main()

"""How close a corpus's advice comes to what training on it gains.

    python -m benchmarks.advice DATA_FOLDER RESULTS_FOLDER

`auto` trains on a domain's first lines with every default, and is scored on the domain's `heldout`
part, which comes from other documents. A job that has its file in the folder is not run again.
"""

import json
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.common import DOMAINS, domain_part, parser, readings, show
from najimi.adaptation import advice
from najimi.adaptation.data import Data
from najimi.adaptation.registry import adapt
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.evaluation.scores import count_errors

SIZES = (100, 300, 1_000, 3_000, 8_000)
SCORED = 1_500


@cache
def errors(converter: Converter, data: Path, domain: str) -> int:
    sentences = domain_part(data, domain, "heldout")[:SCORED]
    return int(count_errors([converter.texts(r)[0] for r in readings(sentences)], sentences).sum())


def gain(data: Path, folder: Path, domain: str, lines: int) -> float:
    if not (path := folder / f"{domain}-{lines}.json").exists():
        base = base_converter()
        outcome = adapt("auto", base, Data(domain_part(data, domain, "train")[:lines]))
        before, after = (errors(each, data, domain) for each in (base, base.derive(outcome.model)))
        path.write_text(json.dumps(1 - after / before))
    return float(json.loads(path.read_text()))


def in_trial(data: Path, domain: str, lines: int) -> float:
    sample = advice.usable(domain_part(data, domain, "train")[:lines])
    return advice.trial_gain(sample, base_converter())


def main() -> None:
    options = parser(__doc__)
    options.add_argument("results", type=Path)
    arguments = options.parse_args()
    arguments.results.mkdir(parents=True, exist_ok=True)
    jobs = list(product(DOMAINS, SIZES))
    gains = np.array([gain(arguments.data, arguments.results, *job) for job in jobs])
    trials = np.array([in_trial(arguments.data, *job) for job in jobs])
    domains, sizes = map(np.array, zip(*jobs, strict=True))
    advised, unseen = sizes >= advice.ENOUGH_SENTENCES, np.zeros(len(jobs))
    for own in (domains == domain for domain in DOMAINS):
        line = np.polyfit(trials[advised & ~own], gains[advised & ~own], 1)
        unseen[own] = np.polyval(line, trials[own]).clip(0)
    shipped = np.array(list(map(advice.expected_gain, trials)))
    columns = zip(jobs, trials, gains, shipped, unseen, strict=True)
    show(
        ["Text", "Lines", "In the trial", "Gain", "Advised", "Fitted on the other domains"],
        ([*job, *(f"{value:.1%}" for value in values)] for job, *values in columns),
    )
    print("\nScale and offset:", *np.polyfit(trials[advised], gains[advised], 1).round(2))
    for name, guesses in (("Advised", shipped), ("Fitted on the other domains", unseen)):
        misses = 100 * np.abs(guesses - gains)[advised]
        agree = ((guesses < advice.WORTHWHILE) == (gains < advice.WORTHWHILE))[advised]
        print(f"{name}: off by {misses.mean():.1f} points, at most {misses.max():.1f}.", end=" ")
        print(f"The verdict is right in {agree.sum()} of {len(agree)}.")


if __name__ == "__main__":
    main()

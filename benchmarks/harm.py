"""What `auto` gains in a domain, and what it breaks outside it, with every default.

    python -m benchmarks.harm DATA_FOLDER RESULTS_FOLDER [--beside CHECKOUT]

The gain is on `test`, whole and cut into phrases, and the harm is on the four dev sets. Each
release writes one file a job to the folder, and a job that has its file is not run again.
"""

import json
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks import releases
from benchmarks.common import DEV_SETS, DOMAINS, dev_set, domain_part, parser, readings, show
from benchmarks.releases import EXAMPLE
from najimi.conversion.analysis.segmentation import analyse
from najimi.evaluation.scores import count_changes
from najimi.text.sentence import Sentence
from tests.service import harness

JOBS = [(EXAMPLE, 80), *((domain, lines) for lines in (8_000, 800) for domain in DOMAINS)]
PHRASE_KANA, CUT_SENTENCES, BATCH = 8, 1_000, 200  # A phrase runs on from 8 kana to a stem.
STEM = re.compile("[一-鿿々ァ-ヶA-Za-z0-9]")

Phrase = tuple[str, str, str]  # Its left context, its reading and its text.
Results = dict[tuple[str, int], dict[str, Any]]


def cut(sentences: list[Sentence]) -> Iterator[Phrase]:
    for analysis in analyse(sentences):
        context = reading = text = ""
        for word in analysis.words:
            if len(reading) >= PHRASE_KANA and STEM.match(word.surface):
                yield context, reading, text
                context, reading, text = context + text, "", ""
            reading, text = reading + word.reading, text + word.surface
        if reading:
            yield context, reading, text


def phrases_of(data: Path, folder: Path, domain: str) -> list[Phrase]:
    """Kept in the folder, so that every release is given the same ones."""
    if not (path := folder / f"phrases-{domain}.json").exists():
        path.write_text(json.dumps([*cut(domain_part(data, domain, "test")[:CUT_SENTENCES])]))
    return [tuple(phrase) for phrase in json.loads(path.read_text())]


def measure(checkout: Path, data: Path, folder: Path, name: str) -> Results:
    files = {job: folder / f"{name}-{job[0]}-{job[1]}.json" for job in JOBS}
    if missing := [job for job, path in files.items() if not path.exists()]:
        with releases.serving(checkout) as api:
            for job in missing:
                files[job].write_text(json.dumps(run_job(api, data, folder, *job)))
    return {job: json.loads(path.read_text()) for job, path in files.items()}


def run_job(api: harness.Client, data: Path, folder: Path, domain: str, lines: int) -> Any:
    job = api.submit(method="auto", **releases.job_fields(api, data, domain, lines))
    model = releases.wait(api, f"/v1/jobs/{job['id']}", "queued", "running")["model_id"]
    report = api.read(f"/v1/models/{model}/report")
    general = [sentence for name in DEV_SETS for sentence in dev_set(data, name)]
    before, after = (whole(api, name, *readings(general)) for name in ("base", model))
    harm = count_changes(before, after, general)
    figures = {
        "broken": harm.broken_sentences / int((harm.old_errors == 0).sum()),
        "general": [harm.old_cer, harm.cer],
        "whole": [report["old"]["errors"], report["new"]["errors"]],
        "cer": report["new"]["cer"],
        "error_ratio": report["error_ratio"],
    }
    if domain != EXAMPLE:
        phrases = phrases_of(data, folder, domain)
        before, after = (in_context(api, name, *phrases) for name in ("base", model))
        gain = count_changes(before, after, [Sentence(*phrase[1:]) for phrase in phrases])
        figures["phrases"] = [int(gain.old_errors.sum()), int(gain.new_errors.sum())]
    return figures


@cache
def whole(api: harness.Client, model: str, *texts: str) -> list[str]:
    outputs = []
    for start in range(0, len(texts), BATCH):
        body = {"texts": texts[start : start + BATCH], "model": model, "n_best": 1}
        results = harness.ok(api.post("/v1/convert/batch", json=body))["results"]
        outputs += [result["candidates"][0]["text"] for result in results]
    return outputs


@cache
def in_context(api: harness.Client, model: str, *phrases: Phrase) -> list[str]:
    return [api.first(reading, model=model, context=context) for context, reading, _ in phrases]


def reduction(results: Results, kind: str, jobs: list[tuple[str, int]]) -> str:
    pairs = [results[job][kind] for job in jobs if kind in results[job]]
    before, after = (sum(pair[side] for pair in pairs) for side in (0, 1))
    return f"{1 - after / before:.1%}" if before else ""


def rows(results: Results) -> Iterator[list[str]]:
    for job, figures in results.items():
        ratio = figures["error_ratio"]
        yield [
            f"{job[0]}, {job[1]:,}",
            f"{figures['broken']:.2%}",
            "{:.2%} to {:.2%}".format(*figures["general"]),
            f"{figures['cer']:.2%}",
            *(reduction(results, kind, [job]) for kind in ("whole", "phrases")),
            "" if ratio is None else f"{ratio:.2f}",
        ]
    for lines in (8_000, 800):
        jobs = [(domain, lines) for domain in DOMAINS]
        pooled = (reduction(results, kind, jobs) for kind in ("whole", "phrases"))
        yield [f"pooled, {lines:,}", "", "", "", *pooled, ""]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("results", type=Path)
    releases.add_beside(options)
    arguments = options.parse_args()
    arguments.results.mkdir(parents=True, exist_ok=True)
    header = ["Broken", "General CER", "CER", "Reduction", "On phrases", "Error ratio"]
    for name, checkout in (("beside", arguments.beside), ("this", harness.ROOT)):
        if checkout:
            show([name, *header], rows(measure(checkout, arguments.data, arguments.results, name)))


if __name__ == "__main__":
    main()

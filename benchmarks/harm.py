"""What `auto` gains in a domain, and what it breaks outside it, with every default.

    python -m benchmarks.harm DATA_FOLDER RESULTS_FOLDER [--beside CHECKOUT]

The gain is on `test`, whole and cut into phrases, and the harm is on the four dev sets,
whole and cut into short phrases. Each release writes one file a job to the folder, and a
job that has its file is not run again.
"""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import lru_cache
from itertools import repeat
from pathlib import Path
from typing import Any

import najimi
from benchmarks import releases
from benchmarks.common import (
    DEV_SETS,
    DOMAINS,
    dev_set,
    domain_part,
    parser,
    read_rows,
    readings,
    show,
)
from benchmarks.like_sounding import general_phrases
from benchmarks.releases import EXAMPLE
from najimi.conversion.analysis.segmentation import analyse
from najimi.evaluation.scores import Changes, count_changes
from najimi.text.sentence import Sentence
from tests.service import harness

JOBS = [(EXAMPLE, 80), *((domain, lines) for lines in (8_000, 800) for domain in DOMAINS)]
PHRASE_KANA, CUT_SENTENCES = 8, 1_000  # A phrase runs on from 8 kana to a stem.
KINDS = "whole", "unscoped whole", "phrases", "unscoped phrases"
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
        with ExitStack() as stack:
            is_this = checkout == harness.ROOT
            release = (
                Local() if is_this else Served(stack.enter_context(releases.serving(checkout)))
            )
            for job in missing:
                files[job].write_text(json.dumps(run_job(release, data, folder, *job)))
    return {job: json.loads(path.read_text()) for job, path in files.items()}


class Served:
    """Any release, through its API."""

    def __init__(self, api: harness.Client) -> None:
        self._api, self.base = api, "base"

    def train(self, data: Path, domain: str, lines: int) -> tuple[Any, Any]:
        api = self._api
        job = api.submit(method="auto", **releases.job_fields(api, data, domain, lines))
        model = releases.wait(api, f"/v1/jobs/{job['id']}", "queued", "running")["model_id"]
        return model, api.read(f"/v1/models/{model}/report")

    def first(self, model: Any, reading: str, context: str) -> str:
        return str(self._api.first(reading, model=model, context=context))


class Local:
    """This checkout, in this process: it gives what its API would, several times sooner."""

    def __init__(self) -> None:
        self.base = najimi.load()

    def train(self, data: Path, domain: str, lines: int) -> tuple[Any, Any]:
        if domain == EXAMPLE:
            result = najimi.adapt(harness.EXAMPLE)
        else:
            train, heldout, test = (
                [tuple(row) for row in read_rows(data / "domains" / domain / f"{part}.tsv.gz")]
                for part in ("train", "heldout", "test")
            )
            result = najimi.adapt(train[:lines], heldout=heldout, test=test)
        return result.converter, result.report.model_dump()

    def first(self, model: Any, reading: str, context: str) -> str:
        return str(model.texts(reading, context=context)[0])

    def unscoped(self, version: najimi.Converter) -> najimi.Converter:
        """What it learned, applied to every input."""
        engine = version._converter
        layers = tuple(replace(layer, scope=None) for layer in engine.model.layers)
        return najimi.Converter("", engine.derive(replace(engine.model, layers=layers)), None)


def run_job(release: Served | Local, data: Path, folder: Path, domain: str, lines: int) -> Any:
    model, report = release.train(data, domain, lines)

    def changes(sentences: list[Sentence], contexts: Iterable[str], new: Any = model) -> Changes:
        inputs = tuple(zip(readings(sentences), contexts, strict=False))
        before, after = (outputs(release, each, inputs) for each in (release.base, new))
        return count_changes(before, after, sentences)

    harm = changes([sentence for name in DEV_SETS for sentence in dev_set(data, name)], repeat(""))
    short = changes(general_phrases(data), repeat(""))
    figures = {
        "broken": harm.broken_share,
        "short broken": short.broken_share,
        "general": [harm.old_cer, harm.cer],
        "whole": [report["old"]["errors"], report["new"]["errors"]],
        "cer": report["new"]["cer"],
        "error_ratio": report["error_ratio"],
    }
    if domain != EXAMPLE:
        contexts, *pairs = zip(*phrases_of(data, folder, domain), strict=True)
        phrases = list(map(Sentence, *pairs))
        figures["phrases"] = totals(changes(phrases, contexts))
        if isinstance(release, Local):
            whole, bold = domain_part(data, domain, "test"), release.unscoped(model)
            figures["unscoped whole"] = totals(changes(whole, repeat(""), bold))
            figures["unscoped phrases"] = totals(changes(phrases, contexts, bold))
    return figures


def totals(changes: Changes) -> list[int]:
    return [int(changes.old_errors.sum()), int(changes.new_errors.sum())]


@lru_cache(maxsize=64)
def outputs(release: Served | Local, model: Any, inputs: tuple[tuple[str, str], ...]) -> list[str]:
    return [release.first(model, reading, context) for reading, context in inputs]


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
            f"{figures['short broken']:.2%}",
            "{:.2%} to {:.2%}".format(*figures["general"]),
            f"{figures['cer']:.2%}",
            *(reduction(results, kind, [job]) for kind in KINDS),
            "" if ratio is None else f"{ratio:.2f}",
        ]
    for lines in (8_000, 800):
        jobs = [(domain, lines) for domain in DOMAINS]
        pooled = (reduction(results, kind, jobs) for kind in KINDS)
        yield [f"pooled, {lines:,}", "", "", "", "", *pooled, ""]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("results", type=Path)
    releases.add_beside(options)
    arguments = options.parse_args()
    arguments.results.mkdir(parents=True, exist_ok=True)
    header = ["Broken", "Short phrases broken", "General CER", "CER"]
    header += [*(f"Reduction, {kind}" for kind in KINDS), "Error ratio"]
    for name, checkout in (("beside", arguments.beside), ("this", harness.ROOT)):
        if checkout:
            show([name, *header], rows(measure(checkout, arguments.data, arguments.results, name)))


if __name__ == "__main__":
    main()

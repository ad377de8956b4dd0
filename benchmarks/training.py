"""Whole jobs through the HTTP API: their reports, their time and their worker's memory.

    python -m benchmarks.training DATA_FOLDER [DOMAIN:METHOD:LINES ...]

A job's time runs from its posting to its end, so it includes starting the process, saving the
version and making its report on the whole test file.
"""

import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from benchmarks.adaptation_tables import COMPARED
from benchmarks.common import parser, show
from tests.service import harness

JOBS = [
    *(f"news:{method}:8000" for method in COMPARED),
    *(f"law:{method}:{lines}" for method in ("interpolation", "auto") for lines in (8_000, 72_000)),
]


def run(data: Path, api: harness.Client, jobs: list[str]) -> Iterator[list[str]]:
    @cache
    def corpus(domain: str, part: str) -> str:
        made = api.upload((data / "domains" / domain / f"{part}.tsv.gz").read_bytes())["id"]
        harness.wait_for(lambda: api.read(f"/v1/corpora/{made}")["status"] == "ready")
        return str(made)

    for domain, method, lines in (job.split(":") for job in jobs):
        train, heldout, test = (corpus(domain, part) for part in ("train", "heldout", "test"))
        fields = {"heldout_corpus_id": heldout, "test_corpus_id": test, "max_sentences": int(lines)}
        began, job, peak, cpu = time.perf_counter(), api.submit(train, method, **fields), 0, 0.0
        while job["status"] in ("queued", "running"):
            time.sleep(0.2)
            for child in psutil.Process(api.process.pid).children(recursive=True):
                with suppress(psutil.Error):
                    if job["id"] in child.cmdline():
                        peak, cpu = max(peak, child.memory_info().rss), sum(child.cpu_times()[:2])
            job = api.read(f"/v1/jobs/{job['id']}")
        seconds = time.perf_counter() - began
        report = api.read(f"/v1/models/{job['model_id']}/report")
        outcome = f"{report['rer']:.1%}", f"{report['error_ratio']:.2f}"
        yield [
            domain,
            method,
            lines,
            *outcome,
            f"{seconds:.0f} s",
            f"{cpu:.0f} s",
            f"{peak >> 20} MB",
        ]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("jobs", nargs="*", default=JOBS)
    arguments = options.parse_args()
    header = ["Domain", "Method", "Lines", "Reduction", "Error ratio", "Time", "CPU", "Memory"]
    with tempfile.TemporaryDirectory() as name, harness.serving(Path(name)) as api:
        show(header, run(arguments.data, api, arguments.jobs))


if __name__ == "__main__":
    main()

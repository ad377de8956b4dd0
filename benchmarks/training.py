"""Whole jobs through the HTTP API: their time, their memory and what they leave on disk.

    python -m benchmarks.training DATA_FOLDER [DOMAIN:METHOD:LINES ...] [--beside CHECKOUT]

A job's time runs from its posting to its end, so it includes starting the process, saving the
version and making its report on the whole test file. Memory is the peak of the job's process,
without mapped files. Each release first runs an untimed job, which compiles its kernels.
"""

import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks import releases
from benchmarks.common import parser, show
from tests.service import harness

JOBS = [
    f"{releases.EXAMPLE}:auto:80",
    *(f"news:{method}:8000" for method in ("interpolation", "count_merge", "perceptron", "auto")),
]
WARM_UP = "news:auto:400"
MEGABYTE = 1e6


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    memory: float
    disk: float
    first_conversion: float

    def cells(self) -> list[str]:
        times = (f"{seconds:.1f} s" for seconds in self[:2])
        sizes = f"{self.memory / MEGABYTE:.0f} MB", f"{self.disk / MEGABYTE:.1f} MB"
        return [*times, *sizes, f"{self.first_conversion:.2f} s"]


def run_job(api: harness.Client, method: str, fields: dict[str, object]) -> Cost:
    before, server = stored_bytes(api.data_dir), psutil.Process(api.process.pid)
    began, job, peak, cpu = time.perf_counter(), api.submit(method=method, **fields), 0, 0.0
    while job["status"] in ("queued", "running"):
        time.sleep(0.2)
        for child in server.children(recursive=True):
            with suppress(psutil.Error):
                if "workers.runner" in child.cmdline():  # The job, or the runner that forked it.
                    memory, cpu = child.memory_info(), max(cpu, sum(child.cpu_times()[:2]))
                    peak = max(peak, memory.rss - memory.shared)
        job = api.read(f"/v1/jobs/{job['id']}")
    ended = time.perf_counter()
    api.first(harness.READING, model=job["model_id"])
    first = time.perf_counter() - ended
    return Cost(ended - began, cpu, peak, stored_bytes(api.data_dir) - before, first)


def stored_bytes(folder: Path) -> int:
    files = (path for name in ("blobs", "cache") for path in (folder / name).rglob("*"))
    return sum(path.stat().st_size for path in files if path.is_file())


def rows(data: Path, servers: dict[str, harness.Client], jobs: list[str]) -> Iterator[list[str]]:
    def measure(api: harness.Client, job: str, **changes: object) -> Cost:
        domain, method, lines = job.split(":")
        return run_job(api, method, releases.job_fields(api, data, domain, int(lines)) | changes)

    for api in servers.values():
        measure(api, WARM_UP, heldout_corpus_id=None, test_corpus_id=None)
    for job in jobs:
        costs = {name: measure(api, job) for name, api in servers.items()}
        for name, cost in costs.items():
            share = f"{cost.seconds / costs['beside'].seconds:.2f}" if "beside" in costs else ""
            yield [job, name, share, *cost.cells()]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("jobs", nargs="*", default=JOBS)
    releases.add_beside(options)
    arguments = options.parse_args()
    checkouts = {"beside": arguments.beside, "this": harness.ROOT}
    header = ["Job", "Release", "Ratio", "Time", "CPU", "Memory", "Disk", "First conversion"]
    with ExitStack() as stack:
        servers = {n: stack.enter_context(releases.serving(c)) for n, c in checkouts.items() if c}
        show(header, rows(arguments.data, servers, arguments.jobs))


if __name__ == "__main__":
    main()

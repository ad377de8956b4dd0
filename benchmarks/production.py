"""The service as it is deployed, on loopback: starts, throughput, uploads and fuzzing.

    python -m benchmarks.production DATA_FOLDER [start] [throughput] [upload] [fuzz]

It needs the development extra, PostgreSQL, and `wrk` for throughput.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import cycle, islice
from pathlib import Path
from unittest.mock import patch

import psutil
from fastapi import FastAPI

from benchmarks.common import parser, read_lines
from tests import servers
from tests.production.fuzzing import fuzz
from tests.service import harness

ROUNDS, SECONDS = 7, 3
PHRASE = {"text": "きょうはいいてんきですね", "n_best": 1}

empty = FastAPI()


@empty.post("/v1/convert")
async def do_nothing() -> dict[str, str]:
    return {}


def family(pid: int) -> list[psutil.Process]:
    return [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]


@contextmanager
def watching_memory(pid: int) -> Iterator[list[int]]:
    """A process's private megabytes, five times a second.

    Mapped files are left out: they grow resident as they are read, which would look like a leak.
    """
    process, samples, done = psutil.Process(pid), [], threading.Event()

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            while not done.wait(0.2 if samples else 0):
                memory = process.memory_info()
                samples.append((memory.rss - memory.shared) >> 20)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield samples
    finally:
        done.set()


def start(_: Path, folder: Path) -> None:
    with patch.dict(os.environ, NAJIMI_CACHE_DIR=str(folder / "cache")):
        for name in ("First start, nothing compiled", "Restart", "Restart"):
            began = time.perf_counter()
            with harness.serving(folder) as api:
                seconds, server = time.perf_counter() - began, psutil.Process(api.process.pid)
                cpu, megabytes = sum(server.cpu_times()[:4]), server.memory_info().rss >> 20
            print(f"{name}: {seconds:.1f} s ({cpu:.1f} s of CPU), {megabytes} MB resident")


def throughput(data: Path, folder: Path) -> None:
    """The contenders take turns, so that other work on the machine slows them alike."""
    key, port = harness.make_key(folder, "convert", requests_per_minute=10**7), harness.free_port()
    rows = (line.split("\t")[0] for line in read_lines(data / "domains/news/heldout.tsv.gz"))
    sentence = {"text": next(reading for reading in rows if len(reading) == 50)}
    peer = [sys.executable, "-m", "uvicorn", "benchmarks.production:empty", "--port", port]
    with ExitStack() as stack:
        nothing = stack.enter_context(servers.Server([*peer, "--no-access-log"], port))
        one = stack.enter_context(harness.serving(folder))
        two = stack.enter_context(harness.serving(folder, "--processes", 2))
        harness.wait_for(lambda: two.log.read_text().count("Ready to convert") == 2)
        contenders = {"An empty route of a bare FastAPI": (nothing.process.pid, port, key, PHRASE)}
        for name, api, body in (
            ("An empty route of this server, /healthz", one, None),
            ("A phrase, 1 best, one process", one, PHRASE),
            ("A phrase, 10 best, one process", one, PHRASE | {"n_best": 10}),
            ("50 kana, 10 best, one process", one, sentence),
            ("50 kana, 10 best, two processes", two, sentence),
        ):
            contenders[name] = api.process.pid, api.base_url.port, key, body
        rounds = [[wrk(folder, *each) for each in contenders.values()] for _ in range(ROUNDS)]
        for name, results in zip(contenders, zip(*rounds, strict=True), strict=True):
            rate, cost = map(statistics.median, zip(*results, strict=True))
            print(f"{name}: {rate:,.0f} a second, {cost * 1e6:,.0f} µs of the server's CPU each")
        print(f"Resident: {psutil.Process(one.process.pid).memory_info().rss >> 20} MB")


def wrk(
    folder: Path, pid: int, port: int, key: str, body: dict | None, connections: int = 32
) -> tuple[float, float]:
    def cpu() -> float:
        return sum(sum(process.cpu_times()[:2]) for process in family(pid))

    script = folder / "post.lua"
    script.write_text(f"wrk.method = 'POST'\nwrk.body = '{json.dumps(body, ensure_ascii=False)}'")
    command = ["wrk", "-t1", f"-c{connections}", f"-d{SECONDS}", *(["-s", script] if body else [])]
    command += ["-H", f"Authorization: Bearer {key}", "-H", "Content-Type: application/json"]
    before, route = cpu(), "v1/convert" if body else "healthz"
    printed = subprocess.check_output([*command, f"http://127.0.0.1:{port}/{route}"], text=True)
    assert "Non-2xx" not in printed, printed
    requests = int(re.findall(r"(\d+) requests in", printed)[0])
    return requests / SECONDS, (cpu() - before) / requests


def upload(data: Path, folder: Path) -> None:
    lines = [line for path in data.glob("domains/*/train.tsv.gz") for line in read_lines(path)]
    file, times = folder / "corpus.tsv", []
    with harness.serving(folder) as api:
        api.upload("雨です。\n")
        for size in (72_000, 720_000):
            file.write_text("".join(f"{line}\n" for line in islice(cycle(lines), size)))
            began = time.perf_counter()
            with watching_memory(api.process.pid) as memory, file.open("rb") as content:
                corpus = api.upload(content)
                while corpus["status"] == "processing":
                    time.sleep(0.25)
                    corpus = api.read(f"/v1/corpora/{corpus['id']}")
            times.append(time.perf_counter() - began)
            print(
                f"{size:,} lines, {file.stat().st_size >> 20} MB: {corpus['status']} with "
                f"{corpus['sentences']:,} sentences in {times[-1]:.1f} s; the server had "
                f"{memory[0]} MB, and at most {max(memory)}"
            )
    print(f"Ten times the lines took {times[1] / times[0]:.1f} times as long.")


def fuzz_all(_: Path, folder: Path) -> None:
    with servers.Postgres() as postgres:
        url = postgres.new_database()
        harness.small_base(folder, database_url=url)
        with harness.serving(folder, database_url=url, worker_jobs=1) as api:
            for run in fuzz(api, folder, "examples,coverage,fuzzing", 25):
                print(run.stdout, run.stderr)


PARTS = {"start": start, "throughput": throughput, "upload": upload, "fuzz": fuzz_all}


def main() -> None:
    options = parser(__doc__)
    options.add_argument("parts", nargs="*", default=list(PARTS))
    arguments = options.parse_args()
    for part in arguments.parts:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[part](arguments.data, Path(folder))


if __name__ == "__main__":
    main()

"""Mixed load on PostgreSQL and Redis, while jobs train, an alias moves and a worker is killed.

    python -m benchmarks.production_load DATA_FOLDER [--seconds 300] [--only PART]

Clients keep to a timetable, and a latency counts from when the request was due. Then one person
types beside the worst of neighbours, on SQLite and on PostgreSQL.
"""

import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import httpx
import numpy as np

from benchmarks import neighbours
from benchmarks.common import parser, read_lines
from benchmarks.production import watching_memory
from tests import servers
from tests.service import harness
from tests.service.harness import Client, ok

USERS = 4
CONVERSIONS_A_SECOND, FEEDBACK_A_SECOND = 15, 1  # For each user.
SECONDS_BETWEEN_MOVES = 20
TRAINING_LINES = 2_000
PARTS = "mixed", "sqlite", "postgresql"


class Load:
    def __init__(self, port: int, key: str, seconds: int) -> None:
        self._port, self._key, self._seconds = port, key, seconds
        self.latencies: dict[str, list[float]] = defaultdict(list)
        self.failures: Counter[str] = Counter()
        self.acknowledged: set[str] = set()

    def repeat(self, kind: str, rate: float, request: Callable[[Client, int], object]) -> None:
        with harness.connect(self._port, self._key) as api:
            began = time.perf_counter()
            for number in range(int(self._seconds * rate)):
                due = began + number / rate
                time.sleep(max(0, due - time.perf_counter()))
                try:
                    request(api, number)
                except (AssertionError, httpx.TransportError):
                    self.failures[kind] += 1
                self.latencies[kind].append(time.perf_counter() - due)

    def clients(self, user: str, rows: list[list[str]]) -> list[tuple]:
        def convert(api: Client, number: int) -> None:
            api.first(rows[number % len(rows)][0], user=user, n_best=10)

        def teach(api: Client, number: int) -> None:
            self.acknowledged.add(api.teach(user, *rows[number % len(rows)][:2])["id"])

        return [("convert", CONVERSIONS_A_SECOND, convert), ("feedback", FEEDBACK_A_SECOND, teach)]


def run(data: Path, folder: Path, seconds: int, stack: ExitStack) -> None:
    urls = {
        "database_url": stack.enter_context(servers.Postgres()).new_database(),
        "redis_url": stack.enter_context(servers.Redis(folder)).url,
        "blob_url": str(folder / "blobs"),
    }
    key = harness.make_key(folder, "admin", **urls)
    api = stack.enter_context(harness.serving(folder, **urls))
    api.headers["Authorization"] = f"Bearer {key}"
    worker = stack.enter_context(harness.najimi(folder / "first", "worker", **urls))
    lines = read_lines(data / "domains/law/train.tsv.gz")[:TRAINING_LINES]
    corpus = api.upload("\n".join(lines))["id"]
    models = [api.train(corpus, max_sentences=500), "base"]

    def move(client: Client, number: int) -> None:
        ok(client.put("/v1/aliases/default", json={"model": models[number % 2], "force": True}))

    load, users = Load(api.base_url.port, key, seconds), [f"user{n + 1}" for n in range(USERS)]
    clients = [("promote", 1 / SECONDS_BETWEEN_MOVES, move)]
    for user in users:
        rows = [line.split("\t") for line in read_lines(data / f"users/{user}.tsv.gz")]
        clients += load.clients(user, rows)
    with watching_memory(api.process.pid) as memory, ThreadPoolExecutor(len(clients)) as pool:
        running = [pool.submit(load.repeat, *client) for client in clients]
        job = api.submit(corpus, "perceptron")["id"]
        harness.wait_for(lambda: api.read(f"/v1/jobs/{job}")["progress"] > 0)
        worker.kill()
        stack.enter_context(harness.najimi(folder / "second", "worker", **urls))
        while not all(each.done() for each in running):
            time.sleep(1)
            if api.read(f"/v1/jobs/{job}")["finished_at"]:
                job = api.submit(corpus, "perceptron")["id"]
    for each in running:
        each.result()
    _report(api, load, users, memory)


def _report(api: Client, load: Load, users: list[str], memory: list[int]) -> None:
    for kind, latencies in load.latencies.items():
        p50, p95, p99, worst = np.percentile(latencies, [50, 95, 99, 100]) * 1000
        print(
            f"{kind}: {len(latencies):,} requests, {load.failures[kind]} failed; "
            f"p50 {p50:.1f} ms, p95 {p95:.1f}, p99 {p99:.1f}, worst {worst:.0f}"
        )
    stored = {event["id"] for user in users for event in api.every(f"/v1/users/{user}/feedback")}
    print(f"Feedback lost: {len(load.acknowledged - stored)} of {len(load.acknowledged):,}")
    print("Most private MB in each tenth:", *(part.max() for part in np.array_split(memory, 10)))
    print("Jobs:", *(f"{j['status']} ({j['attempt']})" for j in api.every("/v1/jobs")[::-1]))
    print("Versions:", len(api.every("/v1/models")))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--seconds", type=int, default=300)
    options.add_argument("--only", choices=PARTS)
    arguments = options.parse_args()
    for part in [arguments.only] if arguments.only else PARTS:
        print(f"\n{part}")
        with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
            if part == "mixed":
                run(arguments.data, Path(folder), arguments.seconds, stack)
            else:
                postgres = stack.enter_context(servers.Postgres()) if part == "postgresql" else None
                urls = {"database_url": postgres.new_database()} if postgres else {}
                neighbours.run(arguments.data, Path(folder), urls)


if __name__ == "__main__":
    main()

"""The faults, and when they strike."""

import random
import sqlite3
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from functools import partial
from typing import NamedTuple

import psutil
import redis

from benchmarks.faults.deployment import Deployment, Process
from benchmarks.faults.history import History
from tests.service.harness import paused

AT_ONCE = 2
LOOKS_FOR_A_JOB = 10
REPLIES_BETWEEN = 4  # So that a slow machine gets as much done between faults as a fast one.
MAX_DELAY = 0.05  # From the sending of a write: about as long as one takes.
SHORT, LONG, LONG_SHARE = (0.1, 1.5), (4.0, 7.0), 0.15  # Seconds. A long one outlasts timeouts.


class Fault(NamedTuple):
    """`targets` have no other fault meanwhile. Leaving `lasting` undoes it."""

    name: str
    targets: frozenset[object]
    lasting: Callable[[], AbstractContextManager[object]]

    @property
    def is_instant(self) -> bool:
        return self.name.startswith(("kill", "empty"))


class _NoJobError(Exception):
    """No job is running there just now."""


def cause(deployment: Deployment, history: History, count: int, rng: random.Random) -> Counter[str]:
    """Gives the faults that struck, by name. All have been undone on return.

    A fault is passed over if its target still has another.
    """
    caused: Counter[str] = Counter()
    active: dict[Future[bool], Fault] = {}

    def collect(timeout: float | None) -> None:
        for future in wait(active, timeout, return_when=FIRST_COMPLETED).done:
            name = active.pop(future).name
            if future.result():
                caused[name] += 1
                print(f"{caused.total()} of {count}: {name}", file=sys.stderr, flush=True)

    def is_full() -> bool:
        """A process that is starting again takes no place: on a slow machine, that lasts long."""
        lasting = sum(not fault.is_instant for fault in active.values())
        return lasting == AT_ONCE or caused.total() + len(active) == count

    with ThreadPoolExecutor(count) as pool:
        for fault in _endless(deployment, rng):
            short, long = rng.uniform(*SHORT), deployment.stretch * rng.uniform(*LONG)
            seconds = long if rng.random() < LONG_SHARE else short
            delay = rng.uniform(0, MAX_DELAY)
            collect(0)
            while active and is_full():
                collect(None)
            if caused.total() == count:
                break
            if any(fault.targets & other.targets for other in active.values()):
                collect(0.1)
                continue
            history.wait_for_replies(REPLIES_BETWEEN)
            history.wait_for_a_write()
            time.sleep(delay)
            active[pool.submit(_strike, fault, seconds)] = fault
    return caused


def _strike(fault: Fault, seconds: float) -> bool:
    with suppress(_NoJobError), fault.lasting():
        time.sleep(0 if fault.is_instant else seconds)
        return True
    return False


def _endless(deployment: Deployment, rng: random.Random) -> Iterator[Fault]:
    """Every kind comes once, in a random order, before any comes again."""
    kinds: dict[str, list[Fault]] = {}
    for fault in _every(deployment):
        kinds.setdefault(fault.name, []).append(fault)
    while True:
        for name in rng.sample(list(kinds), len(kinds)):
            yield rng.choice(kinds[name])


def _every(deployment: Deployment) -> Iterator[Fault]:
    everyone = deployment.processes
    for process in everyone:
        role, alone = process.name.partition("-")[0], frozenset([process])
        yield Fault(f"kill a {role}", alone, partial(_killed, process))
        yield Fault(f"pause a {role}", alone, partial(_paused, process))
        yield Fault("fill a disk", frozenset([process.disk]), process.disk.full)
        yield Fault("make a folder read-only", frozenset([process.disk]), process.disk.read_only)
    yield Fault("kill a job", frozenset(["job"]), partial(_job_killed, everyone))
    yield Fault("pause a job", frozenset(["job"]), partial(_job_paused, everyone))
    if not deployment.is_cluster:
        yield Fault(
            "kill all processes", frozenset([*everyone, "job"]), partial(_killed, *everyone)
        )
        whole = frozenset([*everyone, everyone[0].disk])  # A paused process may hold its lock.
        yield Fault("empty the queue", whole, partial(_queue_emptied, deployment))
        return
    postgres, cache, s3 = deployment.postgres, deployment.redis, deployment.s3
    for name, target, lasting in (
        ("crash PostgreSQL", postgres, postgres.stopped),
        ("pause PostgreSQL", postgres, postgres.frozen),
        ("fill PostgreSQL's disk", postgres, partial(_database_disk_full, deployment)),
        ("empty Redis", cache, partial(_redis_emptied, cache.url)),
        ("restart Redis", cache, cache.stopped),
        ("pause Redis", cache, cache.frozen),
        ("freeze S3", s3, s3.frozen),
    ):
        yield Fault(name, frozenset([target]), lasting)


@contextmanager
def _killed(*processes: Process) -> Iterator[None]:
    for process in processes:
        assert process.process.poll() is None, f"{process.name} had exited by itself."
        process.kill()
    yield
    with ThreadPoolExecutor(len(processes)) as pool:
        list(pool.map(Process.wait_until_up, processes))


def _paused(process: Process) -> AbstractContextManager[object]:
    """Its job runs on, with nobody to renew the lease."""
    return paused(process.process.pid, family=False)


def _a_job(processes: list[Process]) -> psutil.Process:
    for _ in range(LOOKS_FOR_A_JOB):
        if jobs := [job for process in processes for job in process.jobs()]:
            return min(jobs, key=psutil.Process.create_time)  # The furthest on.
        time.sleep(0.5)
    raise _NoJobError


@contextmanager
def _job_killed(processes: list[Process]) -> Iterator[None]:
    try:
        _a_job(processes).kill()
    except psutil.NoSuchProcess:
        raise _NoJobError from None
    yield


@contextmanager
def _job_paused(processes: list[Process]) -> Iterator[None]:
    with ExitStack() as stack:
        try:
            stack.enter_context(paused(_a_job(processes).pid))
        except psutil.NoSuchProcess:
            raise _NoJobError from None
        yield


@contextmanager
def _database_disk_full(deployment: Deployment) -> Iterator[None]:
    with deployment.database_disk.full():
        yield
    deployment.postgres.stop()  # It may have shut down, or be about to, with no room for its log.
    deployment.postgres.start()


@contextmanager
def _redis_emptied(url: str) -> Iterator[None]:
    with redis.Redis.from_url(url) as client:
        client.flushall()
    yield


@contextmanager
def _queue_emptied(deployment: Deployment) -> Iterator[None]:
    file = deployment.home / "najimi-data" / "queue.db"
    with closing(sqlite3.connect(file, timeout=60)) as queue, queue:
        queue.execute("DELETE FROM task")
    yield

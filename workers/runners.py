"""The worker's side of the processes that run its jobs. `workers.runner` is the other side."""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import PIPE
from typing import IO, cast

from pydantic import BaseModel

from app.service.jobs.leases import Lease
from app.service.subprocesses import start_child
from app.settings import Settings

CAN_FORK = sys.platform == "linux"  # The system libraries of macOS do not survive a fork.
IDLE_SECONDS = 120  # Jobs come in bursts, as when someone is making corrections.
CRASHED = 1


class Order(BaseModel):
    """It is sent on standard input, where no other user can read the settings' passwords."""

    settings: Settings
    lease: Lease
    scratch: Path


class _Runner:
    def __init__(self) -> None:
        self._process = start_child(
            "workers.runner", bufsize=0, stdout=PIPE, start_new_session=True
        )
        self._asking = ThreadPoolExecutor(1)
        self.idle_since = 0.0

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def start(self, order: Order) -> Future[int]:
        return self._asking.submit(self._ask, order)

    def _ask(self, order: Order) -> int:
        with suppress(OSError):
            cast(IO[bytes], self._process.stdin).write(order.model_dump_json().encode() + b"\n")
        return int(cast(IO[bytes], self._process.stdout).readline() or CRASHED)

    def kill(self) -> None:
        """Its job too, which is in its process group."""
        with self._process:
            if CAN_FORK and self._process.returncode is None:
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            self._asking.shutdown()


class Runners:
    """Loading the engine takes longer than a small job, so a runner stays a while for the next."""

    def __init__(self) -> None:
        self._idle: list[_Runner] = []
        self._lock = threading.Lock()

    @contextmanager
    def running(self, order: Order) -> Iterator[Future[int]]:
        """Gives the attempt's exit status to wait for. Leaving the block early kills it."""
        self.end_idle()
        with self._lock:
            runner = self._idle.pop() if self._idle else _Runner()
        status = runner.start(order)
        try:
            yield status
        finally:
            if CAN_FORK and status.done() and status.result() == 0:
                runner.idle_since = time.monotonic()
                with self._lock:
                    self._idle.append(runner)
            else:
                runner.kill()

    def end_idle(self, after: float = IDLE_SECONDS) -> None:
        with self._lock:
            for runner in tuple(self._idle):
                if time.monotonic() - runner.idle_since >= after or not runner.is_alive:
                    self._idle.remove(runner)
                    runner.kill()

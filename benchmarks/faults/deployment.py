"""Two servers and two workers, and all that they depend on, on small disks of their own."""

import errno
import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import patch

import psutil

from tests import servers
from tests.service import harness

DISK_MEGABYTES = 256
PATIENCE_SECONDS = 600  # For a crowded machine. Nothing here is timed.
# Short enough that a pause of a few seconds outlasts each.
TIMEOUTS = {"lease_seconds": 4, "stall_seconds": 3, "reclaim_seconds": 6}
MAX_STRETCH = 3
SETTINGS = {"worker_jobs": 1, "max_attempts": 1_000, "inline_upload_characters": 600}


def private_mounts() -> list[str]:
    """A command's prefix, under which mounts are seen by no other program and end with it."""
    as_user = [] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]
    return ["unshare", *as_user, "--mount"]


def slowness() -> int:
    """How many times as long work takes just now as on an idle machine."""
    began, cpu = time.monotonic(), time.process_time()
    while time.process_time() - cpu < 0.3:
        pass
    return round((time.monotonic() - began) / (time.process_time() - cpu))


class Disk:
    def __init__(self, stack: ExitStack, path: Path) -> None:
        self.path = path
        path.mkdir()
        options = ["--no-mtab", "-t", "tmpfs", "-o", f"size={DISK_MEGABYTES}m"]
        subprocess.run(["mount", *options, "tmpfs", path], check=True)
        stack.callback(subprocess.run, ["umount", "--no-mtab", "--lazy", path])

    @contextmanager
    def full(self) -> Iterator[None]:
        assert self.path.is_mount()
        filler = self.path / "filler"
        try:
            with filler.open("wb", buffering=0) as file:
                self._fill(file.fileno())
            yield
        finally:
            filler.unlink()

    @contextmanager
    def read_only(self) -> Iterator[None]:
        """The folders that files are made in. A disk with open files cannot be remounted so."""
        data = self.path / "najimi-data"
        with ExitStack() as stack:
            for folder in filter(Path.is_dir, (data / "scratch", data / "blobs", data / "cache")):
                subprocess.run(
                    ["mount", "--no-mtab", "--bind", "-o", "ro", folder, folder], check=True
                )
                stack.callback(
                    subprocess.run, ["umount", "--no-mtab", "--lazy", folder], check=True
                )
            yield

    def _fill(self, descriptor: int) -> None:
        while free := shutil.disk_usage(self.path).free:
            try:
                os.posix_fallocate(descriptor, os.fstat(descriptor).st_size, free)
            except OSError as error:
                if error.errno != errno.ENOSPC:  # Others were writing too.
                    raise


class Process:
    """`najimi serve` or `najimi worker`."""

    def __init__(self, name: str, disk: Disk, logs: Path, settings: dict, key: str) -> None:
        self.name, self.disk, self._log, self._key = name, disk, logs / f"{name}.log", key
        self.port = harness.free_port() if name.startswith("server") else None
        arguments = ("serve", "--port", self.port) if self.port else ("worker",)
        self._command, self._options = harness.invocation(disk.path, *arguments, **settings)
        self._log.write_bytes(b"")
        self._launch()

    def client(self) -> harness.Client:
        return harness.connect(self.port, self._key)

    def jobs(self) -> list[psutil.Process]:
        return harness.job_processes(self.process.pid)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def wait_until_up(self) -> None:
        """Start it again as often as needed: it refuses to while its database is away."""
        harness.wait_for(self._is_up, PATIENCE_SECONDS)

    def _is_up(self) -> bool:
        if self.process.poll() is not None:
            self._launch()
        with self._log.open("rb") as log:
            log.seek(self._log_start)
            return (b"Uvicorn running" if self.port else b"Waiting for jobs") in log.read()

    def _launch(self) -> None:
        self._log_start = self._log.stat().st_size
        with self._log.open("ab") as log:
            self.process = subprocess.Popen(self._command, stderr=log, **self._options)


class Deployment:
    """A cluster shares PostgreSQL, Redis and S3, and no disk. Otherwise all share one folder."""

    def __init__(self, stack: ExitStack, folder: Path, logs: Path, *, is_cluster: bool) -> None:
        self.folder, self.is_cluster, self.urls = folder, is_cluster, {}
        names = "server-1", "server-2", "worker-1", "worker-2"
        if is_cluster:
            self._start_dependencies(stack)
            disks = [Disk(stack, folder / name) for name in names]
        else:
            disks = [Disk(stack, folder / "machine")] * len(names)
        self.home = folder / "setup" if is_cluster else disks[0].path
        harness.small_base(self.home, **self.urls)
        key = harness.make_key(self.home, "admin", **self.urls)
        # For timeouts, and the faults that are to outlast them.
        self.stretch = min(slowness(), MAX_STRETCH)
        settings = SETTINGS | self.urls | {name: self.stretch * s for name, s in TIMEOUTS.items()}
        self.processes: list[Process] = []
        for name, disk in zip(names, disks, strict=True):
            self.processes.append(Process(name, disk, logs, settings, key))
            stack.callback(self.processes[-1].kill)
        self.servers, self.workers = self.processes[:2], self.processes[2:]
        for process in self.processes:
            process.wait_until_up()

    def _start_dependencies(self, stack: ExitStack) -> None:
        self.database_disk = Disk(stack, self.folder / "database")
        self.postgres = stack.enter_context(servers.Postgres(self.database_disk.path))
        self.redis = stack.enter_context(servers.Redis(self.folder))
        self.s3 = stack.enter_context(servers.S3())
        stack.enter_context(patch.dict(os.environ, self.s3.environment))
        self.urls = {
            "database_url": self.postgres.new_database(),
            "redis_url": self.redis.url,
            "blob_url": self.s3.new_bucket(),
        }

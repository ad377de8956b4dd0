"""Starts `najimi` by forking a process that has done its imports, which take most of a start."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

PRELOADED = [
    *("app.cli", "app.cli.local", "app.api.application", "app.service.ops.housekeeping"),
    *("app.store.postgres", "alembic.command", "s3fs", "uvicorn", __name__),
]

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(PRELOADED)


class Forked:
    """As much of `Popen` as the tests use. `stdout` and `stderr` are paths to write to."""

    def __init__(self, arguments, cwd, env, stdout=None, stderr=None):
        self.args = list(map(str, arguments))
        self._process = _context.Process(target=_main, args=(self.args, cwd, env, stdout, stderr))
        self._process.start()
        self.pid = self._process.pid
        self.terminate, self.kill = self._process.terminate, self._process.kill

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.wait()

    @property
    def returncode(self):
        return self._process.exitcode

    def poll(self):
        return self.returncode

    def send_signal(self, number):
        with suppress(ProcessLookupError):
            os.kill(self.pid, number)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.returncode is None:
            raise subprocess.TimeoutExpired(self.args, timeout)
        return self.returncode


def _main(arguments, cwd, env, *paths):
    from app.cli import main

    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    time.tzset()
    tempfile.tempdir = None  # It follows the environment, and was looked up before.
    sys.argv = ["najimi", *arguments]
    for descriptor, path in enumerate(paths, 1):
        if path:
            with path.open("wb") as file:
                os.dup2(file.fileno(), descriptor)
    main()

"""Python processes that do not outlive their parent."""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from najimi.cache import cache_folder

PARENT = "NAJIMI_PARENT_PROCESS"


def start_child(module: str, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    """Run a module with this process's imports and cache. Keep its `stdin` open."""
    # -P keeps a folder named `app` in the working directory from being imported.
    command = [sys.executable, "-P", "-m", "app.garbage", module, *arguments]
    shared = {
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        "NAJIMI_CACHE_DIR": str(cache_folder()),
        PARENT: str(os.getpid()),
    }
    return subprocess.Popen(command, stdin=subprocess.PIPE, env=os.environ | shared, **options)


def exit_with_parent() -> None:
    """For the child to call. Its standard input closes when the parent dies, however it dies."""

    def watch() -> None:
        if sys.platform == "win32":  # There, a thread that reads it would hang the loading of DLLs.
            import _winapi

            with suppress(OSError):  # The parent has gone already.
                parent = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, int(os.environ[PARENT]))
                _winapi.WaitForSingleObject(parent, _winapi.INFINITE)
        else:
            os.read(sys.stdin.fileno(), 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()

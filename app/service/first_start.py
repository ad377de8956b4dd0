"""Fills the cache folder from a process of its own.

Compiling the kernels and indexing the dictionary leave some 150 MB in the heap, which a server
would hold for as long as it ran. Processes that start together also do the work only once.
"""

import hashlib
import logging
import os
import sys
from contextlib import suppress
from pathlib import Path
from subprocess import DEVNULL

from filelock import FileLock

from app.cache import cache_folder
from app.convert.base import base_converter, packaged_id
from app.service.children import exit_with_parent, start_child

log = logging.getLogger(__name__)


def fill_cache() -> None:
    """Failure is no error: the caller then makes what is missing, or meets the cause itself."""
    done = cache_folder() / f"filled-{_installation()}"
    if done.exists():
        return
    with suppress(OSError), FileLock(done.with_suffix(".lock")):
        if not done.exists():
            log.info("Compiling the search and indexing the dictionary. This is done once.")
            with start_child(__name__, stdout=DEVNULL, stderr=DEVNULL) as child:
                if child.wait() == 0:
                    done.touch()


def _installation() -> str:
    """Numba ties compiled code to its source's path and time, so an upgrade starts afresh."""
    source = f"{__file__} {Path(__file__).stat().st_mtime} {sys.version} {packaged_id()}"
    return hashlib.sha256(os.fsencode(source)).hexdigest()[:16]


if __name__ == "__main__":
    exit_with_parent()
    base_converter().warm_up()

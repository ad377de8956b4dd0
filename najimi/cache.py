"""Where derived files live: compiled kernels, the dictionary's index and the unpacked base.

Everything here can be deleted. Only `exports/`, which `najimi.load` fills, holds users' words.
"""

import atexit
import os
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path


@cache
def cache_folder() -> Path:
    """`NAJIMI_CACHE_DIR`, or the user's cache folder.

    If that cannot be written, it is a private one for this process, with links to what that holds.
    """
    folder = None
    try:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        folder = Path(os.environ.get("NAJIMI_CACHE_DIR") or Path(home, "najimi"))
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        private = Path(tempfile.mkdtemp(prefix="najimi-cache-"))
        atexit.register(shutil.rmtree, private, ignore_errors=True)
        if folder:
            with suppress(OSError):
                _link_files(folder.resolve(), private)
        return private
    return folder


def _link_files(source: Path, target: Path) -> None:
    """Numba reads only a folder that it can write. Locks and databases are written in place."""
    for file in source.rglob("*"):
        relative = file.relative_to(source)
        if file.is_file() and file.suffix != ".lock" and not relative.parts[0].startswith("data-"):
            (target / relative).parent.mkdir(parents=True, exist_ok=True)
            (target / relative).symlink_to(file)

"""Where derived files live: compiled kernels, the dictionary's index and the unpacked base.

Everything here can be deleted. Only `exports/`, which `najimi.load` fills, holds users' words.
"""

import atexit
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path


@cache
def cache_folder() -> Path:
    """`NAJIMI_CACHE_DIR`, or the user's cache folder, or a private one for this process."""
    try:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        folder = Path(os.environ.get("NAJIMI_CACHE_DIR") or Path(home, "najimi"))
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        folder = Path(tempfile.mkdtemp(prefix="najimi-cache-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder

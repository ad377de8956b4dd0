"""Python's cycle collector, set for processes that load large libraries.

`python -m app.garbage MODULE ...` sets it and then runs a module, whose imports gain too.
"""

import atexit
import gc
import runpy
import sys

# At the default of 700, a start spends a fifth of its time looking through modules, which stay.
ALLOCATIONS_PER_COLLECTION = 50_000


def collect_less() -> None:
    gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
    atexit.register(gc.freeze)  # The collections of a process that is ending take over a second.


if __name__ == "__main__":
    collect_less()
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)

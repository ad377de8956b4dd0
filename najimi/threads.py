"""Work on both cores. The search releases the GIL, so threads are enough."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from najimi.progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS = 2  # The Python around a search leaves little for a third to gain.
CHUNK = 64


def in_threads(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Progress | None = None,
    message: str = "",
    at_once: int = CHUNK,
) -> list[Result]:
    """`map`, in order. Progress is reported from the caller's thread, and may raise to cancel."""
    chunks = [items[at : at + at_once] for at in range(0, len(items), at_once)]
    pool = ThreadPoolExecutor(THREADS)
    try:
        futures = [pool.submit(lambda chunk: [*map(work, chunk)], chunk) for chunk in chunks]
        waited = (progress or Progress()).over(futures, message)
        return [result for future in waited for result in future.result()]
    finally:
        pool.shutdown(cancel_futures=True)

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
) -> list[Result]:
    """`map`, in order. Progress is reported from the caller's thread, and may raise to cancel."""
    chunks = [items[at : at + CHUNK] for at in range(0, len(items), CHUNK)]
    pool = ThreadPoolExecutor(THREADS)
    try:
        futures = [pool.submit(lambda chunk: [*map(work, chunk)], chunk) for chunk in chunks]
        waited = (progress or Progress()).over(futures, message)
        return [result for future in waited for result in future.result()]
    finally:
        pool.shutdown(cancel_futures=True)

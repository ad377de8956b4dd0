"""Work on both cores, and work that gives way. The search releases the GIL, so threads will do."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

from najimi.progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS = 2  # The Python around a search leaves little for a third to gain.
CHUNK = 64

_pause: ContextVar[Callable[[], None] | None] = ContextVar("pause", default=None)


def pause_point() -> None:
    """Long work calls this between its small steps. Whoever runs it may wait here, or raise."""
    if pause := _pause.get():
        pause()


@contextmanager
def pausing_with(pause: Callable[[], None]) -> Iterator[None]:
    token = _pause.set(pause)
    try:
        yield
    finally:
        _pause.reset(token)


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
        futures = [pool.submit(copy_context().run, _each, work, chunk) for chunk in chunks]
        waited = (progress or Progress()).over(futures, message)
        return [result for future in waited for result in future.result()]
    finally:
        pool.shutdown(cancel_futures=True)


def _each(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    return list(map(work, items))

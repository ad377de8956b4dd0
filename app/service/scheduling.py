"""Shares one server process between typing and bulk work.

Typing has threads of its own. Bulk work runs a few requests at a time, two for each caller. Python
runs one thread at once, so at each of the engine's pause points bulk work also waits for any typing
that is under way, and ends if its client has left or the server is stopping.
"""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from anyio import CancelScope, CapacityLimiter, to_thread

from app.service.errors import BusyError, TooManyError
from app.settings import MEGABYTE, Settings
from najimi.errors import NajimiError
from najimi.threads import pausing_with

Result = TypeVar("Result")

TYPING_THREADS, BULK_THREADS, BULK_THREADS_A_CALLER = 24, 6, 2
FULL_CALLERS = 4  # The process holds as much bulk work as this many callers may.
BYTES_A_PLACE = 4 * MEGABYTE  # A waiting request holds its body, so a large one counts as several.
# Under typing that never stops, bulk work still runs for a tenth of the time.
LONGEST_PAUSE, SHORTEST_RUN = 0.09, 0.01
RETRY_SECONDS = 5


@dataclass
class _Caller:
    places: int = 0
    threads: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(BULK_THREADS_A_CALLER))


class Scheduler:
    """Call it from the event loop only."""

    def __init__(self, settings: Settings) -> None:
        self._places_a_caller = settings.max_bulk_requests
        self._typing_threads = CapacityLimiter(TYPING_THREADS)
        self._bulk_threads = CapacityLimiter(BULK_THREADS)
        self._typing, self._is_quiet = 0, threading.Event()
        self._is_quiet.set()
        self._callers: dict[Hashable, _Caller] = {}
        self._tickets: set[Ticket] = set()
        self.is_stopping = False

    @property
    def bulk_requests(self) -> int:
        """Those that are running or waiting."""
        return len(self._tickets)

    @contextmanager
    def typing(self) -> Iterator[None]:
        """Bulk work pauses for the length of the block."""
        self._typing += 1
        self._is_quiet.clear()
        try:
            yield
        finally:
            self._typing -= 1
            if not self._typing:
                self._is_quiet.set()

    async def type(self, work: Callable[[], Result]) -> Result:
        with self.typing():
            return await to_thread.run_sync(work, limiter=self._typing_threads)

    @contextmanager
    def admit(self, name: Hashable, size: int = 0) -> Iterator["Ticket"]:
        """Room for one bulk request, which holds `size` bytes in memory."""
        caller, places = self._callers.get(name) or _Caller(), 1 + size // BYTES_A_PLACE
        self._require_room(caller, places)
        ticket = Ticket(caller.threads, self._bulk_threads, self._is_quiet)
        self._callers[name], caller.places = caller, caller.places + places
        self._tickets.add(ticket)
        try:
            yield ticket
        finally:
            self._tickets.remove(ticket)
            caller.places -= places
            if not caller.places:
                del self._callers[name]

    def stop(self) -> None:
        self.is_stopping = True
        for ticket in self._tickets:
            ticket.end(_stopping())

    def _require_room(self, caller: _Caller, places: int) -> None:
        if self.is_stopping:
            raise _stopping()
        if caller.places and caller.places + places > self._places_a_caller:
            raise TooManyError(
                f"This key has reached its limit of {self._places_a_caller:,} batches and other "
                "large requests at once (NAJIMI_MAX_BULK_REQUESTS). Wait for some to be answered.",
                RETRY_SECONDS,
                "busy",
            )
        if (
            sum(each.places for each in self._callers.values())
            >= FULL_CALLERS * self._places_a_caller
        ):
            raise BusyError(
                "The server has all the large requests that it can hold. Try again shortly.", "busy"
            )


class Ticket:
    """One bulk request's place."""

    def __init__(
        self, own: CapacityLimiter, shared: CapacityLimiter, is_quiet: threading.Event
    ) -> None:
        self._own, self._shared, self._is_quiet = own, shared, is_quiet
        self._waiting: CancelScope | None = None
        self._ending: NajimiError | None = None
        self._runs_until = 0.0

    async def run(self, work: Callable[[], Result]) -> Result:
        with CancelScope() as self._waiting:
            if not self._ending:
                async with self._own:
                    return await to_thread.run_sync(self._paced, work, limiter=self._shared)
        raise self._ending or _stopping()

    def end(self, reason: NajimiError) -> None:
        """`run` raises it: at once if it is waiting, and else at the work's next pause point."""
        self._ending = reason
        if self._waiting:
            self._waiting.cancel()

    def _paced(self, work: Callable[[], Result]) -> Result:
        with pausing_with(self._pause):
            return work()

    def _pause(self) -> None:
        if self._ending:
            raise self._ending
        is_due = not self._is_quiet.is_set() and time.monotonic() >= self._runs_until
        if is_due and not self._is_quiet.wait(LONGEST_PAUSE):
            self._runs_until = time.monotonic() + SHORTEST_RUN


def _stopping() -> BusyError:
    return BusyError("The server is stopping. Send the request again.", "busy")

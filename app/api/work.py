"""How a route hands its work to the scheduler: as typing, or as bulk work."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Annotated, ParamSpec, TypeVar

from fastapi import Depends, Request

from app.api import scopes
from app.api.problems import CUT_SHORT
from app.service.errors import ClientLeftError
from app.service.scheduling import Scheduler, Ticket

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

MAX_TYPED = 200  # Characters. Work on a longer text is bulk work.


class BulkWork:
    """Calls functions in the request's turn. They end early if its client leaves."""

    def __init__(self, request: Request, ticket: Ticket) -> None:
        self._request, self._ticket = request, ticket

    async def __call__(
        self, work: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """The request's body must have been read."""
        watching = asyncio.create_task(self._watch())
        try:
            return await self._ticket.run(partial(work, *args, **kwargs))
        finally:
            watching.cancel()

    async def stream(self, chunks: Iterator[bytes]) -> AsyncIterator[bytes]:
        """For a reply that is made as it is sent."""
        with suppress(ClientLeftError):
            while (chunk := await self(next, chunks, None)) is not None:
                yield chunk

    async def _watch(self) -> None:
        while (await self._request.receive())["type"] != "http.disconnect":
            pass
        self._ticket.end(ClientLeftError(CUT_SHORT, "cut_short"))


@contextmanager
def admitted(request: Request) -> Iterator[BulkWork]:
    """Each user of a key's tokens is a caller of their own, so no browser fills another's room."""
    key, held = request.scope.get(scopes.KEY), getattr(request.state, "bytes_held", 0)
    with _scheduler_of(request).admit(key and (key.id, key.user), held) as ticket:
        yield BulkWork(request, ticket)


async def _bulk(request: Request) -> AsyncIterator[BulkWork]:
    with admitted(request) as bulk:
        yield bulk


Bulk = Annotated[BulkWork, Depends(_bulk)]


async def by_length(request: Request, characters: int, work: Callable[[], Result]) -> Result:
    if characters <= MAX_TYPED:
        return await _scheduler_of(request).type(work)
    with admitted(request) as bulk:
        return await bulk(work)


def _scheduler_of(request: Request) -> Scheduler:
    scheduler: Scheduler = request.app.state.context.scheduler
    return scheduler

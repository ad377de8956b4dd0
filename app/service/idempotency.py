"""Makes a thing once, however often its request is sent, and to whichever process.

The key is stored in the transaction that stores the thing. Of two requests that race, the second
fails on the key's uniqueness, and gives the first one's result.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from app.service.context import Context
from app.service.errors import ConflictError
from app.store.tables import IdempotencyRow
from najimi.lm.arrayfile import digest_of

Result = TypeVar("Result")
Part = str | bytes | Path | BaseModel | None
# Whatever makes a thing calls this with its id, in the transaction that adds it.
Recorder = Callable[[Session, str], None]


def unrecorded(_session: Session, _id: str) -> None:
    """For a request that has no key."""


@dataclass(frozen=True)
class Idempotency:
    """`scope` tells apart the callers and routes that may use the same key."""

    context: Context
    key: str | None
    scope: str

    def once(
        self,
        make: Callable[[Recorder], Result],
        find: Callable[[Context, str], Result],
        *request: Part,
    ) -> Result:
        """The key is forgotten when its thing is deleted."""
        if not self.key:
            return make(unrecorded)
        key, asked = _digest(self.scope, self.key), _digest(*request)

        def record(session: Session, resource_id: str) -> None:
            session.add(IdempotencyRow(key=key, request=asked, resource_id=resource_id))
            session.flush()

        if not (earlier := self._earlier(key)):
            try:
                return make(record)
            except IntegrityError:
                if not (earlier := self._earlier(key)):
                    raise
        if earlier.request != asked:
            raise ConflictError(
                f"This Idempotency-Key was used for another request, which made "
                f"{earlier.resource_id}. Send a new key with each new request.",
                "idempotency_key_reused",
            )
        return find(self.context, earlier.resource_id)

    def _earlier(self, key: str) -> IdempotencyRow | None:
        with self.context.database.read() as session:
            return session.get(IdempotencyRow, key)


def _digest(*parts: Part) -> str:
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, BaseModel):
            part = part.model_dump_json(exclude_unset=True)
        content = digest_of(part) if isinstance(part, Path) else part or ""
        digest.update(
            hashlib.sha256(content.encode() if isinstance(content, str) else content).digest()
        )
    return digest.hexdigest()

"""API keys: making and revoking them, and what each allows."""

import hashlib
import secrets
import time
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import ClassVar

from pydantic import Field
from sqlalchemy import func, select

from app.service.errors import ForbiddenError, NotFoundError
from app.service.schemas import MAX_COUNT, Input, Name, Output
from app.store.database import Database
from app.store.key_tables import KeyRow
from app.store.lookup import Lookup
from app.store.tables import new_id, now
from najimi.errors import InputError

PREFIX = "najimi_"  # Lets a scanner find a key that was left in a repository.
SECRET_BYTES = 32
# How long a process trusts its copy of the keys. A change waits as long before it returns.
FRESH_SECONDS = 0.5


class Scope(StrEnum):
    CONVERT = "convert"
    LEARN = "learn"
    TRAIN = "train"
    ADMIN = "admin"


class NewKey(Input):
    name: Name
    scopes: list[Scope] = Field(min_length=1)
    user: Name | None = None
    alias: Name | None = None
    requests_per_minute: int | None = Field(default=None, ge=1, le=MAX_COUNT)


@dataclass(frozen=True, slots=True)
class Key:
    kind: ClassVar[str] = "key"

    id: str
    name: str
    scopes: tuple[str, ...]
    user: str | None
    requests_per_minute: int | None
    created_at: datetime
    revoked_at: datetime | None
    alias: str | None = None

    def allows(self, scope: Scope) -> bool:
        return scope in self.scopes or Scope.ADMIN in self.scopes

    def require(self, scope: Scope) -> None:
        if not self.allows(scope):
            raise ForbiddenError(
                f"This route needs the scope `{scope}`, and the key has only "
                f"{', '.join(self.scopes)}. Make another: najimi keys create NAME --scope {scope}",
                "missing_scope",
                scope=scope,
            )

    def acting_for(self, user: str | None) -> str | None:
        """Whose learning a request may use. Candidates give away what a user has written."""
        if self.user and user and user != self.user:
            raise ForbiddenError(
                f"The {self.kind} is bound to another user. Send this user's own {self.kind}.",
                "key_bound_to_user",
            )
        if user and not self.user and not self.allows(Scope.LEARN):
            raise ForbiddenError(
                "Naming a user needs a key that is bound to that user, or has the scope `learn`.",
                "missing_scope",
                scope=Scope.LEARN,
            )
        return self.user or user


class Rights(Output):
    scopes: list[Scope]
    """With those that `admin` includes."""
    user: str | None = None
    """The one user that it acts for, if it is bound to one."""
    alias: str | None = None
    """The one alias that it reaches, if it is bound to one."""


def rights_of(key: Key | None) -> Rights:
    if key is None:
        return Rights(scopes=list(Scope))
    return Rights(scopes=list(filter(key.allows, Scope)), user=key.user, alias=key.alias)


def create(database: Database, new: NewKey) -> tuple[Key, str]:
    """The key, and its secret, which is not stored and cannot be shown again."""
    if Scope.ADMIN in new.scopes and (new.user or new.alias):
        every = "user" if new.user else "alias"
        raise InputError(f"An admin key reaches every {every}, so it cannot be bound to one.")
    secret = PREFIX + secrets.token_hex(SECRET_BYTES)
    row = KeyRow(id=new_id("key"), name=new.name, digest=_digest(secret.encode()))
    row.scopes = " ".join(scope for scope in Scope if scope in new.scopes)
    row.user_name, row.requests_per_minute = new.user, new.requests_per_minute
    row.alias = new.alias
    with database.write() as session:
        session.add(row)
    time.sleep(FRESH_SECONDS)
    return _describe(row), secret


def revoke(database: Database, key_id: str) -> Key:
    with database.write() as session:
        row = session.get(KeyRow, key_id)
        if row is None:
            raise NotFoundError("No key has that id. `najimi keys list` gives the ids.")
        row.revoked_at = row.revoked_at or now()
    time.sleep(FRESH_SECONDS)
    return _describe(row)


def every(database: Database) -> list[Key]:
    return list(map(_describe, _rows(database)))


class Keyring:
    """One process's copy of the keys, so that checking one costs a hash and no query."""

    def __init__(self, database: Database) -> None:
        self._database = database
        # Rows are only ever added or revoked, so these counts change whenever the keys do.
        self._counts = Lookup(database, select(func.count(), func.count(KeyRow.revoked_at)))
        self._counted: tuple[int, ...] | None = None
        self._keys: dict[str, Key] = {}
        self._digests: dict[str, str] = {}  # By id.
        self._fresh_until = 0.0

    @property
    def in_use(self) -> bool:
        """Whether a key has ever been made."""
        return bool(self._keys)

    def is_stale(self, moment: float) -> bool:
        """Whether a change that had returned by that monotonic time could be missing."""
        return moment >= self._fresh_until

    def refresh(self) -> None:
        started, counted = time.monotonic(), self._counts.first()
        if counted != self._counted:
            self._keys = {row.digest: _describe(row) for row in _rows(self._database)}
            self._digests = {key.id: digest for digest, key in self._keys.items()}
        self._counted, self._fresh_until = counted, started + FRESH_SECONDS

    def find(self, secret: bytes) -> Key | None:
        return self.with_digest(_digest(secret))

    def digest_of(self, key_id: str) -> str:
        """Empty for an unknown id. It signs the key's tokens, so it must never be shown."""
        return self._digests.get(key_id, "")

    def with_digest(self, digest: str) -> Key | None:
        key = self._keys.get(digest)
        return None if key is None or key.revoked_at else key


def _rows(database: Database) -> Iterable[KeyRow]:
    with database.read() as session:
        return session.scalars(select(KeyRow).order_by(KeyRow.id)).all()


def _digest(secret: bytes) -> str:
    return hashlib.sha256(secret).hexdigest()


def _describe(row: KeyRow) -> Key:
    scopes, rate = tuple(row.scopes.split()), row.requests_per_minute
    times = row.created_at, row.revoked_at
    return Key(row.id, row.name, scopes, row.user_name, rate, *times, row.alias)

"""Short-lived tokens, which a back end gives to one user's browser in place of its key.

A token is `najimi_t1.KEY.EXPIRY.USER.SIGNATURE`, signed with its key's stored hash. So nothing is
written, every server can check it, and it is worth nothing once the key is revoked.
"""

import hmac
import re
import time
from base64 import urlsafe_b64decode, urlsafe_b64encode
from datetime import UTC, datetime

from pydantic import Field

from app.service.auth.keys import Key, Keyring, Scope
from app.service.errors import ConflictError, UnauthorisedError
from app.service.schemas import Input, Name, Output
from najimi.errors import InputError

PREFIX = b"najimi_t1."  # The number is the format's version.
MAX_SECONDS = 86_400

_TOKEN = re.compile(rb"(najimi_t1\.(\w+)\.(\d{1,15})\.([\w-]+))\.([\w-]+)")


class NewToken(Input):
    user: Name
    """The one user that the token acts for."""
    seconds: int = Field(default=3_600, ge=1, le=MAX_SECONDS)
    """How long it lasts."""


class Token(Output):
    token: str
    """Send it like a key."""
    user: str
    expires_at: datetime


class TokenKey(Key):
    """A key as a token's bearer has it. With the same id, it has the same limit on requests."""

    kind = "token"


def issue(keyring: Keyring, key: Key | None, new: NewToken) -> Token:
    if key is None:
        raise ConflictError(
            "A token stands for a key, and this server has none, so it needs no token either. "
            "To use tokens, make a key: najimi keys create NAME --scope learn"
        )
    key.acting_for(new.user)
    if "/" in new.user:
        raise InputError("A user's name cannot hold a slash. Choose a `user` without one.")
    milliseconds = int(1000 * (time.time() + new.seconds))
    claims = b"%b%b.%d.%b" % (PREFIX, key.id.encode(), milliseconds, _encoded(new.user.encode()))
    return Token(
        token=(claims + b"." + _signature(keyring.digest_of(key.id), claims)).decode(),
        user=new.user,
        expires_at=datetime.fromtimestamp(milliseconds / 1000, UTC),
    )


def redeem(keyring: Keyring, token: bytes) -> TokenKey:
    parts = _TOKEN.fullmatch(token)
    digest = keyring.digest_of(parts[2].decode()) if parts else ""
    key = keyring.with_digest(digest)
    if not (parts and key and hmac.compare_digest(parts[5], _signature(digest, parts[1]))):
        raise UnauthorisedError(
            "The token is unknown, or its key was revoked. POST /v1/tokens makes a new one.",
            "key_unknown",
        )
    if int(parts[3]) <= 1000 * time.time():
        raise UnauthorisedError(
            "The token has expired. POST /v1/tokens makes a new one.", "key_unknown"
        )
    user = urlsafe_b64decode(parts[4] + b"==").decode()
    scopes = Scope.CONVERT, Scope.LEARN
    rest = key.requests_per_minute, key.created_at, None, key.alias
    return TokenKey(key.id, key.name, scopes, user, *rest)


def _signature(digest: str, claims: bytes) -> bytes:
    return _encoded(hmac.digest(digest.encode(), claims, "sha256"))


def _encoded(data: bytes) -> bytes:
    return urlsafe_b64encode(data).rstrip(b"=")

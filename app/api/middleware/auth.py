"""Who is asking: a key, or on a server that has none, a program on the same machine."""

import asyncio
import ipaddress
import re
import time
from collections.abc import Callable
from functools import lru_cache, partial
from urllib.parse import parse_qsl

from fastapi import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api import problems, scopes
from app.service.auth import tokens
from app.service.auth.keys import Key
from app.service.context import Context
from app.service.errors import ForbiddenError, UnauthorisedError

KEY_IN_URL = "/transliterate"  # Its clients can be given a URL, and nothing else.
MAKE_A_KEY = "najimi keys create NAME --scope admin"

Headers = dict[bytes, bytes]

_HOST = re.compile(r"(?:\[(.*)\]|([^:]*))(?::\d+)?")


class Auth:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._pending: dict[str, asyncio.Task[None]] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and not scopes.is_open(scope["path"]):
            try:
                await self._admit(scope["app"].state.context, scope)
            except problems.EXPECTED as error:
                refusal = await problems.respond(Request(scope), error)
                return await refusal(scope, receive, send)
        return await self._app(scope, receive, send)

    async def _admit(self, context: Context, scope: Scope) -> None:
        keyring, headers = context.keyring, dict(scope["headers"])
        arrived = time.monotonic()
        while keyring.is_stale(arrived):  # A slow refresh that was under way may be too old.
            if context.database.is_sqlite:
                keyring.refresh()
            else:
                await self._once("keys", keyring.refresh)
        if not keyring.in_use:
            _require_local(scope, headers, context.settings.cors_origins)
            return
        key = scope[scopes.KEY] = _identify(context, scope, headers)
        while not context.quotas.spend(key):
            await self._once(key.id, partial(context.quotas.draw, key))

    async def _once(self, name: str, work: Callable[[], None]) -> None:
        """Do the work in a thread, once for all the requests that are waiting for it."""
        task = self._pending.get(name)
        if task is None or task.done():
            task = self._pending[name] = asyncio.create_task(asyncio.to_thread(work))
        await asyncio.shield(task)


@lru_cache(maxsize=64)
def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _identify(context: Context, scope: Scope, headers: Headers) -> Key:
    scheme, _, credentials = headers.get(b"authorization", b"").partition(b" ")
    secret = credentials.strip() if scheme.lower() == b"bearer" else headers.get(b"x-api-key")
    if not secret and scope["path"] == KEY_IN_URL:
        secret = dict(parse_qsl(scope["query_string"].decode("latin-1"))).get("key", "").encode()
    if not secret:
        raise UnauthorisedError(
            "This server needs an API key. Send `Authorization: Bearer KEY`.", "key_needed"
        )
    if secret.startswith(tokens.PREFIX):
        return tokens.redeem(context.keyring, secret)
    if key := context.keyring.find(secret):
        return key
    raise UnauthorisedError(
        "The key is unknown or revoked. `najimi keys create` makes a new one.", "key_unknown"
    )


def _require_local(scope: Scope, headers: Headers, origins: tuple[str, ...]) -> None:
    """A browser on this machine is local too, and does what any web page tells it to."""
    host, client = headers.get(b"host", b"localhost"), scope.get("client")
    # A page can point its own domain at 127.0.0.1, but then `Host` still names that domain.
    if not _names_loopback(host) or (client and not is_loopback(client[0])):
        raise ForbiddenError(
            "A server without keys answers only its own machine, with localhost or 127.0.0.1 as "
            f"the Host. To serve others, make a key: {MAKE_A_KEY}",
            "not_local",
        )
    if origin := headers.get(b"origin"):
        foreign = origin != b"http://" + host and origin.decode("latin-1") not in origins
    else:  # Images, scripts and links send no Origin.
        foreign = headers.get(b"sec-fetch-site") in (b"cross-site", b"same-site")
    if foreign:
        raise ForbiddenError(
            "The request comes from a web page of another Origin. To allow that page, name its "
            "origin in NAJIMI_CORS_ORIGINS; `*` counts only on a server with keys.",
            "foreign_origin",
        )


@lru_cache(maxsize=64)
def _names_loopback(host: bytes) -> bool:
    parts = _HOST.fullmatch(host.decode("latin-1"))
    return parts is not None and is_loopback(parts[1] or parts[2] or "")

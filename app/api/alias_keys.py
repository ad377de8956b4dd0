"""Holds a key that is bound to an alias to that alias, before any route sees the request.

It goes by the names of a route's fields, so a new route is covered without a line of its own.
"""

import asyncio
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import parse_qsl, urlencode

import orjson
from fastapi import Request
from fastapi.routing import APIRoute
from pydantic import BaseModel

from app.api import scopes
from app.service.errors import ForbiddenError
from app.service.versions import aliases

# The fields that name a version. For the first two, the key's alias is the default.
DEFAULTED = ("model", "parent")
NAMING = (*DEFAULTED, "old", "new", "rules_of", "pins_of")
# They show or make other versions, whatever they are asked.
CLOSED = re.compile(
    r"/v1/(models|aliases|models/import.*|models/\{id\}/lineage|quality|suggestions.*"
    r"|collections/.*/clean)"
)


class Binding:
    """Checks one route's requests against the alias that their key is bound to."""

    def __init__(self, route: APIRoute) -> None:
        self._path = route.path
        self._in_query = set(_names(route.dependant.query_params))
        self._in_body = set(_names(route.dependant.body_params))
        naming = re.match(r"/v1/(?:models|aliases)/\{(\w+)\}", route.path)
        self._in_path = naming and naming[1]

    async def checked(self, request: Request, body: bytes = b"") -> bytes:
        """Gives the body. Where it or the query named no model, it now names the key's alias."""
        if not (alias := getattr(request.scope.get(scopes.KEY), "alias", None)):
            return body
        if CLOSED.fullmatch(self._path):
            raise _refusal(alias)
        query = parse_qsl(request.scope["query_string"].decode("latin-1"), True, encoding="latin-1")
        # A query's text is kept as its bytes, so that writing it again changes none.
        named: list[Any] = [
            value.encode("latin-1").decode(errors="replace")
            for name, value in query
            if name in NAMING and name in self._in_query
        ]
        named += [request.path_params[self._in_path]] if self._in_path else []
        if "model" in self._in_query and "model" not in dict(query):
            query.append(("model", alias.encode().decode("latin-1")))
            request.scope["query_string"] = urlencode(query, encoding="latin-1").encode()
        if self._in_body.intersection(NAMING) and isinstance(fields := _parsed(body), dict):
            fields |= {n: alias for n in DEFAULTED if n in self._in_body and fields.get(n) is None}
            named += [fields[name] for name in NAMING if fields.get(name) is not None]
            if not body:  # There may have been no header to say what the body is.
                request.scope["headers"] = [
                    (b"content-type", b"application/json"),
                    *request.scope["headers"],
                ]
            body = orjson.dumps(fields)
        if others := [name for name in named if name != alias]:
            # Feedback names the version that converted, and the alias may have moved since.
            has_past = self._path.endswith("/feedback")
            ids = await asyncio.to_thread(
                aliases.served_ids, request.app.state.context, alias, has_past
            )
            if any(name not in ids for name in others):
                raise _refusal(alias)
        return body


def _names(parameters: list[Any]) -> Iterator[str]:
    for parameter in parameters:
        annotation = parameter.field_info.annotation
        kinds = getattr(annotation, "__args__", [annotation])
        models = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
        yield from models[0].model_fields if models else [parameter.alias]


def _parsed(body: bytes) -> object:
    """What is not JSON is left for the route to refuse."""
    try:
        return orjson.loads(body or b"{}")
    except ValueError:
        return None


def _refusal(alias: str) -> ForbiddenError:
    return ForbiddenError(
        f"The key is bound to the alias {alias!r}, and reaches no other model. Name that alias or "
        "no model, or send another key.",
        "key_bound_to_alias",
        alias=alias,
    )

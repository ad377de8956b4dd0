"""What each route asks of a key. `middleware.auth` has already found out whose key it is."""

import re
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel

from app.service.auth.keys import Key, Scope

KEY = "najimi.key"  # Its place in the ASGI scope. It is absent while the server has no keys.
OPEN_PATHS = frozenset({"/healthz", "/readyz", "/docs", "/openapi.json", "/"})
OPEN_FOLDER = "/console/"

# Patterns for "METHOD path". The first match counts, and a route with none needs `admin`.
RULES = (
    (r"POST /v1/(convert|convert/batch|explain|predict|reconvert|rescore)", Scope.CONVERT),
    (r"GET /transliterate", Scope.CONVERT),
    (r"\w+ /v1/users/\{user\}.*", Scope.LEARN),
    (r"\w+ /v1/(corpora|jobs|methods|models|compare|domains)(/.*)?", Scope.TRAIN),
    # Changing these changes what every client gets, which is left to `admin`.
    (r"GET /v1/(aliases|dictionary)(/.*)?", Scope.TRAIN),
    (r"POST /v1/aliases/\{name\}/check", Scope.TRAIN),
)

Body = TypeVar("Body", bound=BaseModel)


def is_open(path: str) -> bool:
    return path in OPEN_PATHS or path.startswith(OPEN_FOLDER)


def required_scope(method: str, path: str) -> Scope:
    """`path` is the route's pattern, such as /v1/jobs/{id}."""
    route = f"{method.upper()} {path}"
    return next((scope for rule, scope in RULES if re.fullmatch(rule, route)), Scope.ADMIN)


def authorise(request: Mapping[str, Any], scope: Scope) -> None:
    key: Key | None = request.get(KEY)
    if key:
        key.require(scope)
        key.acting_for(request.get("path_params", {}).get("user"))


def as_caller(request: Mapping[str, Any], body: Body) -> Body:
    """Check the body's `user`, if it has one. A bound key's own user is the default."""
    key: Key | None = request.get(KEY)
    if key and "user" in (fields := vars(body)):
        user = key.acting_for(fields["user"])
        if user != fields["user"]:
            return body.model_copy(update={"user": user})
    return body

"""What each route asks of a key. `middleware.auth` has already found out whose key it is."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

from pydantic import BaseModel
from starlette.datastructures import QueryParams

from app.service.auth.keys import Key, Scope
from app.service.auth.tokens import TokenKey
from app.service.errors import ForbiddenError

KEY = "najimi.key"  # Its place in the ASGI scope. It is absent while the server has no keys.
OPEN_PATHS = frozenset(
    {"/healthz", "/readyz", "/docs", "/openapi.json", "/", "/najimi.js", "/najimi.d.ts"}
)
OPEN_FOLDERS = ("/console/", "/docs/")

# Patterns for "METHOD path". The first match counts, and a route with none needs `admin`.
RULES: tuple[tuple[str, Scope | None], ...] = (
    (r"GET /v1/key", None),
    (r"POST /v1/(convert|convert/batch|explain|predict|reconvert|rescore)", Scope.CONVERT),
    (r"GET /transliterate", Scope.CONVERT),
    (r"\w+ /v1/users/\{user\}.*", Scope.LEARN),
    (r"\w+ /v1/(quality|suggestions)(/.*)?", Scope.LEARN),
    (r"POST /v1/tokens", Scope.LEARN),
    (
        r"\w+ /v1/(corpora|collections|jobs|methods|models|styles|compare|domains)(/.*)?",
        Scope.TRAIN,
    ),
    # Changing these changes what every client gets, which is left to `admin`.
    (r"GET /v1/(aliases|dictionary|roster)(/.*)?", Scope.TRAIN),
    (r"POST /v1/aliases/\{name\}/check", Scope.TRAIN),
)
# What an input method needs, which is all that a token may do.
TOKEN_ROUTES = re.compile(
    r"POST /v1/(convert|convert/batch|predict|reconvert|users/\{user\}/feedback)"
    r"|GET /(transliterate|v1/key)"
)

Body = TypeVar("Body", bound=BaseModel)


class Access(NamedTuple):
    scope: Scope | None  # None: any key will do.
    takes_tokens: bool
    path: str


def is_open(path: str) -> bool:
    return path in OPEN_PATHS or path.startswith(OPEN_FOLDERS)


def access_to(method: str, path: str) -> Access:
    """`path` is the route's pattern, such as /v1/jobs/{id}."""
    route = f"{method.upper()} {path}"
    scope = next((scope for rule, scope in RULES if re.fullmatch(rule, route)), Scope.ADMIN)
    return Access(scope, bool(TOKEN_ROUTES.fullmatch(route)), path)


def authorise(request: Mapping[str, Any], access: Access) -> None:
    key: Key | None = request.get(KEY)
    if key:
        if isinstance(key, TokenKey) and not access.takes_tokens:
            raise ForbiddenError(
                "A token only converts, predicts and gives feedback. "
                f"This route needs a key with the scope `{access.scope}`.",
                "missing_scope",
                scope=access.scope,
            )
        if _reads_all_feedback(request, access.path):
            key.require(Scope.LEARN)
            if key.user:
                raise ForbiddenError(
                    "This route sums up all users' feedback, and the key is bound to one user. "
                    "Send a key with the scope `learn` that is bound to none.",
                    "key_bound_to_user",
                )
        elif access.scope:
            key.require(access.scope)
        key.acting_for(request.get("path_params", {}).get("user"))


def _reads_all_feedback(request: Mapping[str, Any], path: str) -> bool:
    if path == "/v1/compare":
        return "source" in QueryParams(request["query_string"])
    return path.startswith(("/v1/quality", "/v1/suggestions"))


def as_caller(request: Mapping[str, Any], body: Body) -> Body:
    """Check the body's `user`, if it has one. A bound key's own user is the default."""
    key: Key | None = request.get(KEY)
    if key and "user" in (fields := vars(body)):
        user = key.acting_for(fields["user"])
        if user != fields["user"]:
            return body.model_copy(update={"user": user})
    return body

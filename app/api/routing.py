"""What all routes share: the context, scopes, bounded bodies, and strict JSON."""

from collections.abc import AsyncIterator, Callable, Coroutine
from typing import Annotated, Any, get_type_hints

import orjson
from fastapi import APIRouter, Depends, Header, HTTPException, Path, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from pydantic import ValidationError
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api import problems, scopes
from app.api.alias_keys import Binding
from app.api.json_limits import check_shape
from app.service.auth.keys import Key
from app.service.context import Context
from app.service.idempotency import Idempotency
from app.service.schemas import Job, Name
from najimi.text.limits import LimitError

# More than the longest lists of any route add up to, and so few that building them costs little.
MAX_VALUES, MAX_RESCORED_VALUES = 50_000, 1_000_000

_IDEMPOTENCY_KEY = Header(
    alias="Idempotency-Key",
    description="Any text of your own. The same request with the same key gives the first result.",
)

Handler = Callable[[Request], Coroutine[Any, Any, Response]]


async def _context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


async def _key(request: Request) -> Key | None:
    return request.scope.get(scopes.KEY)


Ctx = Annotated[Context, Depends(_context)]
Caller = Annotated[Key | None, Depends(_key)]


async def _idempotency(
    request: Request, key: Annotated[Name | None, _IDEMPOTENCY_KEY] = None
) -> Idempotency:
    caller = request.scope.get(scopes.KEY)
    scope = f"{caller.id if caller else ''} {request.scope['path']}"
    return Idempotency(request.app.state.context, key, scope)


Repeatable = Annotated[Idempotency, Depends(_idempotency)]
Id = Annotated[Name, Path()]
ModelName = Annotated[Name, Path(description="An id or an alias.", examples=["default"])]


async def bounded_body(request: Request, setting: str) -> AsyncIterator[bytes]:
    """The body's chunks, up to the size that the named setting allows."""
    limit, size = getattr(request.app.state.context.settings, setting), 0
    declared = request.headers.get("content-length", "")
    if not (declared.isdecimal() and int(declared) > limit):
        async for chunk in request.stream():
            size += len(chunk)
            if size > limit:
                break
            yield chunk
        else:
            return
    raise LimitError(
        f"The request is larger than the limit of {limit:,} bytes (NAJIMI_{setting.upper()}). "
        "Send it in parts.",
        "too_many_bytes",
        limit=limit,
    )


async def _json_body(request: Request) -> bytes:
    body = b"".join([chunk async for chunk in bounded_body(request, "max_json_bytes")])
    settings, request.state.bytes_held = request.app.state.context.settings, len(body)
    is_rescoring = request.scope["path"].endswith("/rescore")
    most = MAX_RESCORED_VALUES if is_rescoring else MAX_VALUES + settings.max_batch_texts
    check_shape(body, settings.max_json_depth, most)
    return body


def _access_to(route: APIRoute) -> scopes.Access:
    return scopes.access_to(",".join(route.methods or ()), route.path)


class _StrictRequest(Request):
    """The standard parser lets through NaN and lone surrogates, which nothing can store."""

    content: bytes

    async def body(self) -> bytes:
        return self.content

    async def json(self) -> Any:
        return orjson.loads(self.content)


class Route(APIRoute):
    def get_route_handler(self) -> Handler:
        handle, needed = super().get_route_handler(), _access_to(self)
        binding = Binding(self)

        async def handle_checked(request: Request) -> Response:
            scopes.authorise(request.scope, needed)
            if self.body_field is None:
                await binding.checked(request)
                return await handle(request)
            content = await _json_body(request)
            if content and "json" not in request.headers.get("content-type", ""):
                raise HTTPException(415, "Send the header `Content-Type: application/json`.")
            strict = _StrictRequest(request.scope, request.receive)
            strict.content = await binding.checked(request, content)
            return await handle(strict)

        return handle_checked


class DirectRoute(APIRoute):
    """For `async def route(request, body) -> Response`, called without FastAPI's machinery.

    Solving dependencies costs as much as a short conversion. The signature still gives the
    OpenAPI schema, but no dependency of the route or its router is run.
    """

    def get_route_handler(self) -> Handler:
        endpoint: Callable[..., Coroutine[Any, Any, Response]] = self.endpoint
        parse = get_type_hints(endpoint)["body"].model_validate_json
        needed, binding = _access_to(self), Binding(self)

        async def handle(request: Request) -> Response:
            scopes.authorise(request.scope, needed)
            try:
                body = parse(await binding.checked(request, await _json_body(request)))
            except ValidationError as error:
                raise in_body(error) from None
            return await endpoint(request, scopes.as_caller(request.scope, body))

        return handle


class Shortcut:
    """Middleware that hands a router's `DirectRoute`s their requests without searching for them.

    It must be the innermost middleware, so that none of the others is passed by.
    """

    def __init__(self, app: ASGIApp, router: APIRouter) -> None:
        self._app = app
        self._routes = {
            (method, route.path): (route, route.get_route_handler())
            for route in router.routes
            if isinstance(route, DirectRoute)
            for method in route.methods or ()
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        found = self._routes.get((scope.get("method", ""), scope.get("path", "")))
        if found is None:
            return await self._app(scope, receive, send)
        scope["route"], handle = found
        request = Request(scope, receive)
        try:
            response = await handle(request)
        except problems.EXPECTED as error:
            response = await problems.respond(request, error)
        return await response(scope, receive, send)


def in_body(error: ValidationError) -> RequestValidationError:
    faults = error.errors(include_url=False, include_input=False)[: problems.MAX_FAULTS]
    return RequestValidationError([{**fault, "loc": ("body", *fault["loc"])} for fault in faults])


def make_router(tag: str, prefix: str = "/v1") -> APIRouter:
    return APIRouter(prefix=prefix, tags=[tag], route_class=Route)


def job_location(job: Job) -> dict[str, str]:
    return {"Location": f"/v1/jobs/{job.id}"}


def attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"'}

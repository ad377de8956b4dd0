"""Every error as an RFC 9457 problem document."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ConfigDict
from pydantic_core import to_json
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.service.errors import (
    BusyError,
    ClientLeftError,
    ConflictError,
    ForbiddenError,
    GateError,
    NotFoundError,
    TooManyError,
    UnauthorisedError,
)
from app.store.database import OUTAGES, is_disk_full, is_read_only
from najimi.errors import DamagedFileError, InputError, NajimiError, UnavailableError
from najimi.text.limits import LimitError

MEDIA_TYPE = "application/problem+json"
MAX_FAULTS = 10
# Anything else also gets a problem document, and is logged with its traceback.
EXPECTED = (NajimiError, RequestValidationError, HTTPException, ClientDisconnect, OSError, *OUTAGES)

# The first match counts.
_KINDS: list[tuple[type[NajimiError], int, str]] = [
    (LimitError, 413, "too_large"),
    (InputError, 422, "invalid_input"),
    (UnauthorisedError, 401, "unauthorised"),
    (ForbiddenError, 403, "forbidden"),
    (TooManyError, 429, "too_many_requests"),
    (UnavailableError, 503, "unavailable"),
    (BusyError, 503, "unavailable"),
    (ClientLeftError, 400, "bad_request"),
    (NotFoundError, 404, "not_found"),
    (GateError, 409, "gate_refused"),
    (ConflictError, 409, "conflict"),
    (DamagedFileError, 500, "damaged_file"),
    (NajimiError, 500, "internal_error"),
]
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "2"}}
_REMEDIES = {
    404: "There is no such route. /docs lists them.",
    405: "This route does not take that method. /docs lists those it takes.",
}
_FIELD_FAULTS = {
    "extra_forbidden": "There is no such field. Check its spelling against /docs.",
    "missing": "It is required, and was left out. /docs has an example for each route.",
}

log = logging.getLogger(__name__)


class Problem(BaseModel):
    """`detail` names the cause and the remedy; programs should read `code`."""

    model_config = ConfigDict(extra="allow")

    type: str = "about:blank"
    title: str
    status: int
    code: str
    detail: str


def problem(status: int, code: str, detail: str, **facts: Any) -> Response:
    printable = detail.encode(errors="backslashreplace").decode()
    title = HTTPStatus(status).phrase
    document = Problem(title=title, status=status, code=code, detail=printable, **facts)
    return Response(to_json(document), status, _HEADERS.get(status), MEDIA_TYPE)


def install(api: FastAPI) -> None:
    for kind in EXPECTED:
        api.add_exception_handler(kind, respond)


async def respond(request: Request, error: Exception) -> Response:
    if is_read_only(error):
        error = request.app.state.context.not_writable()
    response = _problem_for(error)
    if isinstance(error, TooManyError):
        response.headers["Retry-After"] = str(error.retry_seconds)
    elif isinstance(error, (DamagedFileError, UnavailableError)):
        log.error("%s", error)  # These name files and servers, and never quote a request.
    elif response.status_code == 500:
        log.error("A request met an unexpected error.", exc_info=error)
    return response


def _problem_for(error: Exception) -> Response:
    for kind, status, code in _KINDS:
        if isinstance(error, kind):
            return problem(status, code, str(error), **getattr(error, "facts", {}))
    if is_disk_full(error):
        return problem(507, "disk_full", "The server's disk is full. Free some space, and retry.")
    if isinstance(error, OUTAGES):
        return problem(
            503, "unavailable", "The database is unreachable or busy. Try again shortly."
        )
    match error:
        case RequestValidationError():
            return _invalid(error.errors())
        case HTTPException():
            return _from_http(error)
        case ClientDisconnect():
            return problem(400, "bad_request", "The request was cut short. Send it again.")
    return problem(500, "internal_error", "The server met an unexpected error. Its log has more.")


def _from_http(error: HTTPException) -> Response:
    status = error.status_code
    code = HTTPStatus(status).name.lower()
    response = problem(status, code, _REMEDIES.get(status, error.detail))
    response.headers.update(error.headers or {})
    return response


def _invalid(errors: Sequence[Mapping[str, Any]]) -> Response:
    faults = [_fault(error) for error in errors[:MAX_FAULTS]]
    detail = " ".join(f"{fault['field']}: {fault['detail']}" for fault in faults)
    return problem(422, "invalid_input", detail, errors=faults)


def _fault(error: Mapping[str, Any]) -> dict[str, str]:
    if error["type"] == "json_invalid":
        detail = (
            f"It is not valid JSON ({error['ctx']['error']}). Send one object in UTF-8, with no "
            "half of a surrogate pair in its strings."
        )
        return {"field": "body", "detail": detail}
    place, *path = error["loc"]
    detail = _FIELD_FAULTS.get(error["type"], f"{error['msg']}.")
    return {"field": ".".join(map(str, path)) or place, "detail": detail}

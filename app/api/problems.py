"""Every error as an RFC 9457 problem document."""

import json
import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any, cast

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ConfigDict
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.service.errors import (
    ClientLeftError,
    Code,
    DiskFullError,
    TooManyError,
    status_and_code,
)
from app.service.schemas import Output
from app.service.versions.alias_schemas import Reason, Remedy
from app.store.database import OUTAGES, is_disk_full, is_read_only
from najimi.errors import DamagedFileError, NajimiError, UnavailableError, faults_of
from najimi.evaluation.schema import Everyday, Guard, Report
from najimi.text.sentence import Priority

MEDIA_TYPE = "application/problem+json"
MAX_FAULTS = 10
# Anything else also gets a problem document, and is logged with its traceback.
EXPECTED = (NajimiError, RequestValidationError, HTTPException, ClientDisconnect, OSError, *OUTAGES)
CUT_SHORT = "The request was cut short. Send it again."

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


class FieldFault(Output):
    field: str
    detail: str


class RejectedEntry(Output):
    reading: str
    surface: str
    pos: str
    comment: str
    priority: Priority
    reason: str


class Problem(BaseModel):
    """`detail` names the cause and the remedy; programs should read `code` and `cause`."""

    model_config = ConfigDict(extra="allow", use_attribute_docstrings=True)

    type: str = "about:blank"
    title: str
    status: int
    code: Code
    detail: str
    cause: str | None = None
    """A stable name, finer than `code`. Later releases may add others."""
    params: dict[str, Any] = {}
    """The particulars of the `cause`, such as a limit."""
    errors: list[FieldFault] | None = None
    """With `invalid_input`, if the request does not fit the schema."""
    dependants: dict[str, list[str]] | None = None
    """With `conflict`, if something is still needed: the ids of what needs it, by kind."""
    rejected: list[RejectedEntry] | None = None
    """With `conflict`, if a dictionary file cannot hold these."""
    reasons: list[Reason] | None = None
    """With `gate_refused`, as are the fields that follow. They are those of a judgement."""
    report: Report | None = None
    served_tests: Guard | None = None
    drift: Everyday | None = None
    against_best: Guard | None = None
    remedy: Remedy | None = None


def problem(
    status: int, code: Code, detail: str, cause: str | None = None, **facts: Any
) -> Response:
    fields = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    fields |= {"code": code, "detail": detail, "cause": cause, "params": {}} | facts
    # A name that a client sent may hold half of a surrogate pair.
    body = json.dumps(fields, ensure_ascii=False, separators=(",", ":"))
    return Response(body.encode(errors="replace"), status, _HEADERS.get(status), MEDIA_TYPE)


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
    match error:
        case RequestValidationError():
            return _invalid(error.errors())
        case HTTPException():
            return _from_http(error)
    known = _explained(error)
    facts = {"params": known.params, **getattr(known, "facts", {})}
    return problem(*status_and_code(known), str(known), known.cause, **facts)


def _explained(error: Exception) -> NajimiError:
    if isinstance(error, NajimiError):
        return error
    if is_disk_full(error):
        return DiskFullError("The server's disk is full. Free some space, and retry.", "disk_full")
    if isinstance(error, OUTAGES):
        return UnavailableError(
            "The database is unreachable or busy. Try again shortly.", "storage_away"
        )
    if isinstance(error, ClientDisconnect):
        return ClientLeftError(CUT_SHORT, "cut_short")
    return NajimiError("The server met an unexpected error. Its log has more.", "unexpected")


def _from_http(error: HTTPException) -> Response:
    status = error.status_code
    code = cast(Code, HTTPStatus(status).name.lower())
    response = problem(status, code, _REMEDIES.get(status, error.detail))
    response.headers.update(error.headers or {})
    return response


def _invalid(errors: Sequence[Mapping[str, Any]]) -> Response:
    faults = [_fault(error) for error in errors[:MAX_FAULTS]]
    detail = " ".join(f"{fault['field']}: {fault['detail']}" for fault in faults)
    params = {"faults": faults_of(errors[:MAX_FAULTS])}
    return problem(422, "invalid_input", detail, "invalid_fields", params=params, errors=faults)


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

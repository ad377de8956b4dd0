"""Refusals that depend on what is stored, and the code of every kind of error."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from najimi.errors import DamagedFileError, InputError, NajimiError, UnavailableError
from najimi.text.limits import LimitError

Code = Literal[
    "bad_request",
    "unauthorised",
    "forbidden",
    "not_found",
    "method_not_allowed",
    "conflict",
    "gate_refused",
    "precondition_failed",
    "too_large",
    "unsupported_media_type",
    "invalid_input",
    "too_many_requests",
    "internal_error",
    "damaged_file",
    "unavailable",
    "disk_full",
]


class NotFoundError(NajimiError):
    """Nothing has that id or name."""


class ConflictError(NajimiError):
    """The request is sound, but the present state forbids it."""

    facts: Mapping[str, Any] = {}

    def with_facts(self, **facts: Any) -> Self:
        """They become fields of the problem document."""
        self.facts = facts
        return self


class StaleError(NajimiError):
    """The request was conditional on a revision, and there is a later one."""


class GateError(ConflictError):
    """An alias's policy refuses the version."""


class UnauthorisedError(NajimiError):
    """The request has no key, or one that is unknown or revoked."""


class ForbiddenError(NajimiError):
    """The caller is known, and may not do this."""


class TooManyError(NajimiError):
    """A limit on requests or jobs is used up for the time being."""

    def __init__(self, message: str, retry_seconds: int, cause: str, **params: Any) -> None:
        super().__init__(message, cause, **params)
        self.retry_seconds = retry_seconds


class BusyError(NajimiError):
    """The server cannot take the work now, whoever asks."""


class DiskFullError(NajimiError):
    """Nothing more can be stored."""


class ClientLeftError(NajimiError):
    """No one is waiting for the answer any more."""


# The first match counts.
_KINDS: list[tuple[type[NajimiError], int, Code]] = [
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
    (StaleError, 412, "precondition_failed"),
    (DiskFullError, 507, "disk_full"),
    (DamagedFileError, 500, "damaged_file"),
    (NajimiError, 500, "internal_error"),
]


def status_and_code(error: NajimiError) -> tuple[int, Code]:
    return next((status, code) for kind, status, code in _KINDS if isinstance(error, kind))

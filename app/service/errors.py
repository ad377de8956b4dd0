"""Refusals that depend on what is stored."""

from typing import Any

from najimi.errors import NajimiError


class NotFoundError(NajimiError):
    """Nothing has that id or name."""


class ConflictError(NajimiError):
    """The request is sound, but the present state forbids it. `facts` are for programs."""

    def __init__(self, message: str, **facts: Any) -> None:
        super().__init__(message)
        self.facts = facts


class GateError(ConflictError):
    """An alias's policy refuses the version."""


class UnauthorisedError(NajimiError):
    """The request has no key, or one that is unknown or revoked."""


class ForbiddenError(NajimiError):
    """The caller is known, and may not do this."""


class TooManyError(NajimiError):
    """A limit on requests or jobs is used up for the time being."""

    def __init__(self, message: str, retry_seconds: int) -> None:
        super().__init__(message)
        self.retry_seconds = retry_seconds


class BusyError(NajimiError):
    """The server cannot take the work now, whoever asks."""


class ClientLeftError(NajimiError):
    """No one is waiting for the answer any more."""

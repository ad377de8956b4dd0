"""The errors that Najimi raises on purpose. Each message names the cause and the remedy."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

_BOUNDS = ("ge", "gt", "le", "lt", "min_length", "max_length")


class NajimiError(Exception):
    """A failure whose message is fit to show to the user.

    `cause` is a stable name for what went wrong, and `params` are its particulars, so that a client
    can say it in its own words and language. An error that only a programmer meets has no cause.
    """

    def __init__(self, message: str = "", cause: str | None = None, /, **params: Any) -> None:
        super().__init__(message)
        self.cause, self.params = cause, params

    def at(self, place: str) -> Self:
        """The same error, with where it was found before its message."""
        return type(self)(f"{place}: {self}", self.cause, **self.params)


class InputError(NajimiError, ValueError):
    """The caller's text, file or parameter cannot be used as it is."""


class DamagedFileError(NajimiError):
    """A stored file is cut short, altered, or in a format that this release cannot read."""


class UnavailableError(NajimiError):
    """Another server cannot be reached just now. The same request may succeed later."""


def faults_of(errors: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Pydantic's errors as the `params` of `invalid_fields`. They hold none of the input."""
    return [
        {
            "field": next((part for part in reversed(error["loc"]) if isinstance(part, str)), ""),
            "type": error["type"],
            "bound": next((n for name, n in error.get("ctx", {}).items() if name in _BOUNDS), None),
        }
        for error in errors
    ]

"""Refusals that depend on what is stored."""

from typing import Any

from app.errors import NajimiError


class NotFoundError(NajimiError):
    """Nothing has that id or name."""


class ConflictError(NajimiError):
    """The request is sound, but the present state forbids it. `facts` are for programs."""

    def __init__(self, message: str, **facts: Any) -> None:
        super().__init__(message)
        self.facts = facts


class GateError(ConflictError):
    """An alias's policy refuses the version."""

"""Aliases, their policies, and what the gate says."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from app.service.schemas import Input, Name, Notes, Output
from najimi.evaluation.schema import MAX_BROKEN, Example, Report

MAX_PINS = 1_000
MAX_PIN_LENGTH = 2_000

Action = Literal["promote", "rollback", "policy", "upgrade"]


class Pin(Input):
    """A conversion whose first candidate must be exactly this text."""

    reading: str = Field(min_length=1, max_length=MAX_PIN_LENGTH)
    text: str = Field(min_length=1, max_length=MAX_PIN_LENGTH)
    context: str = Field(default="", max_length=MAX_PIN_LENGTH)


class Policy(Input):
    """What a version must show against the one being served. Null turns a rule off."""

    min_rer: float | None = Field(default=0.0, le=1)
    """The least relative error reduction on the version's test sentences."""
    max_error_ratio: float | None = Field(default=0.8, ge=0)
    """The most errors introduced for each one fixed, on the same sentences."""
    max_guard_loss: float | None = Field(default=0.01, ge=0)
    """The most that the CER may rise on the probe or any guard corpus: 0.01 is one point."""
    max_broken: float | None = Field(default=None, ge=0, le=1)
    """The share of right everyday sentences that may break, whatever else is fixed. An alias that
    is made with no policy has 0.02. It does not apply between versions on different bases."""
    pinned: list[Pin] = Field(default_factory=list, max_length=MAX_PINS)


NEW_ALIAS_POLICY = Policy(max_broken=MAX_BROKEN)


class Promotion(Input):
    model: Name
    """An id or an alias."""
    force: bool = False
    """Move even if the gate refuses. The history keeps the reasons that were overridden."""
    policy: Policy | None = None
    """Replaces the alias's policy, and is the one that this move is judged by."""
    note: Notes = ""


class Reason(Output):
    """One rule that the version breaks."""

    rule: Literal["min_rer", "max_error_ratio", "max_guard_loss", "max_broken", "pinned"]
    detail: str
    value: float | None = None
    limit: float | None = None
    guard: str | None = None
    examples: list[Example] = Field(default_factory=list)
    """The sentences behind it."""


class Judgement(Output):
    passed: bool
    reasons: list[Reason]
    report: Report
    """The version against the one that the alias served."""


class Alias(Output):
    name: str
    model: str
    revision: int
    """Rises with every change."""
    policy: Policy
    updated_at: datetime


class PromotedAlias(Alias):
    forced: bool
    gate: Judgement


class AliasEvent(Output):
    revision: int
    action: Action
    previous: str | None
    model: str
    policy: Policy
    forced: bool
    overridden: list[Reason]
    note: str
    created_at: datetime

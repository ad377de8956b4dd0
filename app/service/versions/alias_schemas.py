"""Aliases, their policies, and what the gate says."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from app.service.schemas import Input, Name, Notes, Output
from najimi.evaluation.schema import MAX_BROKEN, Everyday, Example, Guard, Report

MAX_PINS = 1_000
MAX_PIN_LENGTH = 2_000
MAX_SERVED_LOSS = 0.1  # Training again on like text moves the errors by a few in a hundred.
MAX_DRIFT = 2 * MAX_BROKEN

Rule = Literal[
    "min_rer",
    "max_error_ratio",
    "max_guard_loss",
    "max_broken",
    "max_served_loss",
    "max_drift",
    "allow_ties",
    "pinned",
]
Action = Literal["promote", "rollback", "policy", "upgrade"]


class Pin(Input):
    """A conversion whose first candidate must be exactly this text."""

    reading: str = Field(min_length=1, max_length=MAX_PIN_LENGTH)
    text: str = Field(min_length=1, max_length=MAX_PIN_LENGTH)
    context: str = Field(default="", max_length=MAX_PIN_LENGTH)


class ListedPin(Output):
    id: str
    """It follows from the other fields, so it holds for as long as the pin does."""
    reading: str
    text: str
    context: str


class Policy(Input):
    """What a version must show against the one being served. Null turns a rule off."""

    min_rer: float | None = Field(default=0.0, le=1)
    """The least relative error reduction on the version's test sentences."""
    max_error_ratio: float | None = Field(default=0.8, ge=0)
    """The most errors introduced for each one fixed, on the same sentences."""
    max_guard_loss: float | None = Field(default=0.01, ge=0)
    """The most that the CER may rise on the probe or any guard corpus: 0.01 is one point."""
    max_broken: float | None = Field(default=None, ge=0, le=1)
    """The share of right everyday text that may break, whatever else is fixed. An alias that
    is made with no policy has 0.02. It does not apply between versions on different bases."""
    max_served_loss: float | None = Field(default=None, ge=0)
    """The most that errors may rise on the served version's test sentences: 0.1 is 10% more. An
    alias that is made with no policy has 0.1."""
    max_drift: float | None = Field(default=None, ge=0, le=1)
    """The share of everyday text that may be broken since the version's base, by all the steps
    together. An alias that is made with no policy has 0.04."""
    allow_ties: bool = False
    """Whether `min_rer`, `max_error_ratio` and `max_served_loss` overlook a difference that could
    be chance. A version must then be no worse than the best one served, so that ties cannot add
    up. An alias that is made with no policy has it."""
    pinned: list[Pin] = Field(default_factory=list, max_length=MAX_PINS)


NEW_ALIAS_POLICY = Policy(
    max_broken=MAX_BROKEN, max_served_loss=MAX_SERVED_LOSS, max_drift=MAX_DRIFT, allow_ties=True
)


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

    rule: Rule
    detail: str
    value: float | None = None
    limit: float | None = None
    guard: str | None = None
    examples: list[Example] = Field(default_factory=list)
    """The sentences behind it."""


class Remedy(Output):
    """The body of a `POST /v1/jobs` that makes a version with both: this one, and the pins."""

    method: Literal["correct"] = "correct"
    parent: str
    pins_of: str


class Judgement(Output):
    passed: bool
    reasons: list[Reason]
    report: Report
    """The version against the one that the alias served."""
    served_tests: Guard | None = None
    """The same two on the served version's test sentences, if `max_served_loss` is on."""
    drift: Everyday | None = None
    """The version against its base on everyday text, if `max_drift` is on."""
    against_best: Guard | None = None
    """With `allow_ties`, the version against the best one served, if that is an earlier one."""
    remedy: Remedy | None = None
    """Given if the version lacks a pin, as when someone else's correction was promoted first."""


class Alias(Output):
    name: str
    model: str
    revision: int
    """Rises with every change."""
    policy: Policy
    updated_at: datetime
    rollback_to: str | None = None
    """The version that a rollback would serve. Null if there is none."""


class Renaming(Input):
    name: Name


class ChangedAlias(Alias):
    dropped_pins: list[Pin]
    """Those that it had before this change, and has no longer."""


class RolledBackAlias(ChangedAlias):
    passed_over: list[str]
    """Versions that it served more lately, and that have been deleted."""


class PromotedAlias(ChangedAlias):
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
    dropped_pins: list[Pin]
    note: str
    key_id: str | None = None
    """The key that made the change. Null without keys, for an upgrade, and before release 0.3.0."""
    key_name: str | None = None
    created_at: datetime

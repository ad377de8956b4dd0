"""What the team's feedback adds up to. Every change here needs a migration.

A row goes when the user or the event that it comes from does.
"""

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.store.tables import Row


class TallyRow(Row):
    """One user's confirmations with one version on one day."""

    __tablename__ = "tallies"

    owner: Mapped[str] = mapped_column(
        ForeignKey("users.name", ondelete="CASCADE"), primary_key=True
    )
    day: Mapped[str] = mapped_column(primary_key=True, index=True)  # As 2026-04-01.
    model: Mapped[str] = mapped_column(primary_key=True)
    confirmed: Mapped[int]
    accepted: Mapped[int]


class ChangeRow(Row):
    """A `Change` that an event made. Changes that are alike have one `digest`."""

    __tablename__ = "changes"

    event_id: Mapped[str] = mapped_column(
        ForeignKey("feedback.id", ondelete="CASCADE"), primary_key=True
    )
    digest: Mapped[str] = mapped_column(primary_key=True)
    owner: Mapped[str]
    kind: Mapped[str]
    reading: Mapped[str]
    offered: Mapped[str]
    text: Mapped[str]


class DismissalRow(Row):
    """Only the digest, so that no text outlives the users who wrote it."""

    __tablename__ = "dismissals"

    digest: Mapped[str] = mapped_column(primary_key=True)

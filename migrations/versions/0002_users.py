"""Users, their feedback and dictionaries."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "users",
        *_texts("name", "revision", "event_epoch", "entry_epoch"),
        sa.Column("last_event", sa.Integer(), nullable=False),
        sa.Column("last_entry", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_users"),
    )
    _create_owned(
        "feedback",
        *_texts("reading", "text", "context", "model", "lesson"),
        sa.Column("idempotency_key", sa.Text(), nullable=True),
        sa.UniqueConstraint("idempotency_key", "owner", name="uq_feedback_idempotency_key"),
    )
    _create_owned("dictionary_entries", *_texts("reading", "surface", "pos", "comment"))
    op.create_index("ix_dictionary_entries_owner", "dictionary_entries", ["owner", "reading"])


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text(), nullable=False) for name in names]


def _create_owned(table: str, *parts: Any) -> None:
    op.create_table(
        table,
        *_texts("id", "owner"),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        *parts,
        sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
        sa.ForeignKeyConstraint(
            ["owner"], ["users.name"], name=f"fk_{table}_owner", ondelete="CASCADE"
        ),
        sa.UniqueConstraint("owner", "number", name=f"uq_{table}_owner"),
    )

"""Collections, idempotency keys, and promotions that fell behind an earlier version."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.create_table(
        "collections",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("keep_days", sa.Integer(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_collections"),
    )
    for table in ("corpora", "versions"):
        op.add_column(table, sa.Column("collection", sa.Text(), nullable=True))
    op.create_index("ix_corpora_collection", "corpora", ["collection"])
    op.add_column("corpora", sa.Column("joined_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("corpora", sa.Column("set_aside", sa.Boolean(), nullable=True))
    op.add_column(
        "corpora", sa.Column("contradictions", sa.JSON(), nullable=False, server_default="[]")
    )
    op.add_column("jobs", sa.Column("changed", sa.Boolean(), nullable=True))
    op.add_column(
        "alias_events",
        sa.Column("is_behind", sa.Boolean(), nullable=False, server_default=sa.false()),
    )
    op.create_table(
        "idempotency_keys",
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("key", "request", "resource_id")),
        sa.PrimaryKeyConstraint("key", name="pk_idempotency_keys"),
    )
    op.create_index("ix_idempotency_keys_resource_id", "idempotency_keys", ["resource_id"])

"""Personal data, who moved an alias, and changes to a dictionary that make no one wait."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("corpora", sa.Column("redacted", sa.JSON(), nullable=True))
    op.add_column("versions", sa.Column("protection", sa.Text(), nullable=True))
    op.add_column("alias_events", sa.Column("key_id", sa.Text(), nullable=True))
    op.add_column("alias_events", sa.Column("key_name", sa.Text(), nullable=True))
    op.add_column("users", sa.Column("entry_edits", sa.JSON(), nullable=False, server_default="[]"))
    op.create_table(
        "rosters",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("names", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_rosters"),
    )
    op.create_table(
        "pending_imports",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("owner", sa.Text(), nullable=False),
        sa.Column("first", sa.Integer(), nullable=False),
        sa.Column("last", sa.Integer(), nullable=False),
        sa.Column("until", sa.DateTime(timezone=True), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_pending_imports"),
        sa.ForeignKeyConstraint(
            ["owner"], ["users.name"], name="fk_pending_imports_owner", ondelete="CASCADE"
        ),
    )

"""House styles, what the team's feedback adds up to, and keys that are bound to an alias."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("api_keys", sa.Column("alias", sa.Text(), nullable=True))
    for name in ("has_rules", "has_style"):
        op.add_column(
            "versions", sa.Column(name, sa.Boolean(), nullable=False, server_default=sa.false())
        )
    op.execute("UPDATE versions SET has_rules = rules_blob IS NOT NULL")
    op.create_table(
        "tallies",
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("owner", "day", "model")),
        *(sa.Column(name, sa.Integer(), nullable=False) for name in ("confirmed", "accepted")),
        sa.PrimaryKeyConstraint("owner", "day", "model", name="pk_tallies"),
        sa.ForeignKeyConstraint(
            ["owner"], ["users.name"], name="fk_tallies_owner", ondelete="CASCADE"
        ),
    )
    op.create_index("ix_tallies_day", "tallies", ["day"])
    columns = ("event_id", "digest", "owner", "kind", "reading", "offered", "text")
    op.create_table(
        "changes",
        *(sa.Column(name, sa.Text(), nullable=False) for name in columns),
        sa.PrimaryKeyConstraint("event_id", "digest", name="pk_changes"),
        sa.ForeignKeyConstraint(
            ["event_id"], ["feedback.id"], name="fk_changes_event_id", ondelete="CASCADE"
        ),
    )
    op.create_table(
        "dismissals",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("digest", name="pk_dismissals"),
    )

"""Revised corpora, why jobs failed, dropped pins, and comparisons that need no corpus."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.add_column("corpora", sa.Column("revises", sa.Text(), nullable=True))
    for name in ("error_code", "error_cause"):
        op.add_column("jobs", sa.Column(name, sa.Text(), nullable=True))
    op.add_column("jobs", sa.Column("error_params", sa.JSON(), nullable=True))
    op.add_column(
        "alias_events", sa.Column("dropped_pins", sa.JSON(), nullable=False, server_default="[]")
    )
    with op.batch_alter_table("comparisons") as table:
        table.drop_constraint("fk_comparisons_corpus_id", type_="foreignkey")

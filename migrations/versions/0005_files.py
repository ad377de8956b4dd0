"""The columns that a corpus was read from, and each dictionary entry's priority."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("corpora", sa.Column("columns", sa.JSON(), nullable=False, server_default="[]"))
    priority = sa.Column("priority", sa.Text(), nullable=False, server_default="preferred")
    op.add_column("dictionary_entries", priority)

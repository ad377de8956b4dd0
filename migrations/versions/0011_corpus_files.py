"""What became of each file of a corpus."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.add_column("corpora", sa.Column("files", sa.JSON(), nullable=False, server_default="[]"))

"""A version's corrections, in a file apart from the layers that it shares with its parent."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("versions", sa.Column("rules_blob", sa.Text(), nullable=True))

"""A version's own layers, apart from the files that it shares, and the pins that they bring."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("versions", sa.Column("layers_blob", sa.Text(), nullable=True))
    op.add_column("versions", sa.Column("absent_base", sa.Text(), nullable=True))
    op.add_column("alias_events", sa.Column("pin_changes", sa.JSON(), nullable=True))

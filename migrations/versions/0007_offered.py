"""What a user was offered first, beside what they chose."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("feedback", sa.Column("offered", sa.Text(), nullable=True))
    op.add_column(
        "feedback",
        sa.Column("is_inferred", sa.Boolean(), nullable=False, server_default=sa.false()),
    )

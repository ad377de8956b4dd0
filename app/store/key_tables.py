"""API keys. Every change here needs a migration."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from app.store.tables import Resource


class KeyRow(Resource):
    """A revoked key keeps its row, so that revoking the last one does not open the server."""

    __tablename__ = "api_keys"

    name: Mapped[str]
    # SHA-256 is enough: a secret is 256 random bits, not a password that could be guessed.
    digest: Mapped[str] = mapped_column(unique=True)
    scopes: Mapped[str]  # With spaces between.
    user_name: Mapped[str | None]
    alias: Mapped[str | None]  # No foreign key: without its alias, the key must reach nothing.
    requests_per_minute: Mapped[int | None]
    revoked_at: Mapped[datetime | None]

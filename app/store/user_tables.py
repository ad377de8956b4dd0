"""Users, their feedback and dictionaries. Every change here needs a migration."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index, UniqueConstraint, false
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.store.tables import Resource, Row, new_id, now

TEAM = ""  # The owner of the shared dictionary. No user can have this name.


class UserRow(Row):
    """What a process needs to bring its copy of a user up to date.

    `revision` changes with every write. Events and entries are numbered as they come, so a process
    reads only those after its last. A deletion starts a new epoch, and then it reads them all.
    """

    __tablename__ = "users"

    name: Mapped[str] = mapped_column(primary_key=True)
    revision: Mapped[str]
    event_epoch: Mapped[str]
    last_event: Mapped[int] = mapped_column(default=0)
    entry_epoch: Mapped[str]
    last_entry: Mapped[int] = mapped_column(default=0)
    created_at: Mapped[datetime] = mapped_column(default=now)
    updated_at: Mapped[datetime] = mapped_column(default=now)


class Owned(Resource):
    __abstract__ = True

    owner: Mapped[str] = mapped_column(ForeignKey("users.name", ondelete="CASCADE"))
    number: Mapped[int]


class EventRow(Owned):
    __tablename__ = "feedback"
    __table_args__ = (
        UniqueConstraint("owner", "number"),
        UniqueConstraint("idempotency_key", "owner"),
    )

    reading: Mapped[str]
    text: Mapped[str]
    context: Mapped[str]
    offered: Mapped[str | None]  # Null in the events of releases before it was recorded.
    # Whether the server worked `offered` out, from the events before this one.
    is_inferred: Mapped[bool] = mapped_column(server_default=false())
    # The version that the update was worked out with. The event outlives it.
    model: Mapped[str]
    lesson: Mapped[str]  # An `Update`, as it dumps itself.
    idempotency_key: Mapped[str | None]


class EntryRow(Owned):
    __tablename__ = "dictionary_entries"
    __table_args__ = (UniqueConstraint("owner", "number"), Index(None, "owner", "reading"))

    reading: Mapped[str]
    surface: Mapped[str]
    pos: Mapped[str]
    comment: Mapped[str]
    priority: Mapped[str] = mapped_column(server_default="preferred")


def touch(session: Session, name: str) -> UserRow:
    """Create the user or give it a new revision. Its row stays locked until the commit."""
    dialect = sqlite if session.get_bind().dialect.name == "sqlite" else postgresql
    revision = new_id("rev")
    changes = {"revision": revision, "updated_at": now()}
    upsert = (
        dialect.insert(UserRow)
        .values(name=name, event_epoch=revision, entry_epoch=revision, **changes)
        .on_conflict_do_update(index_elements=[UserRow.name], set_=changes)
    )
    user: UserRow = session.scalars(upsert.returning(UserRow)).one()
    return user

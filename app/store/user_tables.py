"""Users, their feedback and dictionaries. Every change here needs a migration."""

from datetime import datetime

from sqlalchemy import JSON, ForeignKey, Index, UniqueConstraint, false, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.store.tables import Json, Resource, Row, new_id, now

TEAM = ""  # The owner of the shared dictionary. No user can have this name.
MAX_EDITS = 200


class UserRow(Row):
    """What a process needs to bring its copy of a user up to date.

    `revision` changes with every write. Events and entries are numbered as they come, so a process
    reads only those after its last. A deletion starts a new epoch, and then it reads them all.
    The team has too many words for that, so its row lists the entry that ended each recent epoch.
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
    entry_edits: Mapped[list[Json]] = mapped_column(JSON, server_default="[]")

    def start_epoch(self, edited: "EntryRow | None" = None, reading: str = "") -> None:
        """For entries that were deleted or changed.

        If it is only one, give the entry as it was, and any `reading` that it gets.
        """
        edits = []
        if edited and self.name == TEAM:
            entry = {
                name: getattr(edited, name) for name in ("reading", "surface", "pos", "priority")
            }
            edit = {"epoch": self.entry_epoch, "entry": entry, "reading": reading or edited.reading}
            edits = [*self.entry_edits, edit][-MAX_EDITS:]
        self.entry_epoch, self.entry_edits = self.revision, edits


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


class PendingImportRow(Row):
    """The numbers of entries that are still being written. Without a time, it has been given up."""

    __tablename__ = "pending_imports"

    id: Mapped[str] = mapped_column(primary_key=True)
    owner: Mapped[str] = mapped_column(ForeignKey("users.name", ondelete="CASCADE"))
    first: Mapped[int]
    last: Mapped[int]
    until: Mapped[datetime | None]


# Every query for entries needs it.
IS_VISIBLE = ~(
    select(PendingImportRow.id)
    .where(
        PendingImportRow.owner == EntryRow.owner,
        EntryRow.number.between(PendingImportRow.first, PendingImportRow.last),
    )
    .exists()
)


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

"""The database's tables. Every change here needs a migration."""

import secrets
import time
from datetime import UTC, datetime
from typing import Any, ClassVar

from sqlalchemy import JSON, DateTime, Dialect, ForeignKey, MetaData, Text, TypeDecorator, false
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

Json = dict[str, Any]


def now() -> datetime:
    return datetime.now(UTC)


def new_id(prefix: str) -> str:
    """Ids sort by age, so a page of a list can start from the last id of the page before."""
    return f"{prefix}_{time.time_ns() // 1000:014x}{secrets.token_hex(4)}"


class Moment(TypeDecorator[datetime]):
    """A time in UTC. SQLite would give it back without its zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class Row(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar = {str: Text, datetime: Moment, Json: JSON, list[Json]: JSON}


class Resource(Row):
    __abstract__ = True

    id: Mapped[str] = mapped_column(primary_key=True, sort_order=-1)
    created_at: Mapped[datetime] = mapped_column(default=now)


class CollectionRow(Row):
    __tablename__ = "collections"

    name: Mapped[str] = mapped_column(primary_key=True)
    keep_days: Mapped[int | None]
    created_at: Mapped[datetime] = mapped_column(default=now)


class CorpusRow(Resource):
    __tablename__ = "corpora"

    name: Mapped[str | None]
    notes: Mapped[str] = mapped_column(default="")
    status: Mapped[str]
    error: Mapped[str | None]
    encoding: Mapped[str]
    format: Mapped[str]
    columns: Mapped[list[str]] = mapped_column(JSON, default=list, server_default="[]")
    sentences: Mapped[int] = mapped_column(default=0)
    kinds: Mapped[Json] = mapped_column(default=dict)
    skipped: Mapped[list[Json]] = mapped_column(default=list)
    skipped_count: Mapped[int] = mapped_column(default=0)
    files: Mapped[list[Json]] = mapped_column(default=list, server_default="[]")
    redacted: Mapped[Json | None]
    revises: Mapped[str | None]  # No foreign key: a revision outlives the corpus that it revises.
    collection: Mapped[str | None] = mapped_column(index=True)
    joined_at: Mapped[datetime | None]
    set_aside: Mapped[bool | None]  # Null until a job or a person has decided.
    contradictions: Mapped[list[Json]] = mapped_column(default=list, server_default="[]")
    job_id: Mapped[str | None]
    # The upload as it came while the corpus is processing, and its sentences once it is ready.
    blob: Mapped[str | None]


class JobRow(Resource):
    __tablename__ = "jobs"

    kind: Mapped[str]
    request: Mapped[Json]
    status: Mapped[str] = mapped_column(default="queued", index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    stage: Mapped[str] = mapped_column(default="")
    # Rises with every claim. Only the holder of the current number may write the outcome.
    attempt: Mapped[int] = mapped_column(default=0)
    crashes: Mapped[int] = mapped_column(default=0)
    leased_until: Mapped[datetime | None]
    model_id: Mapped[str | None]
    changed: Mapped[bool | None]
    error: Mapped[str | None]
    error_code: Mapped[str | None]
    error_cause: Mapped[str | None]
    error_params: Mapped[Json | None]
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]


class VersionRow(Resource):
    __tablename__ = "versions"

    name: Mapped[str | None]
    notes: Mapped[str] = mapped_column(default="")
    parent: Mapped[str | None] = mapped_column(ForeignKey("versions.id"), index=True)
    # The packaged base that it descends from; null for a base itself.
    base: Mapped[str | None] = mapped_column(ForeignKey("versions.id"))
    packaged_id: Mapped[str | None] = mapped_column(unique=True)
    method: Mapped[str]
    params: Mapped[Json] = mapped_column(default=dict)
    sizes: Mapped[Json]
    changed: Mapped[bool] = mapped_column(default=True)
    protection: Mapped[str | None]  # Null where its files do not say.
    job_id: Mapped[str | None]
    collection: Mapped[str | None]
    trigram_blob: Mapped[str]
    parameters_blob: Mapped[str]
    layers_blob: Mapped[str | None]
    rules_blob: Mapped[str | None]  # The file of its rules and its style.
    has_rules: Mapped[bool] = mapped_column(server_default=false())
    has_style: Mapped[bool] = mapped_column(server_default=false())
    # The packaged id of the base that it was made on, if it was imported where that is missing.
    absent_base: Mapped[str | None]
    report_blob: Mapped[str | None]
    test_blob: Mapped[str | None]
    # Fingerprints of the sentences that it or an ancestor was trained or tuned on.
    seen_blob: Mapped[str | None]


class CorpusUseRow(Row):
    __tablename__ = "corpus_uses"

    version_id: Mapped[str] = mapped_column(
        ForeignKey("versions.id", ondelete="CASCADE"), primary_key=True
    )
    corpus_id: Mapped[str] = mapped_column(ForeignKey("corpora.id"), primary_key=True, index=True)
    role: Mapped[str] = mapped_column(primary_key=True)


class ComparisonRow(Row):
    """Versions and corpora never change, so a comparison is worked out once."""

    __tablename__ = "comparisons"

    old: Mapped[str] = mapped_column(ForeignKey("versions.id"), primary_key=True)
    new: Mapped[str] = mapped_column(ForeignKey("versions.id"), primary_key=True)
    corpus_id: Mapped[str] = mapped_column(primary_key=True)  # Or "tests", for those of `new`.
    mode: Mapped[str] = mapped_column(primary_key=True)
    blob: Mapped[str]


class AliasRow(Row):
    __tablename__ = "aliases"

    name: Mapped[str] = mapped_column(primary_key=True)
    model: Mapped[str] = mapped_column(ForeignKey("versions.id"))
    revision: Mapped[int]
    policy: Mapped[Json]
    updated_at: Mapped[datetime]


class AliasEventRow(Row):
    """History outlives the versions that it names, so they are not foreign keys."""

    __tablename__ = "alias_events"

    alias: Mapped[str] = mapped_column(
        ForeignKey("aliases.name", ondelete="CASCADE"), primary_key=True
    )
    revision: Mapped[int] = mapped_column(primary_key=True)
    action: Mapped[str]
    previous: Mapped[str | None]
    model: Mapped[str]
    policy: Mapped[Json]
    forced: Mapped[bool] = mapped_column(default=False)
    # Whether it passed as a tie, with more errors than the best version before it.
    is_behind: Mapped[bool] = mapped_column(default=False, server_default=false())
    overridden: Mapped[list[Json]] = mapped_column(default=list)
    pin_changes: Mapped[Json | None]
    dropped_pins: Mapped[list[Json]] = mapped_column(default=list, server_default="[]")
    note: Mapped[str] = mapped_column(default="")
    key_id: Mapped[str | None]
    key_name: Mapped[str | None]
    created_at: Mapped[datetime] = mapped_column(default=now)


class IdempotencyRow(Row):
    """Hashes of a key and of its request, and what that made."""

    __tablename__ = "idempotency_keys"

    key: Mapped[str] = mapped_column(primary_key=True)
    request: Mapped[str]
    resource_id: Mapped[str] = mapped_column(index=True)


class RosterRow(Resource):
    """There is at most one. Each upload has a new id."""

    __tablename__ = "rosters"

    names: Mapped[list[str]] = mapped_column(JSON)


class LedgerRow(Row):
    """A file that is held until a row names it or, with no time, released. See `ledger.py`."""

    __tablename__ = "ledger"

    id: Mapped[str] = mapped_column(primary_key=True)
    key: Mapped[str]
    until: Mapped[datetime | None]

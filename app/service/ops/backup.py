"""A whole deployment as one zip: `manifest.json`, `tables/NAME.jsonl` and `blobs/KEY`."""

import shutil
import tempfile
import zipfile
import zlib
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, Field, TypeAdapter
from sqlalchemy import Connection, inspect

from app.service.context import Context
from app.service.errors import ConflictError
from app.store import dump
from app.store.blobs import digest_in, flush
from app.store.database import schema_revision, upgrade
from app.store.tables import Json, now
from najimi.errors import DamagedFileError, InputError, NajimiError
from najimi.lm.arrayfile import digest_of

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
MAX_SNAPSHOTS = 10

BlobKey = Annotated[str, Field(pattern=r"^[a-z]+/[0-9a-f-]+$")]


class Manifest(BaseModel):
    format: Literal["najimi-backup"] = "najimi-backup"
    format_version: int = FORMAT_VERSION
    created_at: datetime
    schema_revision: str
    rows: dict[str, int] = Field(default_factory=dict)
    blobs: list[BlobKey] = Field(default_factory=list)
    damaged: list[BlobKey] = Field(default_factory=list)
    """Blobs that were already missing or damaged. All else is backed up without them."""


class _OvertakenError(Exception):
    """A blob that the snapshot needs has been deleted since."""


def back_up(context: Context, target: Path) -> Manifest:
    """One moment's state, taken without stopping any writer. The file is whole or absent."""
    if target.exists():
        raise InputError(f"{target} exists already. Name a new file.")
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".writing-") as folder:
        partial = Path(folder, "backup")
        partial.touch(0o600)
        manifest = _write_consistently(context, partial)
        flush(partial)
        partial.replace(target)
    flush(target.parent)
    return manifest


def restore(context: Context, source: Path) -> Manifest:
    """Into an empty database, in one transaction: a restore that fails can simply be repeated."""
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = _read_manifest(archive)
            with context.database.altering() as connection:
                _require_empty(connection)
            for key in manifest.blobs:
                _restore_blob(context, archive, key)
            with context.database.altering() as connection:
                _require_empty(connection)
                upgrade(connection, manifest.schema_revision)
                for table in dump.tables(connection):
                    with archive.open(f"tables/{table.name}.jsonl") as lines:
                        dump.load(connection, table, lines)
                upgrade(connection)
    except NajimiError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError) as error:
        raise InputError(
            f"{source} is not a sound backup ({str(error)[:200]}), and nothing was restored. "
            "Give a file that `najimi backup` wrote."
        ) from error
    return manifest


def _require_empty(connection: Connection) -> None:
    if inspect(connection).get_table_names():
        raise ConflictError(
            "The database is not empty, and a restore overwrites nothing. Set "
            "NAJIMI_DATA_DIR or NAJIMI_DATABASE_URL to a new one that no server has used."
        )


def _write_consistently(context: Context, path: Path) -> Manifest:
    for _ in range(MAX_SNAPSHOTS):
        try:
            with (
                context.database.snapshot() as connection,
                zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            ):
                return _write(context, connection, archive)
        except _OvertakenError:
            continue
    raise ConflictError("Corpora or versions kept being deleted during the backup. Try again.")


def _write(context: Context, connection: Connection, archive: zipfile.ZipFile) -> Manifest:
    revision = schema_revision(connection)
    if revision is None:
        raise InputError(
            "There is nothing to back up here. Run this with the server's NAJIMI_DATA_DIR or "
            "NAJIMI_DATABASE_URL."
        )
    manifest = Manifest(created_at=now(), schema_revision=revision)
    # Model files are slow to copy and seldom deleted, so they come last.
    for key in sorted(dump.blob_keys(connection), key=lambda key: key.startswith("models/")):
        sound = _copy_blob(context, archive, key)
        (manifest.blobs if sound else manifest.damaged).append(key)
    for table in dump.tables(connection):
        manifest.rows[table.name] = 0
        with archive.open(f"tables/{table.name}.jsonl", "w", force_zip64=True) as member:
            for line in dump.dump(connection, table):
                member.write(line)
                manifest.rows[table.name] += 1
    archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
    return manifest


def _copy_blob(context: Context, archive: zipfile.ZipFile, key: str) -> bool:
    try:
        archive.write(context.blobs.path(key), f"blobs/{key}")
    except (DamagedFileError, FileNotFoundError):
        with context.database.snapshot() as later:
            if key not in dump.blob_keys(later):
                raise _OvertakenError from None
        return False
    return True


def _read_manifest(archive: zipfile.ZipFile) -> Manifest:
    fields = TypeAdapter(Json).validate_json(archive.read(MANIFEST))
    if fields["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"The backup has format version {fields['format_version']}, and this release reads "
            f"version {FORMAT_VERSION}. Restore it with the release that wrote it."
        )
    return Manifest(**fields)


def _restore_blob(context: Context, archive: zipfile.ZipFile, key: str) -> None:
    with context.scratch() as folder:
        path = folder / "blob"
        with archive.open(f"blobs/{key}") as member, path.open("wb") as file:
            shutil.copyfileobj(member, file)
        if digest_of(path) != digest_in(key):
            raise ValueError(f"{key} does not match its checksum")
        context.blobs.put(key, path)

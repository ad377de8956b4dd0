"""Blobs in a real S3 server that stalls or rots, and the ledger that says which may go."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import fsspec
import pytest
from sqlalchemy import select

from app.service import corpora
from app.service.context import Context
from app.service.jobs import ingestion
from app.service.ops import backup, housekeeping
from app.service.schemas import ImportOptions, Paging, UploadOptions
from app.service.versions import aliases, deletion, transfer, versions
from app.settings import Settings
from app.store import dump
from app.store.remote import Remote
from app.store.tables import AliasRow, LedgerRow
from najimi.errors import DamagedFileError, UnavailableError
from tests.service.harness import EXAMPLE, ROOT, opened, small_base, stored_keys, wait_for

EXPORT = ROOT / "tests" / "compatibility" / "0.1.0" / "version.najimi"


@pytest.fixture
def urls(postgres, s3, tmp_path):
    urls = {"database_url": postgres.new_database(), "blob_url": s3.new_bucket()}
    small_base(tmp_path / "setup", **urls)
    return urls


@pytest.fixture
def context(urls, tmp_path):
    with opened(tmp_path / "one", **urls) as context:
        yield context


def imported(context):
    return transfer.import_version(context, EXPORT, ImportOptions()).id


def uploaded(context):
    return ingestion.upload(context, EXAMPLE, UploadOptions()).id


def ledger(context):
    with context.database.read() as session:
        return session.scalars(select(LedgerRow.key)).all()


def unnamed(context):
    with context.database.snapshot() as connection:
        named = dump.blob_keys(connection)
    stored = stored_keys(context.settings)
    assert named <= stored
    return stored - named


def test_a_rollback_does_not_wait_for_an_import_that_s3_has_stalled(context, s3):
    version, base = imported(context), aliases.get(context, "default").model
    with context.database.write(exclusive=True) as session:
        aliases.move(session, session.get(AliasRow, "default"), version, "promote")
    with ThreadPoolExecutor() as pool, s3.frozen():
        stalled = pool.submit(imported, context)
        wait_for(lambda: ledger(context))
        assert aliases.roll_back(context, "default").model == base
        assert not stalled.done()
    assert stalled.result() != version


def test_every_call_to_a_stalled_s3_ends_and_what_it_left_is_reclaimed(context, urls, s3, tmp_path):
    corpus, large = uploaded(context), tmp_path / "large"
    large.write_bytes(bytes(12 << 20))  # More than the sockets' buffers take.
    with opened(tmp_path / "two", reclaim_seconds=1e-6, **urls) as impatient:
        impatient.blobs._remote._stall_seconds = 0.3
        with s3.frozen():
            for call in (
                lambda: impatient.blobs.put(f"uploads/{'0' * 64}", large),
                lambda: uploaded(impatient),
                lambda: corpora.sentences(impatient, corpus),
            ):
                impatient.blobs._remote._rest_until = 0
                with pytest.raises(UnavailableError, match="NAJIMI_BLOB_URL"):
                    call()
            corpora.delete(impatient, corpus)
        assert len(ledger(context)) == 2
    context.ledger.reclaim()
    assert ledger(context) == []
    assert corpora.page(context, Paging()).items == []


def test_no_blob_is_moved_while_a_connection_is_held(
    context, urls, postgres, tmp_path, monkeypatch
):
    calls, call = [], Remote._call

    def noting(remote, name, *paths, **options):
        busy = "SELECT FROM pg_stat_activity WHERE state LIKE 'idle in transaction%'"
        calls.append((name, postgres.execute(busy)))
        return call(remote, name, *paths, **options)

    backup.back_up(context, tmp_path / "backup")
    monkeypatch.setattr(Remote, "_call", noting)
    deletion.delete(context, imported(context))
    corpora.delete(context, uploaded(context))
    small_base(tmp_path / "setup", "next", **urls | {"database_url": postgres.new_database()})
    settings = urls | {"database_url": postgres.new_database(), "redis_url": None}
    with closing(Context(Settings(data_dir=tmp_path / "new", **settings))) as new:
        backup.restore(new, tmp_path / "backup")
    assert set(calls) == {("put_file", "SELECT 0"), ("rm_file", "SELECT 0")}


@pytest.mark.parametrize("remedy", ["import the version", "Restore it from a backup"])
def test_a_damaged_object_is_repaired_as_the_error_advises(
    context, urls, postgres, tmp_path, remedy
):
    row = versions.find(context, imported(context))
    backup.back_up(context, tmp_path / "backup")
    fsspec.filesystem("s3").pipe_file(f"{urls['blob_url']}/{row.trigram_blob}", b"rot")
    with opened(tmp_path / "two", **urls) as other:
        with pytest.raises(DamagedFileError, match=remedy):
            other.converters.files(row)
        if remedy.startswith("import"):
            imported(context)  # On a machine whose own copy is sound.
        else:
            settings = urls | {"database_url": postgres.new_database(), "redis_url": None}
            with closing(Context(Settings(data_dir=tmp_path / "new", **settings))) as new:
                backup.restore(new, tmp_path / "backup")
        assert other.converters.files(row).open().sizes == row.sizes


def test_a_killed_writers_file_goes_once_its_hold_lapses_and_no_other(context, urls, tmp_path):
    def killed(staging):
        with pytest.raises(KeyboardInterrupt), staging as files:
            key = files.add("corpora", EXAMPLE)
            raise KeyboardInterrupt  # Like a kill, this runs no tidying.
        return key

    foreign = f"corpora/{'0' * 64}"
    context.blobs.put(foreign, EXAMPLE)
    recent = killed(context.ledger.staging())
    with opened(tmp_path / "two", reclaim_seconds=1e-6, **urls) as hasty:
        old = killed(hasty.ledger.staging())
    assert unnamed(context) == {foreign, recent, old}
    housekeeping.sweep(context)
    assert unnamed(context) == {foreign, recent}


def test_a_writer_that_outlasts_its_hold_names_no_missing_file(
    context, urls, tmp_path, monkeypatch
):
    with opened(tmp_path / "two", reclaim_seconds=1e-6, **urls) as slow:
        put = slow.blobs.put
        monkeypatch.setattr(slow.blobs, "put", lambda *a: (put(*a), context.ledger.reclaim()))
        with pytest.raises(UnavailableError, match="NAJIMI_RECLAIM_SECONDS"):
            imported(slow)
    assert (unnamed(context), ledger(context)) == (set(), [])


def test_a_deletion_that_arrives_late_cannot_take_a_new_versions_files(context, monkeypatch):
    first, late = imported(context), []
    with monkeypatch.context() as patch:
        patch.setattr(context.blobs, "delete", late.append)
        deletion.delete(context, first)
    second = imported(context)
    assert any(key.startswith("models/") for key in late)
    for key in late:
        context.blobs.delete(key)
    assert unnamed(context) == set()
    third = imported(context)
    assert len({versions.find(context, each).trigram_blob for each in (second, third)}) == 1
    deletion.delete(context, second)
    assert unnamed(context) == set()


def test_a_shared_file_outlives_its_last_version_while_another_is_being_stored(
    context, monkeypatch
):
    doomed, put = [imported(context)], context.blobs.put

    def put_then_delete(key, source):
        put(key, source)
        if doomed:
            deletion.delete(context, doomed.pop())

    monkeypatch.setattr(context.blobs, "put", put_then_delete)
    imported(context)
    assert unnamed(context) == set()


def test_a_data_folder_loses_old_strays_but_none_from_before_its_database(folder, monkeypatch):
    monkeypatch.setattr(housekeeping, "STALE_SECONDS", 0)
    stray, earlier = (f"corpora/{digit * 64}" for digit in "01")
    with opened(folder) as context:
        uploaded(context)
        for key in (stray, earlier):
            context.blobs.put(key, EXAMPLE)
        os.utime(context.blobs.local()[earlier], (0, 0))
        (folder / "najimi-data" / "blobs" / "models" / ".writing-cut").mkdir()
        housekeeping.sweep(context)
        assert (unnamed(context), context.blobs.partial()) == ({earlier}, [])

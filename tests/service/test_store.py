import ctypes
import os
import sys
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from app.service.conversion.converters import _return_free_memory
from app.service.jobs import jobs, leases
from app.service.ops.startup import install_base
from app.service.versions import aliases
from app.settings import Settings
from app.store.blobs import Blobs, flush, new_key
from app.store.tables import JobRow, Row
from najimi.errors import DamagedFileError, UnavailableError
from najimi.lm.arrayfile import digest_of
from tests.service.harness import opened, small_model
from workers import runner
from workers.reconciler import reconcile


@pytest.fixture(params=["sqlite", "postgres"])
def context(request, tmp_path):
    url = request.getfixturevalue("postgres").new_database() if request.param != "sqlite" else None
    with opened(tmp_path, database_url=url, lease_seconds=1e-6, loaded_versions=2) as context:
        yield context


@pytest.fixture
def job_id(context):
    with context.database.write() as session:
        return jobs.add(session, "train", {}).id


def test_the_migrations_make_the_tables_that_the_code_expects(context):
    with context.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Row.metadata) == []


def test_only_the_current_attempt_can_publish(context, job_id):
    stale = leases.claim(context, job_id)
    assert leases.claim(context, job_id) is None
    reconcile(context)
    reconcile(context)
    assert (context.queue.take(), context.queue.take()) == (job_id, None)
    current = leases.claim(context, job_id)
    assert not leases.renew(context, stale)
    with pytest.raises(leases.LeaseLostError), leases.publishing(context, stale):
        pass
    with leases.publishing(context, current):
        pass
    assert jobs.get(context, job_id).status == "succeeded"


def test_a_job_that_keeps_dying_fails(context, job_id):
    leases.release(context, leases.claim(context, job_id))
    while lease := leases.claim(context, job_id):
        leases.retry_crashed(context, lease)
    job = jobs.get(context, job_id)
    assert (job.status, job.attempt) == ("failed", 1 + context.settings.max_attempts)


@pytest.mark.parametrize("context", ["sqlite"], indirect=True)
def test_default_follows_a_new_base_only_through_the_gate(context, tmp_path):
    def served():
        return [aliases.get(context, name).model for name in ("base", "default")]

    model = small_model(tmp_path)
    install_base(context, "first", files := model.save(tmp_path))
    first, _ = served()
    install_base(context, "as good", files)
    second, default = served()
    assert default == second != first
    worse = replace(model, scoring=replace(model.scoring, dictionary_weight=0.0))
    install_base(context, "worse", worse.save(tmp_path))
    install_base(context, "first", files)
    third, default = served()
    assert default == second
    assert third not in (first, second)
    assert context.converters.get(first).texts("てんき") == ["天気"]


def test_a_damaged_blob_is_noticed_and_fetched_again_where_it_can_be(tmp_path):
    source = tmp_path / "source"
    source.write_text("content")
    local, remote = (
        Blobs(Settings(data_dir=tmp_path, blob_url=url)) for url in (None, "memory://blobs")
    )
    key = new_key("tests", digest_of(source))
    local.put(key, source)
    remote.put(key, source)
    local.path(key).write_text("rot")
    remote.path(key).write_text("rot")
    assert remote.path(key).read_text() == "content"
    with pytest.raises(DamagedFileError):
        local.path(key)


def test_what_windows_lacks_is_not_called_there(tmp_path, monkeypatch):
    """Its three refusals are imitated: no Windows is at hand."""

    def open_as_windows(path, flags, *, real=os.open):
        if Path(path).is_dir() or not flags & os.O_RDWR:  # Only such a file can be flushed.
            raise PermissionError
        return real(path, flags)

    (file := tmp_path / "file").touch()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(os, "open", open_as_windows)
        patch.setattr(ctypes, "CDLL", lambda name: name + ".dll")
        patch.delattr(os, "nice")
        for call in (partial(flush, file), partial(flush, tmp_path), _return_free_memory):
            call()
        runner.yield_to_conversions()
        patch.setattr(sys, "platform", "linux")
        with pytest.raises(PermissionError):
            flush(tmp_path)


@pytest.mark.parametrize("context", ["postgres"], indirect=True)
def test_lapsed_leases_are_taken_back_around_a_paused_workers(context, job_id):
    with context.database.write() as session:
        other = jobs.add(session, "train", {}).id
    for each in (job_id, other):
        leases.claim(context, each)
    with context.database.write() as paused:
        paused.get(JobRow, job_id, with_for_update=True)
        leases.retry_lapsed(context)
    assert leases.queued_jobs(context) == [other]


@pytest.mark.parametrize("context", ["sqlite"], indirect=True)
def test_an_outage_fails_a_job_only_in_the_end_and_with_its_own_cause(context, job_id, monkeypatch):
    def away(*_):
        raise UnavailableError("The blob storage did not answer.")

    monkeypatch.setitem(runner.BY_KIND, "train", away)
    while lease := leases.claim(context, job_id):
        with suppress(UnavailableError):
            runner.run(context, lease)
        leases.release(context, lease)
    job = jobs.get(context, job_id)
    assert (job.status, job.attempt) == ("failed", runner.MAX_ATTEMPTS_IN_OUTAGES)
    assert "blob storage" in job.error

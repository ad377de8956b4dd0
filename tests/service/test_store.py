from dataclasses import replace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from app.service.jobs import jobs, leases
from app.service.ops.startup import install_base
from app.service.versions import aliases
from app.settings import Settings
from app.store.blobs import Blobs
from app.store.tables import Row
from najimi.conversion.base import packaged_base
from najimi.conversion.model import Model
from najimi.errors import DamagedFileError
from tests.service.harness import opened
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

    install_base(context, "first", packaged_base())
    first, _ = served()
    install_base(context, "as good", packaged_base())
    second, default = served()
    assert default == second != first
    model = Model.open(packaged_base())
    worse = replace(model, scoring=replace(model.scoring, trigram_weight=0.0))
    install_base(context, "worse", worse.save(tmp_path))
    install_base(context, "first", packaged_base())
    third, default = served()
    assert default == second
    assert third not in (first, second)
    assert context.converters.get(first).texts("てんき") == ["天気"]
    assert len(context.converters) == 2


def test_a_damaged_blob_is_noticed_and_fetched_again_where_it_can_be(tmp_path):
    source = tmp_path / "source"
    source.write_text("content")
    local, remote = (
        Blobs(Settings(data_dir=tmp_path, blob_url=url)) for url in (None, "memory://blobs")
    )
    local_key, remote_key = local.add("tests", source), remote.add("tests", source)
    local.path(local_key).write_text("rot")
    remote.path(remote_key).write_text("rot")
    assert remote.path(remote_key).read_text() == "content"
    with pytest.raises(DamagedFileError):
        local.path(local_key)

"""Databases that are too old, wrongly encoded, damaged, frozen or short of connections."""

import asyncio
import os
import random
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import bindparam, select, text

from app.service.context import Context
from app.service.errors import NotFoundError
from app.service.ops import backup
from app.service.users import dictionaries
from app.service.users.user_schemas import EntryPaging, NewEntry
from app.service.versions import aliases
from app.settings import Settings
from app.store import database
from app.store.counters import Counters
from app.store.database import OUTAGES, QUICK_CONNECTIONS
from app.store.lookup import Lookup
from app.store.queue import Queue
from app.store.user_tables import UserRow, touch
from najimi.errors import NajimiError, UnavailableError
from tests.service.harness import ROOT, finished, make_key, opened, serving, small_base

NOISE = random.Random(1).randbytes(8_192)
REVISION = select(UserRow.revision).where(UserRow.name == bindparam("name"))


@pytest.fixture
def url(postgres):
    return postgres.new_database()


@pytest.fixture
def old_sqlite(tmp_path, monkeypatch):
    """Child processes get the SQLite whose library is in NAJIMI_TEST_OLD_SQLITE.

    Without that folder, the installed one only gives an old version number.
    """
    if library := os.environ.get("NAJIMI_TEST_OLD_SQLITE"):
        monkeypatch.setenv("LD_LIBRARY_PATH", library)
        change = "sys.setdlopenflags(os.RTLD_LAZY); import sqlite3"  # It lacks newer functions.
    else:
        change = "import sqlite3 as s; s.sqlite_version, s.sqlite_version_info = '3.34.0', (3, 34)"
    (program := tmp_path / "najimi-on-old-sqlite").write_text(
        f"#!{sys.executable}\nimport os, sys; {change}\n"
        f"sys.path.insert(0, {str(ROOT)!r})\nfrom app.cli import main\nmain()\n"
    )
    program.chmod(0o700)
    monkeypatch.setenv("NAJIMI_TEST_COMMAND", str(program))


def test_an_old_sqlite_is_refused_and_with_postgresql_limits_hold(old_sqlite, url, tmp_path):
    error = finished(tmp_path, "serve", "--port", 0, status=1)
    assert re.search(r"SQLite 3\.34.* 3\.35 .*NAJIMI_DATABASE_URL", error)
    small_base(tmp_path, database_url=url)
    admin = make_key(tmp_path, "admin", database_url=url)
    key = make_key(tmp_path, "convert", requests_per_minute=2, database_url=url)
    with serving(tmp_path, database_url=url) as api:
        asked = {"json": {"text": "あめ"}, "headers": {"X-API-Key": key}}
        assert [api.post("/v1/convert", **asked).status_code for _ in range(3)] == [200, 200, 429]
        metrics = api.get("/metrics", headers={"X-API-Key": admin}).text
        assert "najimi_rate_limiter_up 1.0" in metrics and "najimi_queue_up 1.0" in metrics
        (counts,) = api.data_dir.glob("counters-*.db")
        counts.unlink()
        counts.mkdir()
        metrics = api.get("/metrics", headers={"X-API-Key": admin}).text
        assert "najimi_rate_limiter_up 0.0" in metrics
        assert "counts requests alone" in api.log.read_text()


def test_requests_are_still_counted_when_their_file_is_damaged_or_unwritable(tmp_path):
    for spoil, is_shared in ((lambda file: file.write_bytes(NOISE), True), (Path.mkdir, False)):
        (folder := tmp_path / str(is_shared)).mkdir()
        spoil(folder / "counters-1.db")
        counters = Counters(Settings(data_dir=folder, redis_url=None))
        assert [counters.add("key", 2, 60).total for _ in range(3)] == [2, 4, 6]
        assert counters.are_shared() == is_shared


@pytest.mark.parametrize("sound_bytes", [0, 100, 4_096])
def test_a_damaged_queue_is_made_again(tmp_path, sound_bytes):
    settings, file = Settings(data_dir=tmp_path, redis_url=None), tmp_path / "queue.db"
    with closing(Queue(settings)) as queue:
        queue.put("lost")
    file.write_bytes(file.read_bytes()[:sound_bytes] + NOISE * 8)
    with closing(Queue(settings)) as queue:
        queue.put("next")
        assert (queue.take(), queue.take()) == ("next", None)


def test_commands_pass_over_a_damaged_queue_and_explain_a_damaged_database(folder):
    with opened(folder) as context:
        backup.back_up(context, folder / "backup")
    (folder / "najimi-data" / "queue.db").write_bytes(NOISE)
    finished(folder, "keys", "list")
    (folder / "najimi-data" / "najimi.db").write_bytes(NOISE)
    assert "najimi restore" in finished(folder, "keys", "list", status=1)
    assert "versions 1" in finished(folder, "restore", "backup", data_dir=folder / "new")


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "EUC_JP", "LATIN1"])
def test_another_encoding_is_refused_and_the_remedy_keeps_the_data(postgres, tmp_path, encoding):
    def context_on(url):
        settings = Settings(data_dir=tmp_path, database_url=url, redis_url=None, blob_url=None)
        return closing(Context(settings))

    with context_on(postgres.new_database(f"ENCODING '{encoding}' TEMPLATE template0")) as old:
        with old.database.engine.begin() as connection:
            database.upgrade(connection)  # As release 0.1.0 did.
        with old.database.write() as session:
            touch(session, "josé")
        with pytest.raises(NajimiError, match=f"{encoding}.*najimi backup") as refusal:
            old.database.migrate()
        backup.back_up(old, tmp_path / "backup")
    options = re.search(r"`CREATE DATABASE \w+ (.*?)`", str(refusal.value))[1]
    with context_on(postgres.new_database(options)) as new:
        assert backup.restore(new, tmp_path / "backup").rows["users"] == 1
        dictionaries.add(new, "josé", NewEntry(reading="よしだ", surface="𠮷田"))
        assert dictionaries.page(new, "josé", EntryPaging()).items[0].surface == "𠮷田"


def test_a_process_keeps_to_its_pool_and_the_manuals_set_up_fits_postgresql(
    url, postgres, tmp_path
):
    def work(_):
        with context.database.read() as session:
            session.execute(text("SELECT pg_sleep(0.02)"))
        lookup.first(name="hana")

    with opened(tmp_path, database_url=url, database_pool_size=3) as context:
        lookup = Lookup(context.database, REVISION)
        with ThreadPoolExecutor(20) as pool:
            list(pool.map(work, range(40)))
        mine = f"SELECT FROM pg_stat_activity WHERE datname = '{url.rpartition('/')[2]}'"
        assert int(postgres.execute(mine).split()[1]) <= 3 + QUICK_CONNECTIONS
    pool = Settings.model_fields["database_pool_size"].default
    jobs_a_worker = Settings.model_fields["worker_jobs"].default
    server, worker = 4 * (pool + QUICK_CONNECTIONS + 1) + 2, pool + 2 * jobs_a_worker
    assert 2 * server + 2 * worker <= 100 - 3  # PostgreSQL reserves three.


def test_a_paused_process_loses_its_locks(url, tmp_path):
    with (
        opened(tmp_path, database_url=url) as context,
        opened(tmp_path, database_url=url) as paused,
    ):
        paused.database._stall_seconds = 0.2
        with pytest.raises(OUTAGES), paused.database.write(exclusive=True) as session:
            touch(session, "never")
            with pytest.raises(NotFoundError):
                aliases.roll_back(context, "missing")  # It needs the same lock.
        assert Lookup(context.database, REVISION).first(name="never") is None


def test_no_query_waits_for_ever_for_a_frozen_postgresql(url, postgres, tmp_path):
    def write():
        with context.database.write() as session:
            touch(session, "hana")

    async def while_frozen():
        assert await lookup.first_async(name="hana") == lookup.first(name="hana")
        with postgres.frozen():
            asked = lookup.first_async(name="hana")
            in_threads = map(asyncio.to_thread, (write, lambda: lookup.first(name="hana")))
            errors = await asyncio.gather(asked, *in_threads, return_exceptions=True)
        assert all(isinstance(error, (*OUTAGES, UnavailableError)) for error in errors), errors
        assert await lookup.first_async(name="hana")

    with opened(tmp_path, database_url=f"{url}?connect_timeout=2") as context:
        context.database.close()
        context.database.reply_seconds = 1
        write()
        with closing(Lookup(context.database, REVISION)) as lookup:
            asyncio.run(while_frozen())


def test_a_batched_lookup_sees_every_commit_from_before_it_was_asked(url, tmp_path):
    def write(name):
        with context.database.write() as session:
            return touch(session, name).revision

    async def write_and_read(name):
        for _ in range(10):
            revision = await asyncio.to_thread(write, name)
            assert await lookup.first_async(name=name) == (revision,)

    async def keep_asking(name):
        while True:
            await lookup.first_async(name=name)

    async def all_at_once():
        others = [asyncio.create_task(keep_asking(name)) for name in ("a", "b", "nobody")]
        await asyncio.gather(*map(write_and_read, "abc"))
        assert [task.cancel() for task in others] == [True] * 3
        assert await lookup.first_async(name="nobody") is None

    with (
        opened(tmp_path, database_url=url) as context,
        closing(Lookup(context.database, REVISION)) as lookup,
    ):
        asyncio.run(all_at_once())

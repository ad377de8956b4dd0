import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import count

import pytest

from app.service import corpora
from app.service.context import Context
from app.service.errors import ConflictError
from app.service.jobs import ingestion
from app.service.ops import backup
from app.service.schemas import Paging, UploadOptions
from app.service.versions import versions
from app.settings import Settings
from najimi.errors import InputError
from tests.service.harness import (
    EXAMPLE,
    TERM,
    TERM_READING,
    finished,
    make_key,
    ok,
    opened,
    serving,
    wait_for,
)

LISTS = ("corpora", "jobs", "models", "aliases", "aliases/default/history", "dictionary")


def everything(api):
    body = {"text": TERM_READING, "user": "hana"}
    return [
        *(api.every(f"/v1/{name}") for name in LISTS),
        api.read("/v1/users/hana/export"),
        api.read("/v1/models/default/report"),
        ok(api.post("/v1/convert", json=body)),
    ]


def new_context(folder):
    urls = dict.fromkeys(("database_url", "redis_url", "blob_url"))
    return closing(Context(Settings(data_dir=folder, **urls)))


def test_a_backup_under_load_goes_from_sqlite_to_a_cluster_and_back(folder, cluster):
    headers = {"Authorization": f"Bearer {make_key(folder, 'admin')}"}
    taught, stop = [], threading.Event()

    def keep_teaching():
        for number in count():
            taught.append(api.teach("busy", f"ばん{number}", f"第{number}")["id"])
            if stop.wait(0.02):
                return

    with serving(folder) as api, ThreadPoolExecutor() as pool:
        api.headers = headers
        version = api.train(api.upload(EXAMPLE.read_bytes())["id"], name="校正")
        ok(api.put("/v1/aliases/default", json={"model": version, "force": True}))
        ok(api.post("/v1/dictionary", json={"reading": "ぽち", "surface": "歩知"}))
        api.teach("hana", "かくにん", "確認")
        expected, teacher = everything(api), pool.submit(keep_teaching)
        try:
            earlier = wait_for(lambda: len(taught))
            finished(folder, "backup", folder / "first.zip")
        finally:
            stop.set()
        teacher.result()
    assert (folder / "first.zip").stat().st_mode & 0o077 == 0

    finished(folder / "restorer", "restore", folder / "first.zip", **cluster)
    finished(folder / "saver", "backup", folder / "second.zip", **cluster)
    finished(folder / "home", "restore", folder / "second.zip")
    for machine, settings in (("cluster", cluster), ("home", {})):
        with serving(folder / machine, **settings) as api:
            assert api.get("/v1/models").status_code == 401
            api.headers = headers
            assert everything(api) == expected
            assert api.first(TERM_READING) == TERM
            kept = [event["id"] for event in api.every("/v1/users/busy/feedback")][::-1]
            assert len(kept) >= earlier and kept == taught[: len(kept)]
            api.teach("busy", "たま", "多魔")


def test_a_deletion_during_a_backup_gives_the_state_after_it(folder, monkeypatch):
    with opened(folder) as context:
        doomed = [ingestion.upload(context, EXAMPLE, UploadOptions()).id]
        find = context.blobs.path

        def delete_then_find(key):
            if doomed:
                corpora.delete(context, doomed.pop())
            return find(key)

        monkeypatch.setattr(context.blobs, "path", delete_then_find)
        manifest = backup.back_up(context, folder / "backup")
    assert (manifest.rows["corpora"], len(manifest.blobs), manifest.damaged) == (0, 2, [])


def test_nothing_is_overwritten_and_a_failed_restore_can_be_repeated(folder):
    sound, bad = folder / "sound", folder / "bad"
    with opened(folder) as context:
        key = backup.back_up(context, sound).blobs[0]
        with pytest.raises(InputError, match="exists already"):
            backup.back_up(context, sound)
        with pytest.raises(ConflictError, match="not empty"):
            backup.restore(context, sound)
    with new_context(folder / "new") as context:
        with pytest.raises(InputError, match="nothing to back up"):
            backup.back_up(context, bad)
        for member, old, new, mention in (
            (f"blobs/{key}", b"NAJIMI", b"ROTTEN", "checksum"),
            ("manifest.json", b'"format_version": 1', b'"format_version": 2', "version 2"),
            ("manifest.json", b'"models/', b'"../', "not a sound backup"),
        ):
            with zipfile.ZipFile(sound) as source, zipfile.ZipFile(bad, "w") as target:
                for name in source.namelist():
                    content = source.read(name)
                    target.writestr(name, content.replace(old, new) if name == member else content)
            with pytest.raises(InputError, match=mention):
                backup.restore(context, bad)
        with pytest.raises(InputError, match="not a sound backup"):
            backup.restore(context, EXAMPLE)
        backup.restore(context, sound)
        assert len(versions.page(context, Paging()).items) == 1

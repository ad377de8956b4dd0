"""Every step of a nightly job is safe to repeat."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests import servers
from tests.service.harness import EMPTY_ARPA, ok, refused, serving, small_base

TEXT = "再校を確認します。\n責了です。\n"
PIN = {"reading": "てんき", "text": "天気", "context": ""}


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def pair(request, tmp_path_factory):
    """Two servers of one deployment, with no worker."""
    folder, settings = tmp_path_factory.mktemp("repeating"), {}
    if request.param == "postgresql":
        settings["database_url"] = request.getfixturevalue("postgres").new_database()
    small_base(folder, **settings)
    with (
        servers.Redis(folder) as redis,
        serving(folder, redis_url=redis.url, **settings) as one,
        serving(folder, redis_url=redis.url, **settings) as other,
    ):
        yield one, other


def test_a_key_makes_one_thing_whichever_servers_get_it_at_once(pair):
    api = pair[0]
    corpus = api.upload(TEXT)["id"]
    api.teach("aoi", "てんき", "天気")
    readings = {"readings": [{"surface": "再校", "reading": "さいきょう"}]}
    files = [("file", (name, TEXT)) for name in ("a.txt", "b.txt")]
    for path, listing, request in (
        ("corpora?collection=mail", "corpora", {"files": files}),
        ("corpora?redact=true", "corpora", {"content": TEXT}),
        (f"corpora/{corpus}/revisions", "corpora", {"json": readings}),
        ("users/aoi/corpus", "corpora", {}),
        ("jobs", "jobs", {"json": {"corpus_id": corpus}}),
        ("models/import/arpa", "models", {"content": EMPTY_ARPA}),
        ("models/import", "models", {"content": api.get("/v1/models/base/export").content}),
    ):
        before, headers = len(api.every(f"/v1/{listing}")), {"Idempotency-Key": path}
        with ThreadPoolExecutor(2) as pool:
            sent = [pool.submit(s.post, f"/v1/{path}", headers=headers, **request) for s in pair]
        replies = [
            *(each.result() for each in sent),
            api.post(f"/v1/{path}", headers=headers, **request),
        ]
        assert len({ok(reply)["id"] for reply in replies}) == 1, path
        assert len(api.every(f"/v1/{listing}")) == before + 1, path


def test_a_key_is_for_one_request_and_is_forgotten_with_what_it_made(pair):
    api, headers = pair[0], {"Idempotency-Key": "once"}
    first = ok(api.post("/v1/corpora", content=TEXT, headers=headers))["id"]
    refused(api.post("/v1/corpora", content=TEXT * 2, headers=headers), 409, first)
    ok(api.delete(f"/v1/corpora/{first}"))
    assert ok(api.post("/v1/corpora", content=TEXT, headers=headers))["id"] != first


def test_a_retried_move_does_not_undo_a_rollback(pair):
    api, path = pair[0], "/v1/aliases/night"
    first, second = (ok(api.post("/v1/models/import/arpa", content=EMPTY_ARPA))["id"] for _ in "12")
    ok(api.put(path, json={"model": "base"}, headers={"If-Match": '"0"'}))
    move = {"json": {"model": first}, "headers": {"If-Match": api.get(path).headers["ETag"]}}
    tag = {"If-Match": api.put(path, **move).headers["ETag"]}
    ok(api.post(f"{path}/rollback", headers=tag))
    assert refused(pair[1].put(path, **move), 412)["cause"] == "alias_changed"
    refused(api.post(f"{path}/rollback", headers=tag), 412)
    assert api.read(path)["rollback_to"] is None

    for model in (first, second):
        ok(api.put(path, json={"model": model}))
    ok(api.delete(f"/v1/models/{first}"))
    assert ok(api.post(f"{path}/rollback"))["passed_over"] == [first]
    assert first in api.every(f"{path}/history")[0]["note"]


def test_a_change_that_drops_pins_names_them(pair):
    api, path = pair[0], "/v1/aliases/default/policy"
    ok(api.patch(path, json={"pinned": [PIN]}))
    assert ok(api.patch(path, json={"min_rer": 0.1}))["dropped_pins"] == []
    assert ok(api.put(path, json={"min_rer": 0.2}))["dropped_pins"] == [PIN]
    assert api.every("/v1/aliases/default/history")[0]["dropped_pins"] == [PIN]


def test_waiting_ends_with_the_job_or_the_time_and_lists_are_filtered(pair):
    api = pair[0]
    corpus = api.upload(TEXT, name="named")["id"]
    jobs = [api.submit(corpus)["id"] for _ in range(2)]
    assert api.read(f"/v1/jobs/{jobs[0]}", wait=0.1)["status"] == "queued"
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(api.read, f"/v1/jobs/{jobs[0]}", wait=60)
        ok(pair[1].post(f"/v1/jobs/{jobs[0]}/cancel"))
    assert waiting.result()["status"] == "cancelled"
    either = api.every("/v1/jobs", status=["queued", "cancelled"])
    assert {job["id"] for job in either} >= set(jobs)
    assert [each["id"] for each in api.every("/v1/corpora", name="named")] == [corpus]
    refused(api.get("/v1/jobs?cursor=abc"), 422, "cursor")


def test_a_collection_has_no_limit_and_follows_its_corpora(pair):
    api = pair[0]
    ids = [api.upload(f"第{n}号を確認する。", collection="多い")["id"] for n in range(102)]
    ok(api.delete(f"/v1/corpora/{ids.pop()}"))
    readings = {"readings": [{"surface": "確認", "reading": "かくいん"}]}
    original = ids.pop(0)
    first = ok(api.post(f"/v1/corpora/{original}/revisions", json=readings))["id"]
    refused(api.post(f"/v1/corpora/{original}/revisions", json=readings), 409, first)
    ids.append(ok(api.post(f"/v1/corpora/{first}/revisions", json=readings))["id"])
    ok(api.delete(f"/v1/corpora/{first}"))
    assert api.submit(None, collection="多い")["request"]["corpus_ids"] == ids
    ok(api.patch(f"/v1/corpora/{ids[0]}", json={"set_aside": True}))
    ok(api.patch(f"/v1/corpora/{ids[1]}", json={"collection": None}))
    found = api.read("/v1/collections/多い")
    assert (found["corpus_ids"], found["set_aside"]) == (ids[2:], ids[:1])
    ok(api.delete("/v1/collections/多い"))
    assert api.read(f"/v1/corpora/{ids[2]}")["collection"] is None
    refused(api.post("/v1/jobs", json={"collection": "多い"}), 404, "no collection")
    ok(api.put("/v1/collections/空", json={}))
    refused(api.post("/v1/jobs", json={"collection": "空"}), 409, "no text")

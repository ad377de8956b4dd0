"""Night after night with `najimi refresh`."""

import json
import subprocess
from datetime import timedelta

import pytest
from sqlalchemy import update

from app.store.tables import CorpusRow, now
from tests.office_text import sentences, wrongly_converted
from tests.service.harness import invocation, najimi, ok, opened, serving, small_base, wait_for

METHOD = "--method", "interpolation"


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    small_base(folder := tmp_path_factory.mktemp("nights"))
    with serving(folder) as client:
        client.folder = folder
        yield client


def night(api, name, *options, status=0):
    arguments = "refresh", "proofs", *([name] if name else []), *METHOD, *options
    command, settings = invocation(api.folder, *arguments, url=api.base_url)
    done = subprocess.run(command, capture_output=True, text=True, timeout=180, **settings)
    assert done.returncode == status, done.stdout + done.stderr
    return json.loads(done.stdout) if "--json" in options else done.stdout + done.stderr


def write(api, name, lines):
    (api.folder / name).write_text("\n".join(lines))
    return name


def served(api):
    return api.read("/v1/models/default")


def test_a_week_of_nights(api):
    first = night(api, write(api, "mon.txt", sentences(0, 300)), "--json")["model"]
    assert api.first("けさちょしゃがさいこうをおくりました。") == "今朝著者が再校を送りました。"
    correction = {"reading": "はしをわたる", "text": "端を渡る"}
    fixed = api.train(None, "correct", params={"corrections": [correction]})
    ok(api.put("/v1/aliases/default", json={"model": fixed}))

    arguments = "refresh", "proofs", write(api, "tue.txt", sentences(300, 340)), *METHOD
    with najimi(api.folder, *arguments, url=api.base_url) as killed:
        wait_for(lambda: api.every("/v1/jobs", status="running"))
        killed.kill()
    (api.folder / "empty").mkdir()
    for name in ("tue.txt", write(api, "copy.txt", sentences(300, 340)), "empty"):
        assert "Served" in night(api, name)
        assert [len(api.every(f"/v1/{kind}")) for kind in ("corpora", "jobs")] == [2, 3]
    second = served(api)
    assert api.first(correction["reading"]) == correction["text"]
    assert second["params"]["weight"] == api.read(f"/v1/models/{first}")["params"]["weight"]

    write(api, "wed.txt", map(wrongly_converted, sentences(340, 380)))
    for _ in range(2):
        said = night(api, "wed.txt", status=3)
        assert "wed.txt (cor_" in said
        assert "seems to be wrongly converted" in said
    [bad] = api.read("/v1/collections/proofs")["set_aside"]
    assert served(api) == second

    outcome = night(api, write(api, "thu.txt", sentences(380, 420)), "--keep", 1, "--json")
    assert bad not in [use["corpus_id"] for use in served(api)["corpora"]]
    assert {first, fixed} < set(outcome["deleted"]["versions"])
    assert ok(api.post("/v1/aliases/default/rollback"))["model"] == second["id"]
    assert "rolled back" in night(api, "thu.txt", status=3)
    assert api.first(correction["reading"]) == correction["text"]

    with opened(api.folder) as context, context.database.write() as session:
        session.execute(update(CorpusRow).filter_by(id=bad).values(joined_at=now() - timedelta(9)))
    ok(api.put("/v1/collections/proofs", json={"keep_days": 7}))
    assert ok(api.post("/v1/collections/proofs/clean"))["corpora"] == [bad]
    assert "cannot be read" in night(api, "missing.txt", status=1)


def test_a_chain_says_when_it_changes_nothing_and_can_be_flattened(api):
    corpora = [api.upload("\n".join(sentences(500, end)))["id"] for end in (900, 600)]
    parent = api.train(corpora[0], params={"scope": "everywhere"})
    job = api.wait(api.submit(corpora[1], parent=parent)["id"])
    assert job["changed"] is False
    flat = ok(api.post(f"/v1/models/{job['model_id']}/retrain", json={"flatten": True}))
    version = api.read(f"/v1/models/{api.wait(flat['id'])['model_id']}")
    assert version["parent"] == version["base"]
    assert [use["corpus_id"] for use in version["corpora"]] == corpora
    for each in (job["model_id"], parent):
        ok(api.delete(f"/v1/models/{each}"))
    again = ok(api.post(f"/v1/models/{version['id']}/retrain"))
    assert again["request"]["rules_of"] == version["id"]
    ok(api.post(f"/v1/jobs/{again['id']}/cancel"))


def test_waiting_jobs_skip_what_was_set_aside_and_cleaning_keeps_pins(api):
    sound, wrong = (
        api.upload("\n".join(sentences(n, n + 60)), collection="q")["id"] for n in (0, 60)
    )
    pin = {"reading": "きかんのひょうか", "text": "器官の評価", "context": ""}
    ok(api.put("/v1/aliases/q", json={"model": "base", "force": True, "policy": {"pinned": [pin]}}))
    jobs = [api.submit(None, collection="q", rules_of="q")["id"] for _ in range(3)]
    ok(api.patch(f"/v1/corpora/{wrong}", json={"set_aside": True}))
    *_, last = [api.wait(job)["model_id"] for job in jobs]
    assert [use["corpus_id"] for use in api.read(f"/v1/models/{last}")["corpora"]] == [sound]
    assert len(ok(api.post("/v1/collections/q/clean"))["versions"]) == 2
    assert api.read("/v1/aliases/q")["policy"]["pinned"] == [pin]

from datetime import timedelta

import pytest

from app.service.jobs import jobs
from app.store.tables import JobRow, now
from tests.service.harness import ADAPTED, READING, ok, on_one_backend, refused


@pytest.fixture(scope="module")
def kana(api):
    return api.upload("きょうははれです\nあしたはあめです\nえきまであるきます\n")


def test_a_version_fixes_the_sentence_and_reports_on_it(api, version, guard):
    assert api.first(READING, model=version) == ADAPTED != api.first(READING, model="base")
    report = api.read(f"/v1/models/{version}/report")
    assert report["new"]["model"] == version
    assert report["rer"] > 0
    gain = report["old"]["errors"] - report["new"]["errors"]
    assert gain == report["fixed"] - report["introduced"]
    assert [each["corpus_id"] for each in report["guards"]] == [None, guard]
    assert report["guards"][0]["sentences"] >= 300
    assert not [warning for warning in report["warnings"] if "overlap" in warning]


@on_one_backend
def test_three_lines_train_and_the_report_says_why_it_is_empty(api, version):
    corpus = api.upload("校了です。\n責了です。\n下版します。\n")["id"]
    child = api.train(corpus, "perceptron", parent=version)
    report = api.read(f"/v1/models/{child}/report")
    assert report["rer"] is None
    assert report["notes"]
    ancestors = api.read(f"/v1/models/{child}/lineage")["ancestors"]
    assert [each["id"] for each in ancestors] == [version, api.read("/v1/models/base")["id"]]
    assert child in refused(api.delete(f"/v1/models/{version}"), 409)["dependants"]["versions"]
    ok(api.delete(f"/v1/models/{child}"))
    assert all(api.get(f"/v1/models/{version}/{part}").is_success for part in ("report", "export"))


@on_one_backend
def test_compression_is_reported_on_the_parents_test_sentences(api, version):
    small = api.train(None, "compress", parent=version)
    sizes = [api.read(f"/v1/models/{each}")["sizes"]["trigrams"] for each in (small, version)]
    tested = [api.read(f"/v1/models/{each}/report")["sentences"] for each in (small, version)]
    assert sizes[0] < sizes[1]
    assert tested[0] == tested[1] > 0


@on_one_backend
def test_kana_alone_trains_without_a_measure_of_accuracy(api, kana):
    assert kana["kinds"]["kana_only"] == 3
    report = api.read(f"/v1/models/{api.train(kana['id'], 'unsupervised')}/report")
    assert report["verdict"] == "unknown"


@pytest.mark.parametrize(
    ("fields", "status", "mention"),
    [
        ({"method": "magic"}, 422, "interpolation"),
        ({"params": {"wieght": 1}}, 422, "params.wieght"),
        ({"method": "interpolation", "params": {"weight": 7}}, 422, "params.weight"),
        ({"corpus_id": None}, 422, "corpus_id"),
        ({"max_sentences": 0}, 422, "max_sentences"),
        ({"method": "msr", "unlabelled_corpus_id": "any"}, 422, "kana alone"),
        ({"parent": "nope"}, 404, "nope"),
        ({"guard_corpus_ids": ["nope"]}, 404, "nope"),
    ],
)
def test_a_bad_job_is_refused_when_posted(api, corpus, fields, status, mention):
    refused(api.post("/v1/jobs", json={"corpus_id": corpus, **fields}), status, mention)


@pytest.mark.parametrize("method", ["interpolation", "perceptron"])
def test_a_corpus_of_the_wrong_kind_is_refused(api, kana, method):
    reply = api.post("/v1/jobs", json={"corpus_id": kana["id"], "method": method})
    refused(reply, 422, "unsupervised")


def test_methods_are_listed_with_their_schemas(api):
    methods = {method["name"]: method for method in api.every("/v1/methods")}
    assert [name for name in methods if methods[name]["default"]] == ["auto"]
    assert "weight" in methods["interpolation"]["params"]["properties"]


def test_a_running_job_can_be_cancelled_while_conversion_goes_on(api, corpus):
    job = api.submit(corpus, "auto")
    api.wait(job["id"], ["running"])
    assert api.first("てんき") == "天気"
    assert job["id"] in refused(api.delete(f"/v1/corpora/{corpus}"), 409)["dependants"]["jobs"]
    for _ in range(2):
        cancelled = ok(api.post(f"/v1/jobs/{job['id']}/cancel"))
        assert (cancelled["status"], cancelled["model_id"]) == ("cancelled", None)


@pytest.mark.parametrize(
    ("status", "progress", "left"),
    [("running", 0.25, 90), ("running", 0, None), ("failed", 0.5, None)],
)
def test_a_running_job_estimates_its_time_left(status, progress, left):
    began = now() - timedelta(seconds=30)
    fields = {"id": "job", "kind": "train", "request": {}, "stage": "", "attempt": 1}
    row = JobRow(status=status, progress=progress, created_at=began, started_at=began, **fields)
    assert jobs.describe(row).seconds_left == (left and pytest.approx(left, rel=0.2))


def test_a_damaged_corpus_fails_its_job_readably(api):
    before = api.files()
    corpus = api.upload("校了です。\n")["id"]
    (blob,) = (path for path in api.files() - before if path.parent.name == "corpora")
    api.damage(blob)
    job = api.wait(api.submit(corpus)["id"])
    assert job["status"] == "failed"
    assert "damaged" in job["error"]
    refused(api.post(f"/v1/jobs/{job['id']}/cancel"), 409, "already failed")

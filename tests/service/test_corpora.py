import gzip

import pytest

from tests.service.harness import EXAMPLE, ok, refused

TEXT = "今日は晴れです。\n明日は雨です。\n"


def test_a_small_upload_is_ready_at_once_with_derived_readings(api):
    corpus = api.upload(TEXT)
    assert (corpus["status"], corpus["sentences"]) == ("ready", 2)
    first = api.read(f"/v1/corpora/{corpus['id']}/sentences")["items"][0]
    assert (first["reading"], first["text"]) == ("きょうははれです。", "今日は晴れです。")


@pytest.mark.parametrize(
    "content", [TEXT.encode("cp932"), TEXT.encode("utf-16"), gzip.compress(TEXT.encode(), mtime=0)]
)
def test_a_form_in_any_encoding_gives_the_same_sentences(api, content):
    corpus = ok(api.post("/v1/corpora", files={"file": ("../天気.txt", content)}))
    sentences = api.every(f"/v1/corpora/{corpus['id']}/sentences", limit=1)
    assert [sentence["text"] for sentence in sentences] == TEXT.split()
    assert corpus["name"] == "../天気.txt"


def test_skipped_lines_are_listed(api):
    corpus = api.upload("あめ\t雨\nはれ\t晴れ\nくもり\t\nゆき\t雪\n")
    assert (corpus["sentences"], corpus["skipped_count"]) == (3, 1)
    assert corpus["skipped"][0]["line"] == 3


@pytest.mark.parametrize(
    "request_",
    [
        {"content": b""},
        {"content": bytes(range(256)) * 20},
        {"content": gzip.compress(EXAMPLE.read_bytes())[:-200]},
        {"content": TEXT, "params": {"format": "pdf"}},
        {"files": {"other": ("a.txt", TEXT)}},
        {"content": TEXT, "headers": {"content-type": "multipart/form-data; boundary=x"}},
    ],
)
def test_a_refused_upload_leaves_nothing_behind(api, request_):
    before = api.files(), api.every("/v1/corpora")
    refused(api.post("/v1/corpora", **request_), 422)
    assert (api.files(), api.every("/v1/corpora", limit=2)) == before
    assert not list((api.data_dir / "scratch").glob("*/upload"))


def test_an_upload_past_the_limit_is_refused_even_with_no_length_declared(api):
    chunks = (b"a" * (1 << 20) for _ in range(101))
    refused(api.post("/v1/corpora", content=chunks), 413, "NAJIMI_MAX_UPLOAD_BYTES")


def test_a_worker_finishes_a_large_upload(api):
    corpus = api.upload(gzip.compress(EXAMPLE.read_bytes() * 20))
    assert corpus["status"] == "processing"
    refused(api.post("/v1/jobs", json={"corpus_id": corpus["id"]}), 409, "still being read")
    assert api.wait(corpus["job_id"])["status"] == "succeeded"
    done = api.read(f"/v1/corpora/{corpus['id']}")
    assert (done["status"], done["progress"]) == ("ready", 1)
    assert done["sentences"] == 20 * api.upload(EXAMPLE.read_bytes())["sentences"]


def test_cancelling_its_job_fails_the_corpus(api):
    corpus = api.upload(EXAMPLE.read_bytes() * 20)
    ok(api.post(f"/v1/jobs/{corpus['job_id']}/cancel"))
    assert api.read(f"/v1/corpora/{corpus['id']}")["status"] == "failed"


def test_labels_and_deletion(api):
    before = api.files()
    path = f"/v1/corpora/{api.upload(TEXT, name='weather')['id']}"
    labelled = ok(api.patch(path, json={"notes": "二行"}))
    assert (labelled["name"], labelled["notes"]) == ("weather", "二行")
    refused(api.get(f"{path}/sentences?cursor=x"), 422, "cursor")
    ok(api.delete(path))
    refused(api.get(path), 404)
    assert api.files() <= before


def test_domain_analysis_finds_the_new_words(api, corpus):
    (fit,) = api.read("/v1/domains", corpus_id=corpus)["fits"]
    assert "責了" in [word["surface"] for word in fit["new_words"]]

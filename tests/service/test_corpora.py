import gzip

import pytest

from tests.service.harness import EXAMPLE, ok, refused
from tests.text.files import document, zipped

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


TICKETS = "番号,件名,内容\n1,不具合,印刷ができません。\n"


def texts(api, corpus):
    return [sentence["text"] for sentence in api.every(f"/v1/corpora/{corpus['id']}/sentences")]


def test_the_reply_names_the_columns_and_columns_overrules_them(api):
    assert api.upload(TICKETS)["columns"] == ["件名", "内容"]
    chosen = api.upload(TICKETS, columns="3")
    assert (chosen["columns"], texts(api, chosen)) == (["内容"], ["印刷ができません。"])
    refused(api.post("/v1/corpora?columns=本文", content=TICKETS), 422, "番号, 件名, 内容")


def test_the_files_of_a_form_make_one_corpus(api):
    files = {"a.txt": TEXT, "b.doc": document("guide.doc"), "c.pptx": document("deck.pptx")}
    corpus = ok(api.post("/v1/corpora", files=[("file", file) for file in files.items()]))
    assert (corpus["format"], corpus["sentences"]) == ("mixed", 8)
    assert [line["reason"][:18] for line in corpus["skipped"]] == ["b.doc was left out"]


def test_a_corpus_says_which_file_lost_its_text(api):
    lost = "詳しくは森川さんが担当する窓口まで電話でお問い合わせください。"
    files = zipped({"a.txt": "雨が降る。", "b.html": f"<html><p>晴れる。</p><nav>{lost}</nav>"})
    listed = ok(api.post("/v1/corpora", content=files))["files"]
    assert [(f["name"], f["problem"], f["sample"]) for f in listed] == [
        ("b.html", "dropped", lost),
        ("a.txt", None, ""),
    ]
    assert "森川" not in api.post("/v1/corpora?redact=true", content=files).text


def test_an_upload_is_read_as_the_team_s_dictionary_says(api):
    entry = ok(api.post("/v1/dictionary", json={"reading": "あおばだい", "surface": "碧葉台"}))
    corpus = api.upload("碧葉台に行く。")
    ok(api.delete(f"/v1/dictionary/{entry['id']}"))
    (sentence,) = api.every(f"/v1/corpora/{corpus['id']}/sentences")
    assert sentence["reading"] == "あおばだいにいく。"


def test_a_document_without_japanese_is_never_ready(api):
    refused(api.post("/v1/corpora", content="<html><p>Hello.</p>"), 422, "no Japanese")


def test_text_that_grows_when_it_is_normalised_is_read(api):
    line = "漢字" + "\ufdfa" * 1_990
    assert texts(api, api.upload(line)) == [line]
    for text in ("㌖" * 3_641, "漢" + "㍿" * 3_640):
        words = ok(api.post("/v1/reconvert", json={"text": text}))["words"]
        assert "".join(word["surface"] for word in words) == text


def test_a_job_takes_several_corpora_and_their_words_reach_reconversion(api):
    rows = "かみしろざわさんにきく\t神代澤さんに聞く\n", "ぽよすけとはなす\t歩余介と話す\n"
    once = "ぽゆきさん\t歩雪さん\n"
    ids = [api.upload(row * 40 + once)["id"] for row in rows]
    version = api.train(None, corpus_ids=ids, params={"weight": 0.3})
    assert "copies of sentences" in " ".join(api.read(f"/v1/models/{version}/report")["notes"])
    for corpus_id, row in zip(ids, rows, strict=True):
        reading, text = row.split()
        assert api.first(reading, model=version) == text
        reply = ok(api.post("/v1/reconvert", json={"text": text, "model": version}))
        assert reply["reading"] == reading
        refused(api.delete(f"/v1/corpora/{corpus_id}"), 409)
    rare = ok(api.post("/v1/reconvert", json={"text": "歩雪と会う", "model": version}))
    assert rare["reading"] == "ぽゆきとあう"
    refused(api.post("/v1/jobs", json={"corpus_ids": [ids[0], "cor_none"]}), 404, "cor_none")
